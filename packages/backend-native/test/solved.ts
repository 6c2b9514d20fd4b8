import { maxNorm, subproblemResiduals } from '@majorant/core/plugin'
import { QcqpSolver } from '@majorant/kernels'
import { expect } from 'vitest'

/** The kernels' own answer, which tells how it was found. */
export function run(subproblem, options = {}) {
  const solver = new QcqpSolver(subproblem, options)
  let solution = solver.advance()
  while (!solution) solution = solver.advance()
  return solution
}

/** The same, proved by the KKT conditions. Round-off in the rows grows with the step. */
export function solved(subproblem, options = {}) {
  const solution = run(subproblem, options)
  expect(solution.status).toBe('solved')
  const { primal, dual, value } = subproblemResiduals(subproblem, solution)
  expect(primal / Math.max(1, maxNorm(solution.step) / 100)).toBeLessThan(1e-10)
  if (!subproblem.indefinite) expect(dual / (1 + Math.abs(value))).toBeLessThan(1e-8)
  return solution
}
