import type { Subproblem, SubproblemSolution } from '../api/backend.js'
import { addScaled, maxNorm } from '../linalg/coefficients.js'
import { addCurvatureTimes, type Quadratic, quadraticValue } from '../linalg/quadratic.js'

/** How far an answer is from a subproblem's KKT conditions, in the subproblem's own units. */
export interface SubproblemResiduals {
  /** The largest objective row at the step. */
  readonly value: number
  /** The largest violation of a constraint, an equality or a bound. */
  readonly primal: number
  /** The largest entry of the Lagrangian's gradient, or error in a multiplier's sign or sum. */
  readonly dual: number
  /** Σ multiplier · slack */
  readonly gap: number
}

export function subproblemResiduals(
  { objectives, constraints, equalities, lower, upper }: Subproblem,
  { step, multipliers }: Pick<SubproblemSolution, 'step' | 'multipliers'>,
): SubproblemResiduals {
  const gradient = Float64Array.from(multipliers.bounds)
  const weigh = (row: Quadratic, multiplier: number): number => {
    if (multiplier !== 0) addScaled(gradient, multiplier, row.gradient)
    if (multiplier !== 0 && row.curvature) addCurvatureTimes(gradient, multiplier, row.curvature, step)
    return quadraticValue(row, step)
  }
  const levels = objectives.map((row, i) => weigh(row, multipliers.objectives[i]))
  const value = levels.reduce((a, b) => Math.max(a, b))
  let primal = 0
  let gap = 0
  let dual = Math.abs(1 - multipliers.objectives.reduce((a, b) => a + b))
  const slackOf = (slack: number, multiplier: number): void => {
    primal = Math.max(primal, -slack)
    dual = Math.max(dual, -multiplier)
    if (multiplier !== 0) gap += Math.abs(multiplier * slack)
  }
  for (const [i, level] of levels.entries()) slackOf(value - level, multipliers.objectives[i])
  for (const [j, row] of constraints.entries())
    slackOf(-weigh(row, multipliers.constraints[j]), multipliers.constraints[j])
  for (const [k, row] of equalities.entries())
    primal = Math.max(primal, Math.abs(weigh(row, multipliers.equalities[k])))
  for (let j = 0; j < step.length; j++) {
    slackOf(step[j] - lower[j], Math.max(0, -multipliers.bounds[j]))
    slackOf(upper[j] - step[j], Math.max(0, multipliers.bounds[j]))
  }
  return { value, primal, dual: Math.max(dual, maxNorm(gradient)), gap }
}
