import { type int, type Reals, reals } from '../platform.js'

/** Vectors of objectives, one after another. */
export class Points {
  readonly values: Reals

  constructor(
    readonly count: int,
    readonly size: int,
  ) {
    this.values = reals(count * size)
  }

  /** The largest amount by which point a is worse than point b of the others. */
  excess(a: int, others: Points, b: int): number {
    const { values, size } = this
    let largest = -Infinity
    for (let i = 0; i < size; i++) {
      const difference = values[a * size + i] - others.values[b * size + i]
      if (difference > largest) largest = difference
    }
    return largest
  }

  squaredDistance(a: int, others: Points, b: int): number {
    const { values, size } = this
    let sum = 0.0
    for (let i = 0; i < size; i++) {
      const difference = values[a * size + i] - others.values[b * size + i]
      sum += difference * difference
    }
    return sum
  }

  /** Of the first `count` points, the nearest to point b of the others, or -1 without any. */
  nearestTo(others: Points, b: int, count: int): int {
    let nearest = -1
    let least = Infinity
    for (let a = 0; a < count; a++) {
      const distance = this.squaredDistance(a, others, b)
      if (distance >= least) continue
      nearest = a
      least = distance
    }
    return nearest
  }
}

/** The first index with the least of `count` values, or -1 when all are infinite. */
export function indexOfLeast(values: Reals, count: int): int {
  let best = -1
  let least = Infinity
  for (let k = 0; k < count; k++) {
    if (!(values[k] < least)) continue
    best = k
    least = values[k]
  }
  return best
}
