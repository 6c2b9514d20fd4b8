/** A size falls at most this much in one step, so that a slope that vanishes leaves a usable unit behind. */
const FASTEST_FALL = 1e-3
/** The violation that counts as none, for a constraint of size 1 or more. */
const FEASIBILITY = 1e-9

/** How much each function varies over a typical step, in which its rows and residuals are measured. */
export class FunctionSizes {
  /** Positive once the function has had a model. */
  readonly size: Float64Array
  /** The violation that counts as none. It is less for a function in small units. */
  readonly tolerance: Float64Array
  /** Curvature seen over a typical step, and where. It stands in for the slope near a function's own minimum. */
  bend?: { readonly x: Float64Array; readonly values: Float64Array }

  constructor(count: number) {
    this.size = new Float64Array(count)
    this.tolerance = new Float64Array(count)
  }

  update(k: number, slope: number, value: number): void {
    const isFirst = this.size[k] === 0
    this.size[k] = Math.max(slope, FASTEST_FALL * this.size[k]) || Math.abs(value) || 1
    if (isFirst) this.tolerance[k] = FEASIBILITY * Math.min(1, Math.max(this.size[k], Math.abs(value)))
    // A function that has gone flat keeps its last size, rather than sinking toward underflow.
    if (slope === 0 && !isFirst) this.size[k] /= FASTEST_FALL
  }

  forget(): void {
    this.size.fill(0)
    this.bend = undefined
  }
}
