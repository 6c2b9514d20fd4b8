import { extent, type Vector } from '../indicators/vectors.js'

/** Coordinates in which the front found so far runs from 0 to 1 in each objective. */
export class Normalization {
  readonly ideal: number[]
  readonly widths: number[]

  /** `fallback` gives the width of an objective that does not vary beyond round-off. */
  constructor(objectives: readonly Vector[], fallback?: readonly number[]) {
    const { least, greatest } = extent(objectives)
    this.ideal = least
    const ranges = least.map((low, i) => greatest[i] - low)
    const widest = Math.max(...ranges)
    this.widths = ranges.map((range, i) => {
      // Around 0, as of cos(π/2), round-off shows only beside the objective's own usual range and the others' together.
      const roundOff = Math.max(1e-10 * Math.abs(least[i]), 1e-14 * Math.min(fallback?.[i] ?? 0, widest))
      return range > roundOff ? range : (fallback?.[i] ?? (Math.abs(least[i]) || 1))
    })
  }

  scale(objectives: readonly number[]): number[] {
    const { ideal, widths } = this
    const at = widths.slice()
    for (let i = 0; i < at.length; i++) at[i] = (objectives[i] - ideal[i]) / widths[i]
    return at
  }

  unscale(at: readonly number[]): number[] {
    return at.map((value, i) => this.ideal[i] + value * this.widths[i])
  }

  /** A direction, in the objectives' own units. */
  stretch(direction: readonly number[]): number[] {
    return direction.map((value, i) => value * this.widths[i])
  }
}
