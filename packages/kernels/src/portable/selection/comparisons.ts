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

/** For each ray from the origin, the point whose dominated region it enters first. */
export function firstAlongRays(points: Points, rays: Points): Integers {
  const { values, size, count } = points
  const first = integers(rays.count)
  const reaches = reals(count)
  for (let ray = 0; ray < rays.count; ray++) {
    for (let k = 0; k < count; k++) {
      let reach = -Infinity
      for (let i = 0; i < size; i++) reach = Math.max(reach, values[k * size + i] / rays.values[ray * size + i])
      reaches[k] = reach
    }
    first[ray] = indexOfLeast(reaches, count)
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
