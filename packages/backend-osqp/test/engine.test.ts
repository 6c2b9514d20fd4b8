import { osqp } from '@majorant/backend-osqp'
import { subproblemResiduals } from '@majorant/core/plugin'
import { SparseLdl } from '@majorant/kernels'
import { expect, test, vi } from 'vitest'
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

test('it frees every factor when asking whether to stop throws', async () => {
  const [factor, dispose] = ['factor', 'dispose'].map((method) => vi.spyOn(SparseLdl.prototype, method))
  await expect(
    osqp().solve(STRUCTURED.trajectory(600), undefined, () => Promise.reject(new Error('no'))),
  ).rejects.toThrow('no')
  expect(factor).toHaveBeenCalled()
  expect(new Set(dispose.mock.contexts)).toEqual(new Set(factor.mock.contexts))
  vi.restoreAllMocks()
})
