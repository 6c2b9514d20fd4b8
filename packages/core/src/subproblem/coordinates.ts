import { pool } from '../linalg/vector-pool.js'
import type { Box } from '../problem/box.js'
import type { Rows, TracedSubproblem } from './rows.js'
import type { Scaler } from './scaler.js'

/** The unit of a variable that its bounds fix. Its slope then drowns no other, and its multiplier can still be read. */
const FIXED = 2 ** -200
/** The share of the way to a bound that leaves only round-off, which would otherwise pass for the variable's size. */
const REACHED = 1 - 1e-14

/** The variables of a subproblem: the step from `origin`, in units of `stepScale` typical sizes. */
export class StepCoordinates {
  readonly scale: Float64Array

  constructor(
    readonly box: Box,
    readonly origin: Float64Array,
    typicalSizes: Float64Array,
    readonly stepScale: number,
  ) {
    const { lower, upper } = box
    const { length } = origin
    const scale = pool.zeros(length)
    for (let j = 0; j < length; j++) scale[j] = typicalSizes[j] * (lower[j] < upper[j] ? stepScale : FIXED)
    this.scale = scale
  }

  /**
   * The rows with the box in these variables, cut down to `radius` typical sizes and to a `fraction` of the way to each
   * bound. Auxiliary variables are free.
   */
  boxed(
    { size, objectives, constraints, equalities }: Rows,
    scaler: Scaler,
    radius: number,
    fraction = 1,
  ): TracedSubproblem {
    const { box, origin, scale } = this
    const { length } = origin
    const lower = scaler.take(size)
    const upper = scaler.take(size)
    const reach = radius / this.stepScale
    for (let j = 0; j < length; j++) {
      const down = fraction * ((box.lower[j] - origin[j]) / scale[j])
      const up = fraction * ((box.upper[j] - origin[j]) / scale[j])
      lower[j] = Math.max(down, -reach)
      upper[j] = Math.min(up, reach)
    }
    if (size > length) {
      lower.fill(-Infinity, length)
      upper.fill(Infinity, length)
    }
    return { size, objectives, constraints, equalities, lower, upper }
  }

  /** Where a share of a step leads. One that reaches a bound lands on it exactly. */
  pointAt(step: Float64Array, share = 1): Float64Array {
    const { box, origin, scale } = this
    const { length } = origin
    const x = new Float64Array(length)
    for (let j = 0; j < length; j++) {
      const move = share * step[j]
      const lower = box.lower[j]
      const upper = box.upper[j]
      const entry = origin[j] + move * scale[j]
      if (entry < lower || move <= REACHED * ((lower - origin[j]) / scale[j])) x[j] = lower
      else x[j] = entry > upper || move >= REACHED * ((upper - origin[j]) / scale[j]) ? upper : entry
    }
    return x
  }

  /** Whether the way to x ends on a bound. */
  landsOnBound(x: Float64Array): boolean {
    return x.some(
      (entry, j) => entry !== this.origin[j] && (entry === this.box.lower[j] || entry === this.box.upper[j]),
    )
  }

  /** The largest move of any variable on the way to x, in typical sizes. */
  distanceTo(x: Float64Array): number {
    const { origin, scale } = this
    let largest = 0
    for (let j = 0, { length } = x; j < length; j++)
      largest = Math.max(largest, Math.abs((x[j] - origin[j]) / scale[j]))
    return largest * this.stepScale
  }

  stepTo(x: Float64Array, j: number): number {
    return (x[j] - this.origin[j]) / this.scale[j]
  }
}
