import { native } from '@majorant/backend-native'
import { quadprogEngine } from '@majorant/backend-quadprog'
import { sequentialQp } from '@majorant/core/plugin'
import { backendConformance, checkSurrogate, randomSubproblem } from '@majorant/core/testing'
import { adaptive } from '@majorant/surrogates'
import { expect, test } from 'vitest'
import { STRUCTURED } from '../src/testing/structured-subproblems.js'

const flat = (rows) => rows.map(({ constant, gradient }) => ({ constant, gradient }))

test.each([
  [
    "drops the constraints' curvature",
    /plane over a disc/,
    (subproblem) => native().solve({ ...subproblem, constraints: flat(subproblem.constraints) }),
    /The status is unbounded/,
  ],
  [
    'ignores equalities',
    /equality/,
    (subproblem) => native().solve({ ...subproblem, equalities: [] }),
    /constraint is violated|NaN/,
  ],
  [
    'always claims success',
    /claims no solution/,
    (subproblem) => ({ ...native().solve(subproblem), status: 'solved' }),
    /there is no solution/,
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
    /miss the KKT conditions/,
  ],
])('the kit rejects a backend that %s', async (_, name, solve, fault) => {
  const cases = backendConformance({ name: 'wrong', solve })
  await expect(cases.find((entry) => name.test(entry.name)).run()).rejects.toThrow(fault)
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

test("the QP adapter does not believe an engine's word that a QP is infeasible", async () => {
  const sum = { constant: 1, gradient: Float64Array.of(-1, -1) }
  const bounds = { size: 2, lower: Float64Array.of(-9, -9), upper: Float64Array.of(9, 9), equalities: [] }
  const objectives = [{ constant: 0, gradient: new Float64Array(2), curvature: { diagonal: 1 } }]
  const gloomy = sequentialQp({ name: 'gloomy', solve: () => ({ status: 'infeasible' }) })
  expect(await gloomy.solve({ ...bounds, objectives, constraints: [sum] })).toMatchObject({
    status: 'failed',
    message: expect.stringMatching(/could not be confirmed/),
  })
  const beyondTheBox = { ...bounds, objectives, constraints: [{ ...sum, constant: 19 }] }
  expect((await sequentialQp(quadprogEngine()).solve(beyondTheBox)).status).toBe('infeasible')
})

test('an engine without solveSparse sees only dense QPs, and a larger subproblem is refused', async () => {
  const seen = new Set()
  const solve = (qp, hints) => {
    seen.add(qp.hessian.constructor).add(qp.rows.constructor)
    return quadprogEngine().solve(qp, hints)
  }
  const backend = sequentialQp({ name: 'dense', solve })
  expect((await backend.solve(STRUCTURED.membrane(121))).status).toBe('solved')
  expect([...seen]).toEqual([Float64Array])
  expect((await backend.solve(STRUCTURED.membrane(1600))).message).toMatch(
    /dense takes only dense QPs, of at most 1500 variables/,
  )
})

test('a false claim of convexity is caught', async () => {
  const wave = adaptive({ value: ([a]) => Math.cos(a), gradient: ([a]) => [-Math.sin(a)], convex: true })
  const { failures } = await checkSurrogate(wave, { lower: [-10], upper: [10] })
  expect(failures).toMatchObject([{ condition: 'convexity', message: expect.stringMatching(/said to be convex/) }])
})
