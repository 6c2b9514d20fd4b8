import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { loadProblem, solve } from 'majorant'
import { describe, expect, test } from 'vitest'
import { copyOf, majorant, RELEASES } from './helpers.js'

/** The path and type of every value in some JSON, with a list's entries taken as one. */
function keysOf(value, path = '') {
  if (value === null || typeof value !== 'object') return [`${path}: ${typeof value}`]
  const inner = Object.entries(value).flatMap(([key, entry]) =>
    keysOf(entry, `${path}.${Array.isArray(value) ? '*' : key}`),
  )
  return [...new Set([path, ...inner])]
}

const PROBLEMS = { mix: 'mix.yaml', names: 'names.json', module: 'module.mjs' }

describe.each(RELEASES)('the files and commands of %s', (release) => {
  const cwd = join(copyOf(release), 'files')
  const stored = (name) => JSON.parse(readFileSync(join(cwd, name), 'utf8'))
  function json(line) {
    const { stdout, stderr, status } = majorant([...line.split(' '), '--json'], cwd)
    expect(status, stderr).toBe(0)
    return JSON.parse(stdout)
  }

  test.each(Object.entries(PROBLEMS))('%s means the same, and its result is a start', (name, file) => {
    const { objectives } = stored(`${name}.result.json`)
    const { initialObjectives } = json(`solve ${file} --start ${name}.result.json`)
    for (const [key, value] of Object.entries(objectives)) expect(initialObjectives[key]).toBeCloseTo(value, 12)
  })

  test.each(['mix', 'module'])('every point of the front of %s has the same values', async (name) => {
    const problem = await loadProblem(join(cwd, PROBLEMS[name]))
    for (const { x, objectives } of stored(`${name}.front.json`).points) {
      const { initialObjectives, maxViolation } = await solve(problem, { start: x, maxIterations: 0 })
      for (const [key, value] of Object.entries(objectives)) expect(initialObjectives[key]).toBeCloseTo(value, 12)
      expect(maxViolation).toBeLessThan(1e-12)
    }
  })

  test.each(['mix.front.csv', 'mix.front.json', 'module.front.csv', 'module.front.json'])('%s is resumed', (file) => {
    const [name] = file.split('.')
    const { points } = json(`front ${PROBLEMS[name]} --from ${file} --points 6`)
    const ends = (list) => [list[0], list.at(-1)].flatMap(({ objectives }) => Object.values(objectives))
    expect(ends(points)).toEqual(ends(stored(`${name}.front.json`).points).map((value) => expect.closeTo(value, 4)))
  })

  test.each([
    ['solve mix.yaml --start mix.start.json --trace', 'mix.result.json'],
    ['solve module.mjs', 'module.result.json'],
    ['front mix.yaml --points 6 --weights 1,2', 'mix.front.json'],
    ['compare mix.yaml', 'mix.compare.json'],
    ['check mix.yaml', 'mix.check.json'],
    ['paper --type 2', 'paper.json'],
  ])('%s gives every key that it gave', (line, file) => {
    expect(keysOf(json(line))).toEqual(expect.arrayContaining(keysOf(stored(file))))
  })

  test('a front is written under the same headings', () => {
    json('front mix.yaml --points 3 --out again.csv')
    const [again, before] = ['again.csv', 'mix.front.csv'].map((name) => readFileSync(join(cwd, name), 'utf8'))
    expect(again.split('\n')[0]).toBe(before.split('\n')[0])
  })

  test.each(['solve', 'front', 'compare', 'check', 'paper'])('%s has every flag that it had', (command) => {
    const flagsIn = (help) => help.match(/(?<=^ {2})--[a-z-]+/gm)
    const before = flagsIn(readFileSync(join(cwd, `../help/${command}.txt`), 'utf8'))
    expect(flagsIn(majorant([command, '--help'], cwd).stdout)).toEqual(expect.arrayContaining(before))
  })
})
