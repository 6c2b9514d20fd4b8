import { indexOfLeast, squaredDistance, total } from '../indicators/vectors.js'
import { mapInSteps, type Steps } from '../steps.js'
import type { Space } from './space.js'

/** A place on or near the front. */
export interface Site {
  readonly x: number[]
  /** Its objectives, in the archive's normalization. */
  readonly at: number[]
}

/** A combination of neighbouring sites, with the objectives that it would have if the front were flat there. */
export interface Blend extends Site {
  /** The site that it lies nearest. */
  readonly parent: Site
  /** The sides of the box that its parents span. */
  readonly gap: number[]
  /** It lies between its parents rather than beyond them. */
  readonly isBetween: boolean
}

const MOST_NEIGHBOURS = 6

/** About `count` blends, most of them in the gaps that could add most hypervolume, and some reaching outward. */
export function* blends(sites: readonly Site[], count: number, space: Space): Steps<Blend[]> {
  const neighbours = yield* mapInSteps(sites, (site) => neighboursOf(site, sites))
  const pairs = sites.flatMap((site, k) =>
    neighbours[k].map((other) => {
      const gap = site.at.map((value, i) => Math.abs(value - other.at[i]))
      return { site, other, around: neighbours[k], gap, room: roomIn(gap) }
    }),
  )
  const room = total(pairs.map((pair) => pair.room))
  const result: Blend[] = []
  let due = space.random()
  for (const { site, other, around, gap, room: own } of pairs) {
    due += (count * own) / room
    const share = Math.floor(due)
    due -= share
    for (let k = 0; k < share; k++) {
      // Each pair comes up from both sides, so each side covers its own half of the gap, and a little behind itself.
      const along = -0.125 + (0.625 * (k + space.random())) / share
      const third = gap.length > 2 ? space.pick(around) : other
      const across = third === other ? 0 : 0.7 * space.random() - 0.2
      const reach = along < 0 ? 6 * along : along
      const mix = (key: keyof Site): number[] =>
        site[key].map((value, j) => value + reach * (other[key][j] - value) + across * (third[key][j] - value))
      result.push({ x: space.clip(mix('x')), at: mix('at'), parent: site, gap, isBetween: reach >= 0 && across >= 0 })
    }
  }
  return result
}

/** In proportion to how many well-placed points fit in a gap. */
function roomIn(gap: readonly number[]): number {
  return gap.length === 2 ? Math.sqrt(gap[0] * gap[1]) : Math.hypot(...gap)
}

/** The nearest site in each direction: one that lies behind a nearer neighbour is passed over. */
function neighboursOf(site: Site, sites: readonly Site[]): Site[] {
  const distances = sites.map(({ at }) => squaredDistance(at, site.at) || Infinity)
  const neighbours: Site[] = []
  while (neighbours.length < MOST_NEIGHBOURS) {
    const nearest = sites[indexOfLeast(distances, (distance) => distance)]
    if (!nearest) break
    neighbours.push(nearest)
    const own = squaredDistance(nearest.at, site.at)
    for (let k = 0; k < sites.length; k++) {
      if (distances[k] === Infinity) continue
      if (squaredDistance(sites[k].at, nearest.at) + 0.5 * own < distances[k]) distances[k] = Infinity
    }
  }
  return neighbours
}
