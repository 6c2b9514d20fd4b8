import type { Extent } from './extent.js'

/** A size falls at most this much in one step, so that a slope that vanishes leaves a usable unit behind. */
const FASTEST_FALL = 1e-3
/** The least share of its terms that a size may be, so that their round-off stays well within the tolerance. */
const ABOVE_NOISE = 1e-7
/** The violation that counts as none, for a constraint of size 1 or more. */
const FEASIBILITY = 1e-9

/** How much each function varies over a typical step, in which its rows and residuals are measured. */
export class FunctionSizes {
  /** Positive once the function has had a model. */
  readonly size: Float64Array
  /** The sizes at the start. */
  readonly first: Float64Array
  readonly firstValues: Float64Array
  /** The violation that counts as none. It is less for a function in small units. */
  readonly tolerance: Float64Array
  /** Curvature seen over a typical step, and where. It stands in for the slope near a function's own minimum. */
  bend?: { readonly x: Float64Array; readonly values: Float64Array }

  constructor(count: number) {
    this.size = new Float64Array(count)
    this.first = new Float64Array(count)
    this.firstValues = new Float64Array(count)
    this.tolerance = new Float64Array(count)
  }

  /** Takes in a function's latest model, and returns the slope that counts. */
  update(k: number, { slope: whole, freeSlope, terms }: Extent, value: number): number {
    const before = this.size[k]
    // A slope that only presses a variable against its bound may be infinite. It must not drown the others.
    const most = before || 10 * Math.max(Math.abs(value), freeSlope) || whole
    const slope = Math.max(freeSlope, Math.min(whole, Math.max(most, ABOVE_NOISE * terms)))
    this.size[k] = slope > 0 ? Math.max(slope, FASTEST_FALL * before) : before || Math.abs(value) || 1
    if (this.first[k] === 0) {
      this.first[k] = this.size[k]
      this.firstValues[k] = value
      this.tolerance[k] = FEASIBILITY * Math.min(1, Math.max(this.size[k], Math.abs(value), 1e-3 * terms))
    }
    return slope
  }

  /** After the variables' scales have changed. */
  forget(): void {
    this.size.fill(0)
    this.bend = undefined
  }
}
