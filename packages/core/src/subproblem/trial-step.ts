import type { SubproblemSolution } from '../api/backend.js'
import { curvatureAlong } from '../linalg/quadratic.js'
import { symmetricAlong } from '../linalg/sparse-symmetric.js'
import { pool } from '../linalg/vector-pool.js'
import type { Point } from '../models/local-models.js'
import { Step } from '../models/model.js'
import type { ScaledSubproblem } from './assemble.js'
import type { StepCoordinates } from './coordinates.js'
import { draft, forEachRow, type Row, type TracedSubproblem } from './rows.js'

/** A subproblem with its answer, in the user's variables. */
export interface TrialStep extends ScaledSubproblem {
  readonly solution: SubproblemSolution
  readonly x: Float64Array
  /** The largest move of any variable, in typical sizes. */
  readonly length: number
  /** U_k(x): the largest term's change, by the models. It is worked out here, whatever the backend found. */
  readonly decrease: number
}

/** The trial that goes a share of the way along a subproblem's answer. */
export function unscale(scaled: ScaledSubproblem, solution: SubproblemSolution, share = 1): TrialStep {
  const { scalarization, current, local, coordinates, terms, unit, isLinearized, hessian, subproblem } = scaled
  const x = coordinates.pointAt(solution.step, share)
  const step = unroundedStep(x, coordinates, solution.step, share)
  const decrease = predictedDecrease(scaled, step)
  const length = coordinates.distanceTo(x)
  return {
    scalarization,
    current,
    local,
    coordinates,
    terms,
    unit,
    isLinearized,
    hessian,
    subproblem,
    solution,
    x,
    length,
    decrease,
  }
}

/** The step to x as it was before rounding, since a decrease below the round-off of x still shows that the backend did its job. */
function unroundedStep(
  x: Float64Array,
  { origin, scale }: StepCoordinates,
  scaled: Float64Array,
  share: number,
): Float64Array {
  const { length } = x
  const step = pool.zeros(length)
  for (let j = 0; j < length; j++) {
    const move = x[j] - origin[j]
    step[j] = Math.abs(move) < 1e-6 * Math.abs(x[j]) ? share * scaled[j] * scale[j] : move
  }
  return step
}

function predictedDecrease({ terms, local, hessian }: ScaledSubproblem, d: Float64Array): number {
  const step = new Step(d, local.scale)
  let decrease = -Infinity
  for (let i = 0; i < terms.length; i++) {
    const { model, level, weight } = terms[i]
    decrease = Math.max(decrease, step.modelValue(model, level) / weight)
  }
  if (hessian.convex) decrease += curvatureAlong(hessian.convex, d) / 2
  if (hessian.indefinite) decrease += symmetricAlong(hessian.indefinite, d) / 2
  return decrease
}

/** By function: its multiplier in its own units, up to a common factor. */
export function multipliersOf({ subproblem, solution, current }: TrialStep): Float64Array {
  const multipliers = pool.zeros(current.values.length)
  forEachRow(subproblem, solution.multipliers, ({ index, divisor, isPiece }, multiplier, role) => {
    if (multiplier !== 0 && index >= 0 && !isPiece)
      multipliers[index] += (role === 'equalities' ? multiplier : Math.max(multiplier, 0)) / divisor
  })
  return multipliers
}

/** Σ alpha_i amount_i / weight_i: amounts in the functions' own units, as a change of the largest term. */
export function weighTerms({ terms, solution }: TrialStep, amount: (index: number) => number): number {
  return terms.reduce(
    (sum, { index, weight }, i) => sum + (Math.max(solution.multipliers.objectives[i], 0) * amount(index)) / weight,
    0,
  )
}

/** How much the largest term is higher at a point than at the present one. */
export function changeOfTerms({ terms }: ScaledSubproblem, { values }: Point): number {
  return terms.reduce(
    (most, { index, sign, level, weight }) => Math.max(most, (sign * values[index] - level) / weight),
    -Infinity,
  )
}

/** Fletcher's second-order correction: the same subproblem, with each row moved by its error at the trial's point. */
export function secondOrderSubproblem({ subproblem, local, terms }: TrialStep, { x, values }: Point): TracedSubproblem {
  const step = new Step(pool.difference(x, local.point.x), local.scale)
  const moved = (row: Row, sign = 1): Row => {
    if (row.index < 0 || row.isPiece) return row
    const error = -step.modelValue(row.model, sign * values[row.index])
    const copy = draft(row.index, row.model, error, row.divisor)
    copy.constant += row.constant
    copy.gradient = row.gradient
    copy.curvature = row.curvature
    return copy
  }
  return {
    ...subproblem,
    objectives: subproblem.objectives.map((row, i) => moved(row, terms[i]?.sign)),
    constraints: subproblem.constraints.map((row) => moved(row)),
    equalities: subproblem.equalities.map((row) => moved(row)),
  }
}
