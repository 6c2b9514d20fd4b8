import { addMagnitudes, addScaled, dot } from '../linalg/coefficients.js'
import { pool } from '../linalg/vector-pool.js'
import { addKnownHessianTimes } from '../models/local-models.js'
import type { Definition } from '../problem/definition.js'
import type { StepCoordinates } from '../subproblem/coordinates.js'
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
  const { stepScale } = trial.coordinates
  const active = activeRows(trial)
  const { multipliers, shares, termShare, largestShare } = weigh(active, units.sizes, stepScale)
  const noShare = PARAMETERS.noShare * largestShare
  // Where a constraint's tolerance is all the room there is, alpha is about the root of that tolerance rather than 0.
  const hasNoShare = termShare < noShare || (termShare < 100 * noShare && isPastLimit(trial, shares))
  const allAlphaZero = hasNoShare && !restsOnSlack(trial, shares)
  // Not the sum: along a chain of many constraints the multipliers add up to far more than the terms', and still leave room.
  const unit = allAlphaZero ? largestShare : unitOfTerms(trial, units)

  const balance = lagrangianOf(definition, active, trial.subproblem.size)
  const { boundMultipliers, residuals } = restOnBounds(balance, trial.coordinates, unit, allAlphaZero)
  const { gradient, doubt, complementarity } = balance
  const left = Math.min(dot(gradient, gradient), squaresAfterStep(trial, gradient, units))
  const residual = Math.sqrt(left + (doubt ? dot(doubt, doubt) : 0)) + complementarity * stepScale
  const stationarity = unit > 0 ? residual / unit : Infinity
  return { stationarity, multipliers, shares, boundMultipliers, residuals, complementarity, allAlphaZero }
}

/** A function's row, with a multiplier that has the right sign and is not 0. */
interface ActiveRow {
  readonly row: Row
  readonly multiplier: number
  readonly role: Role
}

function activeRows({ subproblem, solution }: TrialStep): ActiveRow[] {
  const active: ActiveRow[] = []
  forEachRow(subproblem, solution.multipliers, (row, multiplier, role) => {
    if ((role === 'equalities' ? multiplier !== 0 : multiplier > 0) && row.index >= 0)
      active.push({ row, multiplier, role })
  })
  return active
}

function unitOfTerms({ terms, solution, subproblem, coordinates }: TrialStep, units: ResidualUnits): number {
  let unit = 0
  for (let i = 0; i < terms.length; i++) {
    const multiplier = solution.multipliers.objectives[i]
    if (!(multiplier > 0)) continue
    const { index, weight } = terms[i]
    unit += (multiplier * units.residualScale(index, weight) * coordinates.stepScale) / subproblem.objectives[i].divisor
  }
  return unit
}

/** The Lagrangian at d = 0, in the subproblem's variables. */
interface Lagrangian {
  readonly gradient: Float64Array
  /** The error of the equalities' part. Huge multipliers that cancel could hide the terms' slopes in it. */
  doubt: Float64Array | undefined
  complementarity: number
}

function lagrangianOf({ functions }: Definition, active: readonly ActiveRow[], size: number): Lagrangian {
  const lagrangian: Lagrangian = { gradient: pool.zeros(size), doubt: undefined, complementarity: 0 }
  for (let k = 0; k < active.length; k++) {
    const { row, multiplier, role } = active[k]
    addScaled(lagrangian.gradient, multiplier, row.gradient)
    lagrangian.complementarity += Math.abs(multiplier * row.constant)
    if (role !== 'equalities' || functions[row.index].isLinear) continue
    const error = PARAMETERS.slopeError[functions[row.index].surrogate.derivativeFree ? 'differenced' : 'exact']
    lagrangian.doubt ??= pool.zeros(size)
    addMagnitudes(lagrangian.doubt, error * Math.abs(multiplier), row.gradient)
  }
  return lagrangian
}

/** (4.2) over the box: the bounds that the gradient presses on take their part out of it. */
function restOnBounds(
  lagrangian: Lagrangian,
  { box, origin, scale, stepScale }: StepCoordinates,
  unit: number,
  needsContact: boolean,
): Pick<Certificate, 'boundMultipliers' | 'residuals'> {
  const { gradient, doubt } = lagrangian
  const { length } = scale
  const rest = { boundMultipliers: pool.zeros(length), residuals: pool.zeros(length) }
  for (let j = 0; j < length; j++) {
    const slope = gradient[j]
    const force = Math.abs(slope)
    const room = (slope > 0 ? origin[j] - box.lower[j] : box.upper[j] - origin[j]) / scale[j]
    if (room * stepScale * unit < force && (!needsContact || room * stepScale < 1e-12)) {
      rest.boundMultipliers[j] = -slope / scale[j]
      lagrangian.complementarity += force * room
      if (doubt) doubt[j] = Math.max(doubt[j] - force, 0)
      gradient[j] = 0
    } else rest.residuals[j] = slope / scale[j]
  }
  return rest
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
  active: readonly ActiveRow[],
  sizes: Float64Array,
  stepScale: number,
): { multipliers: Float64Array; shares: Float64Array; termShare: number; largestShare: number } {
  const { length } = sizes
  const multipliers = pool.zeros(length)
  const shares = pool.zeros(length)
  let termShare = 0
  let allShares = 0
  let largestShare = 0
  for (let k = 0; k < active.length; k++) {
    const { row, multiplier, role } = active[k]
    const { index, divisor, isPiece } = row
    if (isPiece) continue
    const share = (Math.abs(multiplier) * sizes[index] * stepScale) / divisor
    multipliers[index] += multiplier / divisor
    shares[index] += share
    if (role === 'equalities') continue
    allShares += share
    largestShare = Math.max(largestShare, shares[index])
    if (role === 'objectives') termShare += share
  }
  for (let k = 0; k < length; k++) shares[k] /= allShares || 1
  return { multipliers, shares, termShare, largestShare }
}

function isPastLimit({ scalarization, local }: TrialStep, shares: Float64Array): boolean {
  return scalarization.inequalities.some(
    ({ index, level }) => shares[index] !== 0 && local.point.values[index] > level + local.noise[index],
  )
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
