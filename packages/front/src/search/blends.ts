import { neighbours as nearestOf } from '@majorant/kernels/internal'
import { total } from '../indicators/vectors.js'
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

/** A site has neighbours in more directions the more objectives there are. */
const mostNeighbours = (objectives: number): number => Math.max(6, 2 * (objectives - 2))

/** About `count` blends, most of them in the gaps that could add most hypervolume, and some reaching outward. */
export function blends(sites: readonly Site[], count: number, space: Space): Blend[] {
  const places = sites.map(({ at }) => at)
  const neighbours = nearestOf(places, mostNeighbours(places[0]?.length ?? 0)).map((indices) =>
    indices.map((k) => sites[k]),
  )
  const pairs: { site: Site; other: Site; around: Site[]; gap: number[]; room: number }[] = []
  for (const [k, site] of sites.entries()) {
    for (const other of neighbours[k]) {
      const gap = site.at.map((value, i) => Math.abs(value - other.at[i]))
      pairs.push({ site, other, around: neighbours[k], gap, room: roomIn(gap) })
    }
  }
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
      // Mostly away from the third site, which is how a blend reaches the front's rim.
      const across = third === other ? 0 : 0.7 * space.random() - 0.5
      const reach = along < 0 ? 6 * along : along
      const x = space.clip(mix(site.x, other.x, third.x, reach, across))
      const at = mix(site.at, other.at, third.at, reach, across)
      result.push({ x, at, parent: site, gap, isBetween: reach >= 0 && across >= 0 })
    }
  }
  return result
}

function mix(from: number[], other: number[], third: number[], along: number, across: number): number[] {
  const mixed = from.slice()
  for (let j = 0; j < from.length; j++)
    mixed[j] = from[j] + along * (other[j] - from[j]) + across * (third[j] - from[j])
  return mixed
}

/** In proportion to how many well-placed points fit in a gap. */
function roomIn(gap: readonly number[]): number {
  return gap.length === 2 ? Math.sqrt(gap[0] * gap[1]) : Math.hypot(...gap)
}
