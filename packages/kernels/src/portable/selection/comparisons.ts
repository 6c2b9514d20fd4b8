// Every point against every other, which is most of the arithmetic of a search for a front.
import { filledIntegers, filledReals } from '../arrays.js'
import { type Integers, type int, integers, type Reals, reals } from '../platform.js'
import { indexOfLeast, type Points } from './points.js'

/** For each point, how far the nearest of the others is from being as good in every objective. */
export function novelties(points: Points, others: Points): Reals {
  const least = filledReals(points.count, Infinity)
  for (let k = 0; k < points.count; k++) {
    for (let other = 0; other < others.count; other++) {
      const excess = others.excess(other, points, k)
      if (excess < least[k]) least[k] = excess
    }
  }
  return least
}

/** For each point, the nearest of the others. */
export function nearest(points: Points, others: Points): Integers {
  const found = integers(points.count)
  for (let k = 0; k < points.count; k++) found[k] = others.nearestTo(points, k, others.count)
  return found
}

/** The first `given` points, and then each time the one that is farthest from those before it, up to `count` in all. */
export function farthestFirst(points: Points, count: int, given: int): Integers {
  const chosen = integers(count)
  const closeness = filledReals(points.count, -Infinity)
  for (let turn = 0; turn < count; turn++) {
    chosen[turn] = turn < given ? turn : indexOfLeast(closeness, points.count)
    for (let k = 0; k < points.count; k++)
      closeness[k] = Math.max(closeness[k], -points.squaredDistance(k, points, chosen[turn]))
  }
  return chosen
}

/** For each ray from the origin, the point whose dominated region it enters first. */
export function firstAlongRays(points: Points, rays: Points): Integers {
  const { values, size, count } = points
  const first = filledIntegers(rays.count, -1)
  for (let ray = 0; ray < rays.count; ray++) {
    let least = Infinity
    for (let k = 0; k < count; k++) {
      let reach = -Infinity
      for (let i = 0; i < size && reach < least; i++) {
        const along = values[k * size + i] / rays.values[ray * size + i]
        if (along > reach) reach = along
      }
      if (!(reach < least)) continue
      least = reach
      first[ray] = k
    }
  }
  return first
}

/**
 * For each point, `most` places for the nearest point in each direction, of which the unused hold -1. A point that lies
 * behind a nearer neighbour is passed over.
 */
export function neighbours(points: Points, most: int): Integers {
  const { count } = points
  const found = filledIntegers(count * most, -1)
  const distances = reals(count)
  for (let site = 0; site < count; site++) {
    for (let k = 0; k < count; k++) {
      const distance = points.squaredDistance(k, points, site)
      distances[k] = distance > 0 ? distance : Infinity
    }
    for (let place = 0; place < most; place++) {
      const nearest = indexOfLeast(distances, count)
      if (nearest < 0) break
      found[site * most + place] = nearest
      const margin = 0.5 * distances[nearest]
      for (let k = 0; k < count; k++) {
        if (distances[k] < Infinity && points.squaredDistance(k, points, nearest) + margin < distances[k])
          distances[k] = Infinity
      }
    }
  }
  return found
}
