import type { Run } from '../run/run.js'
import type { Rows, TracedSubproblem } from './rows.js'

/** The share of the way to a wall that one step may go. */
const TOWARD_WALL = 0.9

/** The variables of a subproblem: the step from `origin`, in units of `zoom` typical sizes. */
export class Frame {
  readonly scale: Float64Array

  constructor(
    private readonly run: Run,
    readonly origin: Float64Array,
    readonly zoom = 1,
  ) {
    this.scale = run.scales.scale.slice()
    if (zoom !== 1) for (let j = 0; j < origin.length; j++) this.scale[j] *= zoom
  }

  /** The rows with the box in these variables, cut down to `radius` typical sizes. Auxiliary variables are free. */
  boxed({ size, objectives, constraints, equalities }: Rows, radius: number): TracedSubproblem {
    const box = this.run.definition
    const lower = new Float64Array(size).fill(-Infinity)
    const upper = new Float64Array(size).fill(Infinity)
    for (let j = 0; j < this.origin.length; j++) {
      lower[j] = Math.max(this.stepTo(box.lower, j), -radius / this.zoom)
      upper[j] = Math.min(this.stepTo(box.upper, j), radius / this.zoom)
    }
    for (const j of this.run.walls.lower) lower[j] = Math.max(lower[j], TOWARD_WALL * this.stepTo(box.lower, j))
    for (const j of this.run.walls.upper) upper[j] = Math.min(upper[j], TOWARD_WALL * this.stepTo(box.upper, j))
    return { size, objectives, constraints, equalities, lower, upper }
  }

  /** Where a step leads. One that reaches a bound lands on it exactly. */
  pointAt(step: Float64Array): Float64Array {
    const { lower, upper } = this.run.definition
    const x = this.origin.slice()
    for (let j = 0; j < x.length; j++) {
      if (step[j] <= this.stepTo(lower, j)) x[j] = lower[j]
      else if (step[j] >= this.stepTo(upper, j)) x[j] = upper[j]
      else x[j] = Math.min(Math.max(x[j] + step[j] * this.scale[j], lower[j]), upper[j])
    }
    return x
  }

  /** The largest move of any variable on the way to x, in typical sizes. */
  distanceTo(x: Float64Array): number {
    let largest = 0
    for (let j = 0; j < x.length; j++) largest = Math.max(largest, Math.abs(this.stepTo(x, j)))
    return largest * this.zoom
  }

  stepTo(x: Float64Array, j: number): number {
    return (x[j] - this.origin[j]) / this.scale[j]
  }
}
