import { seededRandom } from '@majorant/core/plugin'
import { product, unionVolume } from '../indicators/hypervolume.js'
import { type Contender, REFERENCE } from './contender.js'

/** With more objectives than this, contributions are estimated. */
const MOST_EXACT = 4
const RAYS = 40

/** The hypervolume that a point adds to the members, leaving one of them out. */
export function contribution(at: number[], members: readonly Contender[], without?: Contender): number {
  const corner = farCorner(at, members, without)
  if (!corner) return 0
  const overlaps: number[][] = []
  for (const member of members) {
    if (member === without || !isBelow(member.at, corner)) continue
    overlaps.push(corner.map((limit, i) => limit - Math.max(member.at[i], at[i])))
  }
  const sides = corner.map((limit, i) => limit - at[i])
  if (at.length > MOST_EXACT) return product(sides) * bareShare(sides, overlaps)
  return product(sides) - unionVolume(overlaps, at.length)
}

/**
 * The far corner of a box around the region that only this point dominates; undefined when there is no such region.
 * A member that is worse in just one objective walls the region off in that objective.
 */
function farCorner(at: number[], members: readonly Contender[], without?: Contender): number[] | undefined {
  const corner = at.map(() => REFERENCE)
  for (const member of members) {
    if (member === without) continue
    const other = member.at
    let worseIn = -1
    let worseCount = 0
    for (let i = 0; i < at.length && worseCount < 2; i++) {
      if (other[i] <= at[i]) continue
      worseIn = i
      worseCount++
    }
    if (worseCount === 0) return undefined
    if (worseCount === 1) corner[worseIn] = Math.min(corner[worseIn], other[worseIn])
  }
  return isBelow(at, corner) ? corner : undefined
}

function isBelow(a: number[], b: number[]): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] >= b[i]) return false
  return true
}

/**
 * The share of a box that the overlaps leave bare. The bare region is star-shaped around the near corner, so its share
 * is the mean of reach^m over rays from that corner to the far faces.
 */
function bareShare(sides: number[], overlaps: number[][]): number {
  const size = sides.length
  const offsets = new Float64Array(overlaps.length * size)

  overlaps.forEach((overlap, k) => {
    for (let i = 0; i < size; i++) offsets[k * size + i] = 1 - overlap[i] / sides[i]
  })
  let sum = 0
  for (const slowness of raysFor(size)) {
    let reach = 1
    for (let first = 0; first < offsets.length; first += size) {
      let entry = 0
      for (let i = 0; i < size && entry < reach; i++) {
        const distance = offsets[first + i] * slowness[i]
        if (distance > entry) entry = distance
      }
      if (entry < reach) reach = entry
    }
    sum += reach ** size
  }
  return sum / RAYS
}

const raysBySize = new Map<number, Float64Array[]>()

/** Fixed directions to points spread over the unit cube's far faces, each as the reciprocals of its entries. */
function raysFor(size: number): Float64Array[] {
  const known = raysBySize.get(size)
  if (known) return known
  const random = seededRandom(size)
  const rays = Array.from({ length: RAYS }, (_, k) =>
    Float64Array.from({ length: size }, (_, i) => (i === k % size ? 1 : 1 / (1 - random()))),
  )
  raysBySize.set(size, rays)
  return rays
}
