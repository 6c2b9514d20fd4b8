import { seededRandom } from '@majorant/core/plugin'

/** The seeded draws of a run. */
export class Random {
  readonly uniform: () => number

  constructor(seed: number) {
    this.uniform = seededRandom(seed)
  }

  /** Box and Muller's transform. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform())
  }

  index(count: number): number {
    return Math.floor(this.uniform() * count)
  }

  pick<T>(items: readonly T[]): T {
    return items[this.index(items.length)]
  }

  /** A vector of length 1, with no direction preferred. */
  direction(size: number): Float64Array {
    const vector = Float64Array.from({ length: size }, () => this.normal())
    const length = Math.hypot(...vector)
    return vector.map((entry) => entry / length)
  }

  /** Points of the unit box, one in each of `count` equal slices of every axis. */
  latinHypercube(count: number, size: number): Float64Array[] {
    const points = Array.from({ length: count }, () => new Float64Array(size))
    for (let j = 0; j < size; j++) {
      const slices = points.map((_, slice) => slice)
      for (const point of points) point[j] = (slices.splice(this.index(slices.length), 1)[0] + this.uniform()) / count
    }
    return points
  }
}
