import { native } from '@majorant/backend-native'
import { quadprogEngine } from '@majorant/backend-quadprog'
import { sequentialQp } from '@majorant/core/plugin'
import { backendConformance, checkSurrogate, randomSubproblem } from '@majorant/core/testing'
import { adaptive } from '@majorant/surrogates'
import { expect, test } from 'vitest'

const flat = (rows) => rows.map(({ constant, gradient }) => ({ constant, gradient }))

test.each([
  [
    "drops the constraints' curvature",
    /plane over a disc/,
    (subproblem) => native().solve({ ...subproblem, constraints: flat(subproblem.constraints) }),
  ],
  ['ignores equalities', /equality/, (subproblem) => native().solve({ ...subproblem, equalities: [] })],
  [
    'always claims success',
    /claims no solution/,
    (subproblem) => ({ ...native().solve(subproblem), status: 'solved' }),
  ],
  [
    "turns the bounds' multipliers round",
    /active and equal bounds/,
    (subproblem) => {
      const solution = native().solve(subproblem)
      return {
        ...solution,
        multipliers: { ...solution.multipliers, bounds: solution.multipliers.bounds.map((entry) => -entry) },
      }
    },
  ],
])('the kit rejects a backend that %s', async (_, name, solve) => {
  const cases = backendConformance({ name: 'wrong', solve })
  await expect(cases.find((entry) => name.test(entry.name)).run()).rejects.toThrow()
})

test('the QP adapter does not believe an engine that answers nonsense', async () => {
  const solve = ({ cost, rowLower }) => ({
    status: 'solved',
    x: cost.map(() => Number.NaN),
    rowMultipliers: rowLower.map(() => 0),
    boundMultipliers: cost,
  })
  expect(await sequentialQp({ name: 'liar', solve }).solve(randomSubproblem(1))).toMatchObject({
    status: 'failed',
    message: expect.stringContaining('liar'),
  })
})

test('the QP adapter retries, and counts every run of the engine', async () => {
  let runs = 0
  const solve = (qp, hints) => (++runs % 2 ? { status: 'failed' } : quadprogEngine().solve(qp, hints))
  const { status, qpSolves } = await sequentialQp({ name: 'moody', solve }).solve(randomSubproblem(2))
  expect([status, qpSolves]).toEqual(['solved', runs])
})

test('a false claim of convexity is caught', async () => {
  const wave = adaptive({ value: ([a]) => Math.cos(a), gradient: ([a]) => [-Math.sin(a)], convex: true })
  const { failures } = await checkSurrogate(wave, { lower: [-10], upper: [10] })
  expect(failures).toMatchObject([{ condition: 'convexity', message: expect.stringMatching(/said to be convex/) }])
})
