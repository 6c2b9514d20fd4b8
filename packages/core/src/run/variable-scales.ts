import { copyOf, zeros } from '../algebra/zeros.js'
import type { Definition } from '../problem/definition.js'

/** A variable's scale follows its size down to this share of its first one. */
const LEAST_SHARE = 0.1

/** Each variable's typical size, in which steps, safety terms and residuals are measured. */
export class VariableScales {
  readonly scale: Float64Array
  /** The variables whose bounds and start say nothing of their size. They begin at 1. */
  readonly unknown: number[] = []
  private readonly least: Float64Array

  constructor(
    private readonly definition: Definition,
    private readonly isFixed: boolean,
  ) {
    const { lower, upper, start } = definition
    this.scale = zeros(start.length).fill(1)
    this.least = copyOf(this.scale)
    for (let j = 0; j < start.length && !isFixed; j++) {
      const width = upper[j] - lower[j]
      const size = Math.abs(start[j]) || Math.min(Math.abs(lower[j]), Math.abs(upper[j]))
      if (width > 0 && width < Infinity) this.least[j] = this.scale[j] = width
      else if (size > 0 && size < Infinity) this.set(j, size)
      else if (width > 0) this.unknown.push(j)
    }
  }

  set(j: number, size: number): void {
    const { lower, upper } = this.definition
    this.scale[j] = Math.min(size, upper[j] - lower[j] || Infinity)
    this.least[j] = LEAST_SHARE * this.scale[j]
  }

  follow(x: Float64Array): void {
    const { lower, upper } = this.definition
    for (let j = 0; j < x.length && !this.isFixed; j++) {
      this.scale[j] = Math.min(Math.max(Math.abs(x[j]), this.least[j]), upper[j] - lower[j] || Infinity)
    }
  }

  /** The variable that has grown most since the start, and by what factor. */
  largestGrowth(x: Float64Array): { variable: number; factor: number } {
    let [variable, factor] = [0, 0]
    for (let j = 0; j < x.length; j++) {
      const growth = Math.abs(x[j]) / Math.max(this.least[j], Math.abs(this.definition.start[j]))
      if (growth > factor) [variable, factor] = [j, growth]
    }
    return { variable, factor }
  }
}
