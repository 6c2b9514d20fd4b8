import { spawnSync } from 'node:child_process'
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { inspect } from '@majorant/core'
import { adaptive } from '@majorant/surrogates'
import fc from 'fast-check'
import { afterAll, expect, test } from 'vitest'
import { objectiveColumns } from '../src/cli/saved-front/csv-objectives.js'
import { entriesOf, pointFrom } from '../src/cli/saved-front/entries.js'

const BIN = join(import.meta.dirname, '../dist/bin.js')
const cwd = mkdtempSync(join(tmpdir(), 'majorant-choose-'))
afterAll(() => rmSync(cwd, { recursive: true }))
cpSync(join(import.meta.dirname, '../../../compatibility/0.1.0/files'), cwd, { recursive: true })
const read = (name) => readFileSync(join(cwd, name), 'utf8')
writeFileSync(join(cwd, 'shuffled.csv'), 'cost,life,width\n2,20,0.2\n4,30,0.4\n1,5,0.1\n3,28,0.3\n')
writeFileSync(join(cwd, 'gap.csv'), 'a,b,x\n1,2,3\n2,,3\n')
writeFileSync(join(cwd, 'piped.txt'), `\ufeff${read('mix.front.json')}`, 'utf16le')
writeFileSync(join(cwd, 'gap.json'), read('mix.front.json').replace(/"risk": 0.0126\d+/, '"risk": null'))

const run = (line) => spawnSync(process.execPath, [BIN, ...line.split(' ')], { cwd, encoding: 'utf8' })
const json = (line) => JSON.parse(run(`${line} --json`).stdout)

// The fourth is the first point of the stored front whose return, which is maximised, reaches 0.06.
const { points } = JSON.parse(read('mix.front.json'))

test.each(['mix.front.json', 'mix.front.csv', 'piped.txt'])('the least risk for a return, from %s', (file) => {
  const { x, objectives } = points[3]
  expect(json(`choose ${file} --limits =return=0.06 --priorities risk=1`)).toMatchObject({ x, objectives })
})

test('--weights is --priorities, lists keep their form, and the point is a start', () => {
  expect(json('choose module.front.csv --weights 1,0')).toEqual({ x: [0, 0], objectives: [0, 4] })
  const { stdout } = run('choose mix.front.json --weights 0,1 --out point.json --report point.html')
  expect(stdout).toMatch(/Your choice\n.* 0.0624\n/)
  expect(read('point.html')).toContain('"preferences":{"weights":[0,1]')
  expect(JSON.parse(read('point.json'))).toEqual(points[5])
  expect(json('solve mix.yaml --start point.json').initialObjectives.risk).toBeCloseTo(0.0624, 12)
})

const reportOf = (line) => {
  run(`${line} --report seen.html`)
  return JSON.parse(/id="data">(.*?)<\/script>/.exec(read('seen.html'))[1])
}

test("a report has the problem's name and bounds, from a JSON front or from --problem", () => {
  const box = 'name: Box\nvariables: { a: { min: 0, max: 2 }, b: { size: 2, min: -1 } }\n'
  writeFileSync(join(cwd, 'box.yaml'), `${box}objectives: { f: "a + dot(b, b)", g: { maximize: sqrt(a + 1) } }`)
  writeFileSync(join(cwd, 'box.csv'), 'b[1],b[2],a,g,f\n0,0,0,1,0\n0,0,2,1.73,2\n')
  run('front box.yaml --points 3 --out box.json')
  const [a, b] = [
    { min: 0, max: 2 },
    { min: -1, max: null },
  ]
  expect(reportOf('choose box.json')).toMatchObject({ title: 'Box', bounds: [a, b, b] })
  expect(reportOf('choose box.csv --problem box.yaml')).toMatchObject({
    title: 'Box',
    objectives: [
      { name: 'g', maximized: true },
      { name: 'f', maximized: false },
    ],
    bounds: [b, b, a],
  })
  expect(run('choose mix.front.json --problem box.yaml').stderr).toMatch(/The problem has no risk, /)
})

test('limits that no point meets give null and exit status 1', () => {
  expect(run('choose mix.front.json --limits risk=0.001 --json')).toMatchObject({ status: 1, stdout: 'null\n' })
})

test.each(['--maximize life', '--minimize cost --maximize life'])('rows in any order are read with %s', (senses) => {
  expect(json(`choose shuffled.csv ${senses} --limits life=25 --priorities cost=1`).x).toEqual({ width: 0.3 })
})

test.each([
  ['choose shuffled.csv', /shuffled.csv: The rows do not show .* --minimize cost,life/],
  ['choose shuffled.csv --maximize lief', /Did you mean 'life'/],
  ['choose mix.front.csv --limits rsik=1', /Did you mean 'risk'/],
  ['choose gap.csv', /gap.csv:3:3: .* Fill in a number.\n$/],
  ['choose mix.result.json', /no front/],
  ['choose gap.json', /Point 2 has no number for the objective risk/],
  ['choose mix.front.json --report mix.front.json', /would replace/],
  ['choose mix.front.json --weights 1,1 --priorities 1,1', /cannot be used with/],
])('bad input: %s', (line, message) => {
  expect(run(line)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) })
})

test('the objectives of a CSV front are found from its rows', () => {
  const senses = fc.array(fc.boolean(), { minLength: 2, maxLength: 5 })
  const property = fc.property(senses, fc.integer(), (maximized, seed) => {
    // Points of a simplex, of which none dominates another, with two columns of variables.
    const shares = fc.array(fc.noBias(fc.integer({ min: 1, max: 1e6 })), { minLength: 7, maxLength: 7 })
    const rows = fc
      .sample(shares, { seed, numRuns: 100 })
      .map((draw) => {
        const total = maximized.reduce((sum, _, i) => sum + draw[i], 0)
        return [...maximized.map((_, i) => draw[i] / total), ...draw.slice(-2)]
      })
      .sort((a, b) => a[0] - b[0])
      .map((row) => row.map((value, i) => (maximized[i] ? -value : value)))
    const found = objectiveColumns([...'abcdefg'].slice(0, rows[0].length), rows, {}, 0)
    expect(found.map((column) => column.maximized)).toEqual(maximized)
  })
  fc.assert(property, { seed: 1, numRuns: 40 })
})

test("headings give back the problem's own x", () => {
  const variables = [
    { name: 'a' },
    { name: 'w', size: 2 },
    { name: 'grid', over: [2, 3] },
    { name: 'eat', over: [['York, UK', 'Paris, FR']] },
    {
      name: 'ship',
      over: [
        ['York, "old"', 'Leeds'],
        ['N', 'S [2]'],
      ],
    },
  ]
  const view = inspect({ variables, objectives: [adaptive(() => 0)] })
  const values = view.variableNames.map((_, j) => j)
  const x = view.nameVariables(Float64Array.from(values))
  expect(pointFrom(view.variableNames, values)).toEqual(x)
  expect([...entriesOf(x)]).toEqual(view.variableNames.map((name, j) => [name, j]))
})
