import { type Integers, type int, integers, lowestBit, marksBetween, type Reals, reals } from '../platform.js'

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
  /** Both by a point's place in `points`. */
  private readonly lastNonzero: Integers
  private readonly sums: Reals
  private readonly draws: Reals
  /** By sample. */
  private readonly drawn: Reals = reals(SAMPLES)
  private readonly stretches: Reals = reals(SAMPLES)
  private readonly weights: Reals = reals(SAMPLES)

  constructor(
    private readonly size: int,
    capacity: int,
  ) {
    this.points = reals(capacity * size)
    this.order = integers(capacity)
    this.rivals = integers(capacity)
    this.lastNonzero = integers(capacity * size)
    this.sums = reals(capacity * size)
    this.draws = richtmyer(size > MOST_EXACT ? SAMPLES : 0, size)
  }

  /** For the first `count` points. A fraction below `least` may be only a rough one. */
  measure(count: int, least: number): number {
    const { points, order, size } = this
    for (let k = 0; k < count; k++) order[k] = size * k
    const kept = size > 3 ? this.dropDominated(count) : count
    if (size > MOST_EXACT) return this.estimate(kept, least)
    for (let k = 1; k < kept; k++) {
      const at = order[k]
      let place = k
      for (; place > 0 && points[order[place - 1]] > points[at]; place--) order[place] = order[place - 1]
      order[place] = at
    }
    return size === 3 ? this.sweep3(order, kept) : this.sweep4(kept)
  }

  /**
   * Within the cube most points lie behind others. The one of least sum does not, so it is kept and sifts the rest, again
   * and again. Returns how many are left at the front of `order`.
   */
  private dropDominated(count: int): int {
    const { points, order, sums, size } = this
    for (let at = 0; at < count * size; at += size) {
      let sum = 0.0
      for (let i = 0; i < size; i++) sum += points[at + i]
      sums[at] = sum
    }
    let left = count
    for (let kept = 0; kept < left; kept++) {
      let best = kept
      for (let k = kept + 1; k < left; k++) if (sums[order[k]] < sums[order[best]]) best = k
      const sieve = order[best]
      order[best] = order[kept]
      order[kept] = sieve
      let next = kept + 1
      for (let k = next; k < left; k++) {
        const at = order[k]
        let isBetter = 0
        for (let i = 0; i < size; i++) isBetter |= points[at + i] < points[sieve + i] ? 1 : 0
        order[next] = at
        next += isBetter
      }
      left = next
    }
    return left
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
      while (i > 0 && points[order[k] + i] === 0) i--
      lastNonzero[order[k]] = i
    }
    const early = this.addWeights(0.0, 0, EARLY_SAMPLES, count)
    if (early / EARLY_SAMPLES < least / 2) return early / EARLY_SAMPLES
    return this.addWeights(early, EARLY_SAMPLES, SAMPLES - EARLY_SAMPLES, count) / SAMPLES
  }

  /** Adds the weights of some samples to `sum`. They are drawn side by side, each as one bit of an integer. */
  private addWeights(sum: number, first: int, length: int, count: int): number {
    const { points, order, rivals, lastNonzero, draws, drawn, stretches, weights, size } = this
    // By point: the samples in which it dominates the coordinates drawn so far.
    for (let k = 0; k < count; k++) rivals[k] = (1 << length) - 1
    weights.fill(1)
    stretches.fill(1)
    for (let i = 0; i < size - 1; i++) {
      for (let s = 0; s < length; s++) {
        // Most of the region lies near the origin, so draws are squared, and weighted by that map's slope.
        const draw = draws[(first + s) * size + i]
        drawn[s] = stretches[s] * draw * draw
        weights[s] *= stretches[s] * 2 * draw
        stretches[s] = 1
      }
      for (let k = 0; k < count; k++) {
        const at = order[k]
        if (lastNonzero[at] <= i) continue
        if (points[at + i] > 0) rivals[k] &= ~marksBetween(drawn, 0, length, -Infinity, points[at + i])
        if (lastNonzero[at] > i + 1) continue
        const wall = points[at + i + 1]
        for (let cut = rivals[k] & marksBetween(stretches, 0, length, wall, Infinity); cut !== 0; cut &= cut - 1)
          stretches[lowestBit(cut)] = wall
      }
    }
    let total = sum
    for (let s = 0; s < length; s++) total += weights[s] * stretches[s]
    return total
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
