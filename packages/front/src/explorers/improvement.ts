import { novelties } from '@majorant/kernels/internal'
import { nearlyCovers } from '../indicators/dominance.js'
import { total } from '../indicators/vectors.js'
import { END_RESOLUTION } from '../search/archive.js'
import { REFERENCE } from '../selection/contender.js'

/** A gain of less than this share of the objectives' ranges is no sign of a better basin. */
export const MARGIN = 1e-3
/** A point this far from all known ones, as a share of the ranges, may lie on a piece of its own. */
const FAR = 0.15

/** By how much in all a rival dominates a point: 0 unless it does. Both are normalised. */
export function gainOver(at: number[], rival: number[]): number {
  return nearlyCovers(rival, at, END_RESOLUTION) ? total(at) - total(rival) : 0
}

/** For each point: positive when it dominates a known one, or is far from them all: farther by `caution`, if given. */
export function improvements(
  points: readonly number[][],
  known: readonly number[][],
  spacing: number,
  caution = 1,
): number[] {
  const distances = novelties(points, known)
  return points.map((at, k) => {
    const distance = distances[k]
    if (distance <= 0) return 0
    if (dominatesAny(at, known)) return 1 + distance
    // Placing points by hypervolume will reach any other, unless it lies beyond the reference point.
    const isOutside = Math.max(...at) > REFERENCE
    return distance - (isOutside ? MARGIN : Math.max(FAR, spacing) * caution)
  })
}

function dominatesAny(at: number[], others: readonly number[][]): boolean {
  for (let k = 0; k < others.length; k++) if (gainOver(others[k], at) > MARGIN) return true
  return false
}
