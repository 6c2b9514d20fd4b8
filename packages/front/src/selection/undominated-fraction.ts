import { seededRandom } from '@majorant/core/plugin'
import { unionVolume } from '../indicators/hypervolume.js'

/** With more objectives than this, shares are estimated. */
const MOST_EXACT = 4
const RAYS = 40
/** After this many rays, an estimate that is under half of what is wanted will not get there. */
const EARLY_RAYS = 10

/**
 * The share of the unit cube that none of `count` packed points dominates. A share below `least` may be only a rough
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

/** The bare region is star-shaped around the origin, so its share is the mean of reach^size over rays to the far faces. */
function estimatedFraction(points: Float64Array, count: number, size: number, least: number): number {
  const slowness = raysFor(size)
  let sum = 0
  for (let ray = 0; ray < RAYS; ray++) {
    if (ray === EARLY_RAYS && sum / ray < least / 2) return sum / ray
    let reach = 1
    for (let first = 0; first < count * size; first += size) {
      let entry = 0
      for (let i = 0; i < size && entry < reach; i++) {
        const distance = points[first + i] * slowness[ray * size + i]
        if (distance > entry) entry = distance
      }
      if (entry < reach) reach = entry
    }
    sum += reach ** size
  }
  return sum / RAYS
}

const raysBySize = new Map<number, Float64Array>()

/** Fixed directions to points spread over the unit cube's far faces, each as the reciprocals of its entries. */
function raysFor(size: number): Float64Array {
  const known = raysBySize.get(size)
  if (known) return known
  const random = seededRandom(size)
  const rays = Float64Array.from({ length: RAYS * size }, (_, k) =>
    k % size === Math.floor(k / size) % size ? 1 : 1 / (1 - random()),
  )
  raysBySize.set(size, rays)
  return rays
}
