import { nondominated } from '@majorant/front'

/** A point that buys a gain in one objective at more than the inverse of this rate does not set the front's range. */
const LEAST_TRADE_OFF = 1e-3

/** Scales objectives so that a front runs from 0 to 1 in each. */
export class Normalization {
  readonly ideal: number[]
  readonly range: number[]

  /** `fallback` is the range of an objective in which the vectors do not differ. */
  constructor(vectors: readonly number[][], fallback: readonly number[]) {
    const front = nondominated(vectors)
    this.ideal = fallback.map((_, i) => Math.min(...front.map((vector) => vector[i])))
    const rangeOf = (kept: readonly number[][]): number[] =>
      this.ideal.map((low, i) => Math.max(...kept.map((vector) => vector[i])) - low || fallback[i])
    this.range = rangeOf(front)
    const tilted = front.map((vector) => {
      const scaled = this.scale(vector)
      const sum = scaled.reduce((a, b) => a + b)
      return scaled.map((value) => value + LEAST_TRADE_OFF * sum)
    })
    const proper = new Set(nondominated(tilted))
    if (proper.size > 1) this.range = rangeOf(front.filter((_, k) => proper.has(tilted[k])))
  }

  scale(vector: readonly number[]): number[] {
    return vector.map((value, i) => (value - this.ideal[i]) / this.range[i])
  }
}
