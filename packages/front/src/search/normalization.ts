import { extent, type Vector } from '../indicators/vectors.js'

/** Coordinates in which the front found so far runs from 0 to 1 in each objective. */
export class Normalization {
  readonly ideal: number[]
  readonly widths: number[]

  /** `fallback` gives the width of an objective that does not vary beyond round-off. */
  constructor(objectives: readonly Vector[], fallback?: readonly number[]) {
    const { least, greatest } = extent(objectives)
    this.ideal = least
    this.widths = least.map((low, i) => {
      const width = greatest[i] - low
      return width > 1e-10 * Math.abs(low) ? width : (fallback?.[i] ?? (Math.abs(low) || 1))
    })
  }

  scale(objectives: readonly number[]): number[] {
    return objectives.map((value, i) => (value - this.ideal[i]) / this.widths[i])
  }

  unscale(at: readonly number[]): number[] {
    return at.map((value, i) => this.ideal[i] + value * this.widths[i])
  }

  /** A direction, in the objectives' own units. */
  stretch(direction: readonly number[]): number[] {
    return direction.map((value, i) => value * this.widths[i])
  }
}
