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
    this.scale = pool.copy(typicalSizes)
    for (let j = 0; j < origin.length; j++) this.scale[j] *= box.lower[j] < box.upper[j] ? stepScale : FIXED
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
    const lower = scaler.take(size).fill(-Infinity, this.origin.length)
    const upper = scaler.take(size).fill(Infinity, this.origin.length)
    for (let j = 0; j < this.origin.length; j++) {
      lower[j] = Math.max(fraction * this.stepTo(this.box.lower, j), -radius / this.stepScale)
      upper[j] = Math.min(fraction * this.stepTo(this.box.upper, j), radius / this.stepScale)
    }
    return { size, objectives, constraints, equalities, lower, upper }
  }

  /** Where a share of a step leads. One that reaches a bound lands on it exactly. */
  pointAt(step: Float64Array, share = 1): Float64Array {
    const { lower, upper } = this.box
    const x = new Float64Array(this.origin.length)
    for (let j = 0; j < x.length; j++) {
      const move = share * step[j]
      if (move <= REACHED * this.stepTo(lower, j)) x[j] = lower[j]
      else if (move >= REACHED * this.stepTo(upper, j)) x[j] = upper[j]
      else x[j] = Math.min(Math.max(this.origin[j] + move * this.scale[j], lower[j]), upper[j])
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
    let largest = 0
    for (let j = 0; j < x.length; j++) largest = Math.max(largest, Math.abs(this.stepTo(x, j)))
    return largest * this.stepScale
  }

  stepTo(x: Float64Array, j: number): number {
    return (x[j] - this.origin[j]) / this.scale[j]
  }
}
