import { pool } from '../linalg/vector-pool.js'
import type { Definition } from '../problem/definition.js'
import { entryCount } from '../problem/entries.js'

const PARAMETERS = {
  /** A scale follows its variable's size down to this share of the size that was last given or measured. */
  leastShare: 0.1,
  /** The entries of a vector this long are taken to be alike, and one whose scale is below this share of their mean lags. */
  longVector: 16,
  lagging: 0.3,
}

/** What is known of each variable's typical size, in which steps, safety terms and residuals are measured. */
export class VariableScales {
  readonly scale: Float64Array
  /** The variables whose bounds and start say nothing of their size. They begin at 1. */
  readonly unknown: number[] = []
  private readonly least: Float64Array
  private readonly most: Float64Array
  /** What the true functions have shown a scale to be at least. No model overrules that. */
  readonly proven: Float64Array

  /** Where each long vector begins and ends. */
  private readonly vectors: [from: number, to: number][] = []

  private constructor(size: number) {
    this.scale = new Float64Array(size).fill(1)
    this.least = pool.copy(this.scale)
    this.most = pool.copy(this.scale)
    this.proven = pool.zeros(size)
  }

  /** Scales that are 1 and stay so. */
  static identity({ start }: Definition): VariableScales {
    return new VariableScales(start.length)
  }

  /** The width of a variable's box, or else the size of its start or of its one bound. */
  static fromProblem({ lower, upper, start, layout }: Definition): VariableScales {
    const scales = new VariableScales(start.length)
    for (let j = 0; j < start.length; j++) {
      const width = upper[j] - lower[j]
      scales.most[j] = width || Infinity
      const size = Math.abs(start[j]) || Math.min(Math.abs(lower[j]), Math.abs(upper[j]))
      if (width > 0 && width < Infinity) scales.least[j] = scales.scale[j] = width
      else if (size > 0 && size < Infinity) scales.set(j, size)
      else if (width > 0) scales.unknown.push(j)
    }
    let from = 0
    for (const length of layout.variables?.map(entryCount) ?? [start.length]) {
      if (length >= PARAMETERS.longVector) scales.vectors.push([from, from + length])
      from += length
    }
    return scales
  }

  /** A size, cut down to the width of the box. */
  limited(j: number, size: number): number {
    return Math.min(size, this.most[j])
  }

  set(j: number, size: number): void {
    this.scale[j] = this.limited(j, size)
    this.least[j] = PARAMETERS.leastShare * this.scale[j]
  }

  /**
   * An entry of a long vector may be near 0 by chance. This raises its scale to the entries' mean size, but not past its
   * `length`, over which the functions would feel it. Says whether it raised any.
   */
  raiseToPeers(x: Float64Array, length: (j: number) => number): boolean {
    let hasRaised = false
    for (const [from, to] of this.vectors) {
      let mean = 0
      for (let j = from; j < to; j++) mean += Math.abs(x[j]) / (to - from)
      for (let j = from; j < to; j++) {
        const own = this.at(j, x[j])
        if (!(own < PARAMETERS.lagging * this.limited(j, mean) && own < PARAMETERS.lagging * length(j))) continue
        this.scale[j] = this.least[j] = this.limited(j, Math.min(mean, length(j)))
        hasRaised = true
      }
    }
    return hasRaised
  }

  /** The scale that a variable has at a value, unless the functions speak against it. */
  at(j: number, value: number): number {
    return this.limited(j, Math.max(Math.abs(value), this.least[j]))
  }
}
