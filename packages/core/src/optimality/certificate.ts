import { addScaled, dot, forEachEntry } from '../linalg/coefficients.js'
import { pool } from '../linalg/vector-pool.js'
import { addKnownHessianTimes } from '../models/local-models.js'
import type { Definition } from '../problem/definition.js'
import { forEachRow, type Role, type Row } from '../subproblem/rows.js'
import type { TrialStep } from '../subproblem/trial-step.js'

const PARAMETERS = {
  /** Below this share of the largest multiplier, each times its function's size, the terms' count as zero. */
  noShare: 1e-6,
  /** Without the terms, only constraints this many tolerances from their limits can hold a point. */
  mostSlack: 10,
  /** The least relative error of a slope. */
  slopeError: { exact: 4 * Number.EPSILON, differenced: 1e-11 },
}

/** Theorem 4.1 at a point: multipliers, and how nearly they meet its conditions. */
export interface Certificate {
  /** The KKT residual, relative to the terms' residual scales. */
  readonly stationarity: number
  /** By function, in each function's own units, up to a common factor. */
  readonly multipliers: Float64Array
  /** By function: its share of Σ multiplier · size. */
  readonly shares: Float64Array
  /** By variable, with the same common factor: positive at an upper bound and negative at a lower one. */
  readonly boundMultipliers: Float64Array
  /** By variable, with the same common factor: what is left of the Lagrangian's gradient. */
  readonly residuals: Float64Array
  /** Σ multiplier · slack, with the same common factor. */
  readonly complementarity: number
  /** The terms play no part: the constraints alone leave no direction to move in. */
  readonly allAlphaZero: boolean
}

/** By function: how much it varies over a typical step, and what a term's residual is measured against. */
export interface ResidualUnits {
  readonly sizes: Float64Array
  residualScale(index: number, weight: number): number
  /** A step this short, in typical sizes, leads to what is as good as the same point. */
  readonly samePoint: number
}

/**
 * Checks a trial's multipliers against the true slopes and values at its point. By (A3) and (B3) those are the rows'
 * at d = 0. Any multipliers of the right signs give a valid bound, so a wrong backend can only fail to certify.
 */
export function certify(definition: Definition, trial: TrialStep, units: ResidualUnits): Certificate {
  const { subproblem, solution, coordinates, terms, local } = trial
  const { stepScale } = coordinates
  const { multipliers, shares, termShare, largestShare } = weigh(trial, units.sizes)
  // Where a constraint's tolerance is all the room there is, alpha is about the root of that tolerance rather than 0.
  const isPastLimit = trial.scalarization.inequalities.some(
    ({ index, level }) => shares[index] !== 0 && local.point.values[index] > level + local.noise[index],
  )
  const allAlphaZero =
    termShare < (isPastLimit ? 100 : 1) * PARAMETERS.noShare * largestShare && !restsOnSlack(trial, shares)
  // Not the sum: along a chain of many constraints the multipliers add up to far more than the terms', and still leave room.
  let unit = allAlphaZero ? largestShare : 0
  for (const [i, { index, weight }] of allAlphaZero ? [] : terms.entries())
    unit +=
      (Math.max(solution.multipliers.objectives[i], 0) * units.residualScale(index, weight) * stepScale) /
      subproblem.objectives[i].divisor

  const gradient = pool.zeros(subproblem.size)
  // Huge multipliers that cancel could hide the terms' slopes in their errors.
  const doubt = pool.zeros(subproblem.size)
  let complementarity = 0
  forEachMultiplier(trial, (row, multiplier, role) => {
    addScaled(gradient, multiplier, row.gradient)
    complementarity += Math.abs(multiplier * row.constant)
    if (role !== 'equalities') return
    const { isLinear, surrogate } = definition.functions[row.index]
    if (isLinear) return
    const error = PARAMETERS.slopeError[surrogate.derivativeFree ? 'differenced' : 'exact']
    forEachEntry(row.gradient, (slope, j) => {
      doubt[j] += error * Math.abs(multiplier * slope)
    })
  })

  // (4.2) over the box: what is left of the gradient once the bounds that it presses on have taken their part.
  const boundMultipliers = pool.zeros(local.scale.length)
  const residuals = pool.zeros(local.scale.length)
  for (let j = 0; j < residuals.length; j++) {
    const room = Math.abs(coordinates.stepTo(gradient[j] > 0 ? definition.lower : definition.upper, j))
    const isHeld = room * stepScale * unit < Math.abs(gradient[j]) && (!allAlphaZero || room * stepScale < 1e-12)
    if (!isHeld) {
      residuals[j] = gradient[j] / coordinates.scale[j]
      continue
    }
    boundMultipliers[j] = -gradient[j] / coordinates.scale[j]
    complementarity += Math.abs(gradient[j]) * room
    doubt[j] = Math.max(doubt[j] - Math.abs(gradient[j]), 0)
    gradient[j] = 0
  }
  const left = Math.min(dot(gradient, gradient), squaresAfterStep(trial, gradient, units))
  const residual = Math.sqrt(left + dot(doubt, doubt)) + complementarity * stepScale
  const stationarity = unit > 0 ? residual / unit : Infinity
  return { stationarity, multipliers, shares, boundMultipliers, residuals, complementarity, allAlphaZero }
}

