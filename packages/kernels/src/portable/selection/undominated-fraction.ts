import { type Integers, type int, integers, type Reals, reals } from '../platform.js'

/** With more objectives than this, fractions are estimated. */
const MOST_EXACT = 4
const SAMPLES = 32
/** After this many samples, an estimate that is under half of what is wanted will not get there. */
const EARLY_SAMPLES = 8

/** The fraction of the unit cube that none of some points dominates, in three or more dimensions. */
export class UndominatedFraction {
  /** The caller writes the points here, one after another. */
  readonly points: Reals
  private readonly order: Integers
  private readonly rivals: Integers
  private readonly lastNonzero: Integers
  private readonly draws: Reals

  constructor(
    private readonly size: int,
    capacity: int,
  ) {
    this.points = reals(capacity * size)
    this.order = integers(capacity)
    this.rivals = integers(capacity)
    this.lastNonzero = integers(capacity * size)
    this.draws = richtmyer(size > MOST_EXACT ? SAMPLES : 0, size)
  }

  /** For the first `count` points. A fraction below `least` may be only a rough one. */
  measure(count: int, least: number): number {
    const { points, order, size } = this
    if (size > MOST_EXACT) return this.estimate(count, least)
    for (let k = 0; k < count; k++) {
      let place = k
      for (; place > 0 && points[order[place - 1]] > points[size * k]; place--) order[place] = order[place - 1]
      order[place] = size * k
    }
    return size === 3 ? this.sweep3(order, count) : this.sweep4(count)
  }

  /** Slab by slab upward, the area that the staircase of the points below leaves bare. They come by their first coordinate. */
  private sweep3(order: Integers, count: int): number {
    const { points } = this
    let volume = 0.0
    for (let floor = 0.0; floor < 1; ) {
      let ceiling = 1.0
      let depth = 1.0
      let area = 1.0
      for (let k = 0; k < count; k++) {
        const at = order[k]
        if (points[at + 2] > floor) ceiling = Math.min(ceiling, points[at + 2])
        else if (points[at + 1] < depth) {
          area -= (1 - points[at]) * (depth - points[at + 1])
          depth = points[at + 1]
        }
      }
      if (depth === 0 && area <= 0) break
      volume += area * (ceiling - floor)
      floor = ceiling
    }
    return volume
  }

  /** The same along a fourth coordinate, with volumes in the place of areas. */
  private sweep4(count: int): number {
    const { points, order, rivals } = this
    let volume = 0.0
    for (let floor = 0.0; floor < 1; ) {
      let ceiling = 1.0
      let below = 0
      for (let k = 0; k < count; k++) {
        if (points[order[k] + 3] > floor) ceiling = Math.min(ceiling, points[order[k] + 3])
        else rivals[below++] = order[k]
      }
      volume += this.sweep3(rivals, below) * (ceiling - floor)
      floor = ceiling
    }
    return volume
  }

  /**
   * Sequential importance sampling. Each coordinate is drawn from the stretch that the earlier ones leave undominated, and
   * the product of those stretches is an unbiased estimate. Unlike uniform samples, none is wasted on a thin region.
   */
  private estimate(count: int, least: number): number {
    const { points, order, lastNonzero, size } = this
    for (let k = 0; k < count; k++) {
      let i = size - 1
      while (i > 0 && points[k * size + i] === 0) i--
      order[k] = k * size
      lastNonzero[k * size] = i
    }
    let sum = 0.0
    for (let sample = 0; sample < SAMPLES; sample++) {
      if (sample === EARLY_SAMPLES && sum / sample < least / 2) return sum / sample
      sum += this.weightOf(sample, count)
    }
    return sum / SAMPLES
  }

  private weightOf(sample: int, count: int): number {
    const { points, order, rivals, lastNonzero, draws, size } = this
    // The rivals are the points that dominate the coordinates drawn so far.
    let alive = count
    let weight = 1.0
    let stretch = 1.0
    for (let i = 0; i < size - 1; i++) {
      // Most of the region lies near the origin, so draws are squared, and weighted by that map's slope.
      const draw = draws[sample * size + i]
      const drawn = stretch * draw * draw
      weight *= stretch * 2 * draw
      const earlier = i === 0 ? order : rivals
      let kept = 0
      for (let r = 0; r < alive; r++) {
        const at = earlier[r]
        rivals[kept] = at
        kept += points[at + i] <= drawn ? 1 : 0
      }
      alive = kept
      stretch = 1
      for (let r = 0; r < alive; r++) {
        const at = rivals[r]
        if (lastNonzero[at] === i + 1 && points[at + i + 1] < stretch) stretch = points[at + i + 1]
      }
    }
    return weight * stretch
  }
}

/** Richtmyer's sequence, whose first few points are already spread evenly. Every estimate uses the same ones. */
function richtmyer(count: int, size: int): Reals {
  const draws = reals(count * size)
  let prime = 1
  for (let i = 0; i < size; i++) {
    prime = nextPrime(prime)
    for (let k = 0; k < count; k++) {
      const turns = 0.5 + Math.sqrt(prime) * (k + 1)
      draws[k * size + i] = turns - Math.floor(turns)
    }
  }
  return draws
}

function nextPrime(after: int): int {
  for (let divisor = 2; divisor <= after; divisor++) if ((after + 1) % divisor === 0) return nextPrime(after + 1)
  return after + 1
}
