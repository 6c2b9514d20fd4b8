import { median } from '../linalg/coefficients.js'
import type { Definition } from '../problem/definition.js'

/** A variable's scale follows its size down to this share of its first one. */
const LEAST_SHARE = 0.1
/** Enough variables for their median growth to mean something. */
const MANY = 5

/** Each variable's typical size, in which steps, safety terms and residuals are measured. */
export class VariableScales {
  readonly scale: Float64Array
  /** What the bounds and the start suggested. */
  readonly first: Float64Array
  /** The variables whose bounds and start say nothing of their size. They begin at 1. */
  readonly unknown: number[] = []
  private readonly least: Float64Array
  private readonly most: Float64Array

  constructor(
    private readonly definition: Definition,
    private readonly isFixed: boolean,
  ) {
    const { lower, upper, start } = definition
    this.scale = new Float64Array(start.length).fill(1)
    this.least = this.scale.slice()
    this.most = new Float64Array(start.length)
    for (let j = 0; j < start.length && !isFixed; j++) {
      const width = upper[j] - lower[j]
      this.most[j] = width || Infinity
      const size = Math.abs(start[j]) || Math.min(Math.abs(lower[j]), Math.abs(upper[j]))
      if (width > 0 && width < Infinity) this.least[j] = this.scale[j] = width
      else if (size > 0 && size < Infinity) this.set(j, size)
      else if (width > 0) this.unknown.push(j)
    }
    this.first = this.scale.slice()
  }

  limited(j: number, size: number): number {
    return Math.min(size, this.most[j])
  }

  set(j: number, size: number): void {
    this.scale[j] = this.limited(j, size)
    this.least[j] = LEAST_SHARE * this.scale[j]
  }

  /** For a variable whose own size says nothing of its scale. */
  fix(j: number, size: number): void {
    this.scale[j] = this.least[j] = this.most[j] = this.limited(j, size)
  }

  follow(x: Float64Array): void {
    for (let j = 0; j < x.length && !this.isFixed; j++) {
      this.scale[j] = this.limited(j, Math.max(Math.abs(x[j]), this.least[j]))
    }
    if (this.unknown.length < MANY) return
    // Scales that were guessed alike err alike. Without this, the variables that lag would be held back for lagging.
    const growth = median(this.unknown.map((j) => Math.abs(x[j]) / this.least[j]))
    for (const j of this.unknown) this.scale[j] = this.limited(j, Math.max(this.scale[j], growth * this.least[j]))
  }

  /** The variable that has grown most since the start with no bound ahead of it, and by what factor. */
  largestGrowth(x: Float64Array): { variable: number; factor: number } {
    const { lower, upper, start } = this.definition
    let variable = 0
    let factor = 0
    for (let j = 0; j < x.length; j++) {
      const growth = Math.abs(x[j]) / Math.max(this.least[j], Math.abs(start[j]))
      if (!(growth > factor) || Number.isFinite((x[j] > 0 ? upper : lower)[j])) continue
      variable = j
      factor = growth
    }
    return { variable, factor }
  }
}
