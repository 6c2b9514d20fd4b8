import type { Quadratic, Subproblem, SubproblemSolution } from '@majorant/core'
import { maxNorm, scaleCurvature, scaled, storedValues, subproblemResiduals } from '@majorant/core/plugin'

/** A least violation below this share of the rows' slopes may be the solver's own error. */
const CLEAR = 1e-7

/**
 * The subproblem of the least largest violation. It has an interior however nearly the constraints meet, so it can be
 * solved where the given one stalls.
 */
export function leastViolation({ size, constraints, equalities, lower, upper }: Subproblem): Subproblem {
  const floor = { constant: -1, gradient: new Float64Array(size) }
  return { size, objectives: [floor, ...constraints.map(normalised)], constraints: [], equalities, lower, upper }
}

/** Whether the answer to `leastViolation` shows that no step meets the constraints. */
export function showsInfeasible(subproblem: Subproblem, solution: SubproblemSolution): boolean {
  const { status } = solution
  return status === 'infeasible' || (status === 'solved' && subproblemResiduals(subproblem, solution).value > CLEAR)
}

function normalised({ constant, gradient, curvature }: Quadratic): Quadratic {
  const weight = 1 / (Math.max(maxNorm(storedValues(gradient)), Math.abs(constant)) || 1)
  return {
    constant: weight * constant,
    gradient: scaled(gradient, weight),
    curvature: curvature && scaleCurvature(curvature, weight),
  }
}
