import { unionVolume } from '../indicators/hypervolume.js'

/** With more objectives than this, fractions are estimated. */
const MOST_EXACT = 4
const SAMPLES = 32
/** After this many samples, an estimate that is under half of what is wanted will not get there. */
const EARLY_SAMPLES = 8

/**
 * The fraction of the unit cube that none of `count` packed points dominates. A fraction below `least` may be only a rough
 * one.
 */
export function undominatedFraction(points: Float64Array, count: number, size: number, least: number): number {
  if (size === 3) return sweptFraction(points, count)
  if (size > MOST_EXACT) return estimatedFraction(points, count, size, least)
  const boxes = Array.from({ length: count }, (_, k) =>
    Array.from({ length: size }, (_, i) => 1 - points[k * size + i]),
  )
  return 1 - unionVolume(boxes, size)
}

/** In three dimensions: slab by slab upward, the area that the staircase of the points below leaves bare. */
function sweptFraction(points: Float64Array, count: number): number {
  const order: number[] = []
  for (let k = 0; k < count; k++) {
    let place = k
    for (; place > 0 && points[order[place - 1]] > points[3 * k]; place--) order[place] = order[place - 1]
    order[place] = 3 * k
  }
  let volume = 0
  for (let floor = 0; floor < 1; ) {
    let ceiling = 1
    let depth = 1
    let area = 1
    for (let k = 0; k < count; k++) {
      const first = order[k]
      if (points[first + 2] > floor) ceiling = Math.min(ceiling, points[first + 2])
      else if (points[first + 1] < depth) {
        area -= (1 - points[first]) * (depth - points[first + 1])
        depth = points[first + 1]
      }
    }
    volume += area * (ceiling - floor)
    floor = ceiling
  }
  return volume
}

/**
 * Sequential importance sampling. Each coordinate is drawn from the stretch that the earlier ones leave undominated, and
 * the product of those stretches is an unbiased estimate. Unlike uniform samples, none is wasted on a thin region.
 */
function estimatedFraction(points: Float64Array, count: number, size: number, least: number): number {
  const draws = drawsFor(size)
  const lastNonzero: number[] = []
  for (let k = 0; k < count; k++) {
    let i = size - 1
    while (i > 0 && points[k * size + i] === 0) i--
    lastNonzero.push(i)
  }
  const rivals = lastNonzero.slice()
  let sum = 0
  for (let sample = 0; sample < SAMPLES; sample++) {
    if (sample === EARLY_SAMPLES && sum / sample < least / 2) return sum / sample
    // The rivals are the points that dominate the coordinates drawn so far.
    let alive = count
    for (let k = 0; k < count; k++) rivals[k] = k
    let weight = 1
    let stretch = 1
    for (let i = 0; i < size - 1; i++) {
      // Most of the region lies near the origin, so draws are squared, and weighted by that map's slope.
      const draw = draws[sample * size + i]
      const drawn = stretch * draw * draw
      weight *= stretch * 2 * draw
      stretch = 1
      let kept = 0
      for (let r = 0; r < alive; r++) {
        const k = rivals[r]
        if (points[k * size + i] > drawn) continue
        rivals[kept++] = k
        if (lastNonzero[k] === i + 1) stretch = Math.min(stretch, points[k * size + i + 1])
      }
      alive = kept
    }
    sum += weight * stretch
  }
  return sum / SAMPLES
}

const drawsBySize = new Map<number, Float64Array>()

/** Richtmyer's sequence, whose first few points are already spread evenly. Every estimate uses the same ones. */
function drawsFor(size: number): Float64Array {
  const known = drawsBySize.get(size)
  if (known) return known
  const primes: number[] = []
  for (let n = 2; primes.length < size; n++) if (primes.every((prime) => n % prime !== 0)) primes.push(n)
  const draws = Float64Array.from(
    { length: SAMPLES * size },
    (_, k) => (0.5 + (Math.floor(k / size) + 1) * Math.sqrt(primes[k % size])) % 1,
  )
  drawsBySize.set(size, draws)
  return draws
}
