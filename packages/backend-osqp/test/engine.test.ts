import { osqp } from '@majorant/backend-osqp'
import { subproblemResiduals } from '@majorant/core/plugin'
import { expect, test } from 'vitest'
import { STRUCTURED } from '../../core/src/testing/structured-subproblems.js'

test.each([{ tolerance: Number.NaN }, { tolerance: -1 }, { tolerance: Infinity }, { maxIterations: Number.NaN }])(
  'it refuses %o',
  (options) => {
    expect(() => osqp(options)).toThrow(/OSQP's (tolerance|maxIterations) is/)
  },
)

test('it solves a subproblem past the size of dense QPs, in one run of the engine', async () => {
  const subproblem = STRUCTURED.membrane(2500)
  const solution = await osqp().solve(subproblem)
  const { primal, dual, gap } = subproblemResiduals(subproblem, solution)
  expect([solution.status, solution.qpSolves]).toEqual(['solved', 1])
  expect(Math.max(primal, dual, gap)).toBeLessThan(1e-10)
})
