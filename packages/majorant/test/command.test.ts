import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, describe, expect, test } from 'vitest'

const BIN = join(import.meta.dirname, '../dist/bin.js')
const cwd = mkdtempSync(join(tmpdir(), 'majorant-command-'))
afterAll(() => rmSync(cwd, { recursive: true }))

const FILES = {
  'disc.yaml':
    'variables: { w: { size: 2 } }\nobjectives: { gain: { maximize: "3*w[1] + 4*w[2]" } }\nconstraints: { disc: "dot(w, w) <= 1" }',
  'pair.yaml': 'variables: { x: { min: -5, max: 5 } }\nobjectives: { near: x^2, "=far": (x - 2)^2 }',
  'empty.yaml': 'variables: { x: { min: 0 } }\nobjectives: { f: x, g: -x }\nconstraints: { c: x^2 + 1 <= 0 }',
  'wells.yaml': 'variables: { x: { min: -3, max: 4, start: -2 } }\nobjectives: { f: 3*x^4 - 4*x^3 - 12*x^2 }',
  'apart.yaml':
    'parameters: { a: 0, b: 2, t: { file: gaps.csv, missing: drop } }\nvariables: { x: { min: -9, max: 9 } }\nobjectives: { f: (x - a)^2, g: (x - b)^2 + sum(t.v) }',
  'gaps.csv': 'name,u,v\np,1,2\nq,1,\nr,1,3\n',
  'untested.yaml': 'variables: { x: { min: 0, max: 2 } }\noutputs: [mass]\nobjectives: { f: mass*x, g: x^2 }',
  'jump.yaml': 'variables: { x: { min: 0, max: 2 } }\nobjectives: { f: "if(x > 1, x + 1, x)" }',
  'typo.yaml': 'variables: { width: {} }\nobjectives:\n  f: 1 + widht',
  'wrong.yaml':
    'variables: { a: { min: -1, max: 1 } }\nobjectives: { f: { minimize: 10*a^2, surrogate: { lipschitz: 1 } } }',
  'start.json': '{ "w": [1, 2, 3] }',
  'noisy.mjs':
    "console.log('loading')\nexport default { objectives: [([x]) => Math.cosh(x), ([x]) => (x - 2) ** 2], lower: [-5], upper: [5] }",
  'throws.mjs':
    "export default { objectives: { cost: ([x]) => { if (x < 1) throw new Error('no mesh'); return x } }, start: [4] }",
  'slow.mjs': `let calls = 0
const near = async ([x]) => {
  if (++calls === 500) console.error('well under way')
  if (calls > 500) await new Promise((resume) => setTimeout(resume, 20))
  return x * x
}
export default { objectives: [near, ([x]) => (x - 2) ** 2], lower: [-5], upper: [5] }`,
}
for (const [name, text] of Object.entries(FILES)) writeFileSync(join(cwd, name), text)

const run = (line) => spawnSync(process.execPath, [BIN, ...line.split(' ')], { cwd, encoding: 'utf8' })
const json = (line) => JSON.parse(run(`${line} --json`).stdout)
const read = (name) => readFileSync(join(cwd, name), 'utf8')

describe('solve', () => {
  test('gives the keys of the contract, in the names and signs of the file', () => {
    expect(json('solve disc.yaml --trace')).toMatchObject({
      status: 'converged',
      x: { w: [expect.closeTo(0.6, 6), expect.closeTo(0.8, 6)] },
      objectives: { gain: expect.closeTo(5, 8) },
      maxViolation: 0,
      stationarity: expect.any(Number),
      iterations: expect.any(Number),
      seconds: expect.any(Number),
      trace: expect.arrayContaining([expect.objectContaining({ modelDecrease: expect.any(Number) })]),
    })
  })

  test('tells a person the result, and its saved result is a start', () => {
    const { stdout, status } = run('solve disc.yaml --out saved/result.json')
    expect(stdout).toMatch(/^Converged.*globally optimal.*gain \(max\) +0 +5\n.*w\[1\] +0.6\n.*disc +2.5\n/s)
    expect([status, json('solve disc.yaml --start saved/result.json').iterations]).toEqual([0, 0])
  })

  test('takes goals and weights, also in parts', () => {
    expect(json('solve pair.yaml --goals near=0.25 --goals =far=0 --weights 0,1').x.x).toBeCloseTo(0.5, 6)
    expect(json('solve pair.yaml --goals 0.25,0 --weights near=0,=far=1').x.x).toBeCloseTo(0.5, 6)
  })

  test('finds the lower of two minima from many starts, on any number of workers', () => {
    // The derivative is 12x(x + 1)(x − 2).
    const [one, two] = [1, 2].map((count) => ({
      ...json(`solve wells.yaml --starts 6 --workers ${count}`),
      seconds: 0,
    }))
    expect(one.optima.map(({ x }) => x.x)).toEqual([expect.closeTo(2, 5), expect.closeTo(-1, 5)])
    expect(two).toEqual(one)
    expect(run('solve wells.yaml --starts 6').stdout).toMatch(/Local optimum +f +Times reached\n1 +-32 +\d\n2 +-5 /)
  })

  test("exits with 1 when infeasible, and keeps the best point when a module's function throws", () => {
    expect(run('solve empty.yaml')).toMatchObject({ status: 1, stdout: expect.stringMatching(/^Infeasible.* c\./) })
    expect(json('solve throws.mjs')).toMatchObject({
      status: 'function-error',
      message: expect.stringMatching(/^cost threw.*no mesh/),
    })
  })
})

