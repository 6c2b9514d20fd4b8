import { addScaled, difference, dot, forEachEntry } from '../linalg/coefficients.js'
import { scaledLength, tangent } from '../models/model.js'
import type { Expansion } from '../run/expansion.js'
import { probe } from '../run/probing.js'
import { nearby, type Run } from '../run/run.js'
import type { Aim } from './aim.js'
import type { Proposal } from './proposal.js'
import { forEachRow } from './rows.js'

/** Theorem 4.1 at a point: multipliers, and how nearly they meet its conditions. */
export interface Certificate {
  /** The KKT residual, relative to the targets' sizes unless `plain`. */
  readonly stationarity: number
  /** By function, in each function's own units, up to a common factor. */
  readonly multipliers: Float64Array
  /** By function: its share of all the forces that balance here. */
  readonly shares: Float64Array
  /** By variable, with the same common factor: positive at an upper bound and negative at a lower one. */
  readonly boundMultipliers: Float64Array
  /** The targets play no part: the constraints alone leave no direction to move in. */
  readonly allAlphaZero: boolean
}

/** Below this share of the forces, the targets' multipliers count as zero. */
const NO_SHARE = 1e-6
/** How far, in typical sizes, to look when measuring how a function bends. */
const BEND_DISTANCE = 0.01
const MOST_BEND = 1e4
const ZERO_VALUE = 1e-12

/**
 * Checks a proposal's multipliers against the true slopes and values at its point. By (A3) and (B3) those are the rows'
 * at d = 0. Any multipliers of the right signs give a valid bound, so a wrong backend can only fail to certify.
 */
export function certify(run: Run, { aim, subproblem, solution, frame, expansion }: Proposal): Certificate {
  const { functions, lower, upper } = run.definition
  const gradient = new Float64Array(subproblem.size)
  // Huge multipliers that cancel could hide the targets' slopes in their round-off.
  const doubt = new Float64Array(subproblem.size)
  const multipliers = new Float64Array(functions.length)
  const shares = new Float64Array(functions.length)
  let slackness = 0
  let targetForce = 0
  let allForce = 0
  let yardstick = 0
  forEachRow(subproblem, solution.multipliers, (row, claimed, role) => {
    const multiplier = role === 'equalities' ? claimed : Math.max(claimed, 0)
    if (multiplier === 0 || row.index < 0) return
    addScaled(gradient, multiplier, row.gradient)
    slackness += Math.abs(multiplier * row.constant)
    if (row.isPiece) return
    const force = (Math.abs(multiplier) * sizeOf(run, expansion, row.index) * frame.zoom) / row.divisor
    multipliers[row.index] += multiplier / row.divisor
    shares[row.index] += force
    if (role !== 'equalities') allForce += force
    else if (!functions[row.index].isLinear)
      forEachEntry(row.gradient, (slope, j) => {
        doubt[j] += 4 * Number.EPSILON * Math.abs(multiplier * slope)
      })
    if (role !== 'objectives') return
    targetForce += force
    yardstick += run.settings.plain
      ? multiplier
      : (multiplier * yardstickOf(run, expansion, row.index) * frame.zoom) / row.divisor
  })
  // Where a constraint's tolerance is all the room there is, alpha is about the root of that tolerance rather than 0.
  const allAlphaZero = targetForce < (livesOnTolerance(aim, expansion, shares) ? 100 : 1) * NO_SHARE * allForce
  const unit = allAlphaZero ? allForce : yardstick

  // (4.2) over the box: what is left of the gradient once the bounds that it presses on have taken their part.
  const boundMultipliers = new Float64Array(frame.origin.length)
  for (let j = 0; j < boundMultipliers.length; j++) {
    const room = Math.abs(frame.stepTo(gradient[j] > 0 ? lower : upper, j)) * frame.zoom
    if (room * unit >= Math.abs(gradient[j])) continue
    boundMultipliers[j] = -gradient[j] / frame.scale[j]
    slackness += (Math.abs(gradient[j]) * room) / frame.zoom
    doubt[j] = Math.max(doubt[j] - Math.abs(gradient[j]), 0)
    gradient[j] = 0
  }
  const stationarity =
    unit > 0 ? (Math.sqrt(dot(gradient, gradient) + dot(doubt, doubt)) + slackness * frame.zoom) / unit : Infinity
  for (let k = 0; k < shares.length; k++) shares[k] /= allForce || 1
  return { stationarity, multipliers, shares, boundMultipliers, allAlphaZero }
}

/** Whether the point is past a limit by more than round-off. With `shares`, only limits that press on it count. */
export function livesOnTolerance({ limits }: Aim, { point, noise }: Expansion, shares?: Float64Array): boolean {
  return limits.some(({ index, level }) => shares?.[index] !== 0 && point.values[index] > level + noise[index])
}

/** How much a function varies over a typical step: by its slope, or by its bend where that has been measured. */
export function sizeOf({ sizes }: Run, { slopes }: Expansion, index: number): number {
  // A function that is flat in every way has nothing to measure, and any unit will do.
  return Math.max(slopes[index], sizes.bend?.values[index] ?? 0) || sizes.size[index]
}

/**
 * What a target's residual is measured against. The walls of a narrow valley bend so much that any slope along its floor
 * would look small, so the bend counts only up to a multiple of the value, unless that is as good as 0.
 */
function yardstickOf(run: Run, expansion: Expansion, index: number): number {
  const size = sizeOf(run, expansion, index)
  const value = Math.abs(expansion.point.values[index])
  const hasGrown = value > 1e3 * (run.sizes.first[index] + Math.abs(run.sizes.firstValues[index]))
  return value <= ZERO_VALUE * size + 4 * expansion.noise[index] && !hasGrown
    ? size
    : Math.min(size, Math.max(expansion.slopes[index], MOST_BEND * value))
}

/** Forgets the bend once the run has left the place where it was measured. */
export function expireBend({ sizes, scales }: Run, x: Float64Array): void {
  if (sizes.bend && scaledLength(difference(x, sizes.bend.x), scales.scale) > BEND_DISTANCE) sizes.bend = undefined
}

/**
 * At a function's own minimum the slope vanishes, and is no yardstick for the residual. The yardstick is then how far
 * the true function leaves its tangent over a typical step, which no model can overstate.
 */
export async function measureBend(run: Run, expansion: Expansion): Promise<void> {
  const current = expansion.point
  const { scale } = run.scales
  const values = new Float64Array(current.values.length)
  for (const distance of [BEND_DISTANCE, BEND_DISTANCE / 100]) {
    const x = nearby(run, current.x, distance)
    const step = difference(x, current.x)
    const found = await probe(run, x)
    for (const [k, model] of expansion.models.entries()) {
      const bend =
        (2 * Math.abs(found[k] - current.values[k] - dot(tangent(model, scale).gradient, step))) /
        scaledLength(step, scale) ** 2
      if (Number.isFinite(bend)) values[k] ||= bend
    }
    if (found.every(Number.isFinite)) break
  }
  run.sizes.bend = { x: current.x, values }
}