/**
 * Across a narrow valley, the step that would end the slope may gain less than the values' round-off, and so cannot be
 * taken. This is the squared residual after that step, by the terms' curvature as far as their true sizes bear it out.
 */
function squaresAfterStep(trial: TrialStep, gradient: Float64Array, { sizes, samePoint }: ResidualUnits): number {
  const { terms, solution, subproblem, coordinates, length } = trial
  if (!(length <= samePoint)) return Infinity
  const step = pool.of(coordinates.scale.length, (j) => coordinates.scale[j] * solution.step[j])
  const change = pool.zeros(gradient.length)
  let most = 0
  for (const [i, { model, index }] of terms.entries()) {
    const multiplier = Math.max(solution.multipliers.objectives[i], 0) / subproblem.objectives[i].divisor
    addKnownHessianTimes(change, multiplier, model, step)
    most += 10 * step.length * multiplier * sizes[index] * length * coordinates.stepScale
  }
  for (let j = 0; j < step.length; j++) change[j] *= gradient[j] === 0 ? 0 : coordinates.scale[j]
  if (!(dot(change, change) <= most ** 2)) return Infinity
  addScaled(change, 1, gradient)
  return dot(change, change)
}

function weigh(
  trial: TrialStep,
  sizes: Float64Array,
): { multipliers: Float64Array; shares: Float64Array; termShare: number; largestShare: number } {
  const [multipliers, shares] = [pool.zeros(sizes.length), pool.zeros(sizes.length)]
  let [termShare, allShares, largestShare] = [0, 0, 0]
  forEachMultiplier(trial, ({ index, divisor, isPiece }, multiplier, role) => {
    if (isPiece) return
    const share = (Math.abs(multiplier) * sizes[index] * trial.coordinates.stepScale) / divisor
    multipliers[index] += multiplier / divisor
    shares[index] += share
    if (role === 'equalities') return
    allShares += share
    largestShare = Math.max(largestShare, shares[index])
    if (role === 'objectives') termShare += share
  })
  for (let k = 0; k < shares.length; k++) shares[k] /= allShares || 1
  return { multipliers, shares, termShare, largestShare }
}

/** Whether a constraint that takes part has room to spare. That may look small beside its size, and be all that matters. */
function restsOnSlack({ scalarization, local }: TrialStep, shares: Float64Array): boolean {
  return scalarization.inequalities.some(
    ({ index, level }) =>
      shares[index] > 1e-3 &&
      level - local.point.values[index] >
        PARAMETERS.mostSlack * Math.max(local.tolerances[index], 8 * local.noise[index]),
  )
}

/** Visits the functions' rows whose multipliers have the right sign and are not 0. */
function forEachMultiplier(
  { subproblem, solution }: TrialStep,
  visit: (row: Row, multiplier: number, role: Role) => void,
): void {
  forEachRow(subproblem, solution.multipliers, (row, multiplier, role) => {
    if (row.index >= 0 && (role === 'equalities' ? multiplier !== 0 : multiplier > 0)) visit(row, multiplier, role)
  })
}
