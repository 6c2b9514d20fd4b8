import { clamp, filledReals, resized } from '../../arrays.js'
import { type Integers, type int, integers, type Reals } from '../../platform.js'
import type { Program } from '../program.js'
import type { Point } from './point.js'

/** The rows with curvature have at least this share of the gap between them. */
const CURVED_SHARE = 0.25

/**
 * The points where slack · multiplier = μ · weight for each pair. A few curved rows among many others are weighted up:
 * with the same small slack as those, their curvature would cut every step short.
 */
export class CentralPath {
  /** The pairs that exist. */
  readonly pairs: Integers
  readonly weights: Reals
  readonly totalWeight: number

  constructor(private readonly program: Program) {
    const { size, rowCount, firstLimit, firstEquality, isCurved, lower, upper } = program
    const pairs = integers(rowCount + 2 * size)
    let count = 0
    let curved = 0
    for (let i = firstLimit; i < firstEquality; i++) {
      pairs[count++] = i
      curved += isCurved[i]
    }
    for (let j = 0; j < size; j++) if (lower[j] > -Infinity && lower[j] < upper[j]) pairs[count++] = rowCount + j
    for (let j = 0; j < size; j++) if (upper[j] < Infinity && lower[j] < upper[j]) pairs[count++] = rowCount + size + j
    const weight = curved > 0 ? Math.max(1, (CURVED_SHARE * count) / curved) : 1.0
    const weights = filledReals(pairs.length, 1)
    for (let i = firstLimit; i < firstEquality; i++) if (isCurved[i] === 1) weights[i] = weight
    this.pairs = resized(pairs, count)
    this.weights = weights
    this.totalWeight = (weight - 1) * curved + count
  }

  /** Puts a point near d = 0, on the path but for its rows' errors, at this μ in units. */
  start(point: Point, mu: number): void {
    const { program, pairs, weights } = this
    const { z, slacks, duals } = point
    const { size, rowCount, objectiveCount, firstLimit, firstEquality, lower, upper, values, norms, unit } = program
    slacks.fill(Infinity)
    z.fill(0)
    for (let j = 0; j < size - 1; j++) {
      const margin = Math.min(0.05 * (upper[j] - lower[j]), 0.5)
      z[j] = clamp(0, lower[j] + margin, upper[j] - margin)
      if (lower[j] === upper[j]) continue
      slacks[rowCount + j] = z[j] - lower[j]
      slacks[rowCount + size + j] = upper[j] - z[j]
    }
    program.evaluate(z)
    let top = values[0]
    for (let i = 1; i < objectiveCount; i++) top = Math.max(top, values[i])
    // With many variables the rows' values are far larger than their slopes, and the first slacks must be too.
    const headroom = Math.max(unit, Math.abs(top))
    if (firstLimit === 0) z[size - 1] = (top + headroom) / unit
    for (let i = firstLimit; i < firstEquality; i++) {
      if (i < objectiveCount) slacks[i] = top + headroom - values[i]
      else slacks[i] = Math.max(Math.abs(values[i]), 2 * Math.sqrt(Math.max(1, program.rowLength(i))) * norms[i])
    }
    duals.fill(0)
    for (let k = 0; k < pairs.length; k++) duals[pairs[k]] = (mu * unit * weights[pairs[k]]) / slacks[pairs[k]]
    for (let i = 0; i < objectiveCount; i++) duals[i] = Math.max(duals[i], firstLimit === 1 ? 1 : 0.3 / objectiveCount)
  }

  /** Σ slack · multiplier after this share of a step. */
  gapAfter(point: Point, step: Point, length: number): number {
    const { pairs } = this
    const { slacks, duals } = point
    const slackStep = step.slacks
    const dualStep = step.duals
    let gap = 0.0
    for (let k = 0, count: int = pairs.length; k < count; k++) {
      const p = pairs[k]
      gap += (slacks[p] + length * slackStep[p]) * (duals[p] + length * dualStep[p])
    }
    return gap
  }

  /** The share of a step at which the first slack or multiplier reaches zero. */
  reach(point: Point, step: Point): number {
    const { pairs } = this
    const { slacks, duals } = point
    const slackStep = step.slacks
    const dualStep = step.duals
    let fastest = 0.0
    for (let k = 0, count: int = pairs.length; k < count; k++) {
      const p = pairs[k]
      if (-slackStep[p] > fastest * slacks[p]) fastest = -slackStep[p] / slacks[p]
      if (-dualStep[p] > fastest * duals[p]) fastest = -dualStep[p] / duals[p]
    }
    return 1 / fastest
  }
}