test.each([
  ['solve typo.yaml', /typo.yaml:3:10: Unknown name 'widht'. Did you mean 'width'/],
  ['solve disk.yaml', /no such file. Did you mean 'disc.yaml'/],
  ['solve disc.yaml --plian', /Did you mean --plain/],
  ['solve disc.yaml --backend higs', /Did you mean 'highs'/],
  ['solve disc.yaml --tolerance abc', /positive number/],
  ['solve disc.yaml --start start.json', /start.json:1:3: .* 3 entries, but there must be 2/],
  ['front pair.yaml --out pair.yaml', /would replace/],
  ['front pair.yaml --limits naer=1', /Did you mean 'near'/],
  ['solve disc.yaml --out', /'--out <file>' .* value is missing/],
  ['front pair.yaml --report', /value is missing/],
  ['front pair.yaml --out -', /value is missing/],
  ['front pair.yaml --out ', /value is empty/],
  ['front pair.yaml --out folder/', /not an ordinary file/],
  ['solve apart.yaml --set a', /as cap=0.5/],
  ['solve noisy.mjs --set a=1', /no parameters/],
  ['front disc.yaml', /at least two objectives/],
])('bad input: %s', (line, message) => {
  const { status, stdout, stderr } = run(`${line} --json`)
  expect({ status, stdout, stderr }).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) })
  expect(stderr).not.toMatch(/^\s+at /m)
})

describe('front', () => {
  test('writes CSV that is safe in a spreadsheet, and resumes from it', () => {
    const { points } = json('front pair.yaml --points 9 --out front.csv')
    const [header, ...rows] = read('front.csv').trim().split('\n')
    expect(header).toBe(`near,"'=far",x`)
    expect(rows).toEqual(points.map(({ objectives, x }) => [...Object.values(objectives), x.x].join()))
    expect(json('front pair.yaml --points 20 --from front.csv --out front.csv').points).toHaveLength(20)
    expect(readdirSync(cwd).filter((name) => name.endsWith('.tmp'))).toEqual([])
  })

  test('never replaces the front that it resumes with less of it', () => {
    run('front pair.yaml --out kept.csv')
    const before = read('kept.csv')
    expect(run('front pair.yaml --from kept.csv --out kept.csv --max-evaluations 150').status).toBe(1)
    expect(read('kept.csv')).toBe(before)
  })

  test.each(['pair.yaml', 'noisy.mjs'])('is the same for any number of workers: %s', (file) => {
    const [one, three] = [1, 3].map((workers) => ({
      ...json(`front ${file} --points 15 --workers ${workers}`),
      seconds: 0,
    }))
    expect(one.points).toHaveLength(15)
    expect(three).toEqual(one)
  })

  test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])(
    'writes what it has on %s, though nobody reads its output',
    async (name) => {
      const child = spawn(process.execPath, [BIN, 'front', 'slow.mjs', '--out', `${name}.json`], { cwd })
      await once(child.stderr, 'data')
      child.stdout.destroy()
      child.stderr.destroy()
      child.kill(name)
      expect(await once(child, 'exit')).toEqual([1, null])
      const { status, points } = JSON.parse(read(`${name}.json`))
      expect([status, points.length > 0]).toEqual(['aborted', true])
    },
  )
})

test('--set reaches the workers too', () => {
  const { points } = json('front apart.yaml --points 3 --set a=-1 --set b=2+3 --workers 2')
  expect([points[0].x.x, points[2].x.x]).toEqual([expect.closeTo(-1, 5), expect.closeTo(5, 5)])
})

test.each(['solve', 'front --points 2', 'check'])('%s says how the file was read', (command) => {
  const { stdout, stderr } = run(`${command} apart.yaml --json`)
  expect(stderr).toBe(`Warning: ${JSON.parse(stdout).warnings[0]}\n`)
  expect(run(`${command} apart.yaml`).stdout).toContain(stderr)
})

test('check says what it cannot test', () => {
  expect(run('check untested.yaml')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/needs the simulator\ng .*holds/),
  })
  expect(run('check jump.yaml')).toMatchObject({ status: 0, stdout: expect.stringMatching(/piece by piece/) })
})

test('check names a constant that is too small', () => {
  expect(run('check disc.yaml')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/disc +constraint +quadratic +yes +holds/),
  })
  expect(run('check wrong.yaml')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/constant of f, 1, is too small/),
  })
})

test('compare runs every backend on its own engine', () => {
  const results = json('compare disc.yaml')
  expect(results.map(({ backend, qpSolves }) => [backend, qpSolves > 0])).toEqual([
    ['native', false],
    ['osqp', true],
    ['quadprog', true],
    ['highs', true],
  ])
  for (const { objectives } of results) expect(objectives.gain).toBeCloseTo(5, 8)
  expect(run('compare disc.yaml').stdout).toMatch(/QP solves +none needed +\d/)
})

test('paper prints three tables of ten converged runs, with the published ranges', () => {
  const { stdout, status } = run('paper')
  expect([status, stdout.match(/converged/g).length]).toEqual([0, 30])
  expect(stdout).toMatch(/Table 2.*Published, from +-2605.60/s)
})
