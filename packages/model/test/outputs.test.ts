import { native } from '@majorant/backend-native'
import { solve } from '@majorant/core'
import { withStandIns } from '@majorant/surrogates/internal'
import { expect, test } from 'vitest'
import { parseProblem } from '../src/index.js'

const FILE = `
variables:
  a: { min: -5, max: 5, start: 3 }
  b: { min: -5, max: 5, start: 2 }
outputs: [left, right]
objectives:
  worst: max(left, right) + b^2
constraints:
  disc: a^2 + b^2 <= 20
  line: a + b <= 6
  band: 0.25 <= right + b <= 100
`

test("only the formulas that use a simulator's outputs lose their derivatives", () => {
  const { objectives, constraints, linear, outputs, lower } = parseProblem(FILE)
  const marks = Object.entries({ ...objectives, ...constraints }).map(([name, f]) => [name, f.derivativeFree === true])
  expect(Object.fromEntries(marks)).toEqual({ worst: true, disc: false, 'band (lower)': true, 'band (upper)': true })
  expect([linear.map(({ name }) => name), outputs, lower.length]).toEqual([['line'], ['left', 'right'], 2])
})

test('a kink in a formula over outputs is modelled exactly', async () => {
  const problem = parseProblem(FILE)
  const standIn = { values: ([a]) => [(a + 1) ** 2, (a - 2) ** 2] }
  const simulated = (functions) =>
    Object.fromEntries(Object.entries(functions).map(([name, f]) => [name, withStandIns(f, () => standIn)]))
  const { objectives, constraints } = problem
  const result = await solve(
    { ...problem, objectives: simulated(objectives), constraints: simulated(constraints) },
    { backend: native() },
  )
  // The two parabolas cross at a = 1/2, where both are 9/4.
  expect(result.status).toBe('converged')
  expect(result.x.a).toBeCloseTo(0.5, 5)
  expect(result.objectives.worst).toBeCloseTo(2.25, 5)
})

test('outputs need a simulator, and names of their own', async () => {
  await expect(solve(parseProblem(FILE), { backend: native() })).rejects.toThrow(/left and right .* --simulator/)
  expect(() => parseProblem(FILE.replace('[left, right]', 'left'))).toThrow(/^5:10: outputs must be a list of names/)
  expect(() => parseProblem(FILE.replace('[left, right]', '[left, a]'))).toThrow(/^5:17: The name 'a' is already taken/)
})
