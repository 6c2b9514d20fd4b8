import type { ProblemView } from '@majorant/core'
import type { Space } from '@majorant/front/internal'

const SAMPLING = {
  /** Where a bound is missing, a start lies from 10^least to 10^most times the centre's size away from it. */
  reach: { least: -1, most: 1 },
  /** A range of one sign whose ends differ by this factor is also sampled by its logarithm. */
  wideRatio: 100,
}

/**
 * A Latin hypercube over the box, or over a `window`'s share of each range around the centre.
 * An entry that lacks a bound is spread around the centre instead: in every other start
 * by a factor, which suits a quantity whose order is unknown, and in the rest by a distance, which can change its sign.
 */
export function spreadStarts(
  space: Space,
  view: ProblemView,
  centre: ArrayLike<number>,
  count: number,
  window = 1,
): number[][] {
  const strata = (): number[] => space.shuffled(Array.from({ length: count }, (_, k) => (k + space.random()) / count))
  const { least, most } = SAMPLING.reach
  const reaches = strata().map((share) => window * 10 ** (least + (most - least) * share))
  const columns = Array.from(centre, (middle, j) =>
    strata().map((share, k) => {
      const [lower, upper] = [view.lower[j], view.upper[j]]
      const byFactor = k % 2 === 1
      if (upper - lower < Infinity) {
        const isWide = lower * upper > 0 && Math.max(upper / lower, lower / upper) >= SAMPLING.wideRatio
        const isByLog = byFactor && isWide
        const place = isByLog
          ? Math.log(middle / lower) / Math.log(upper / lower)
          : (middle - lower) / (upper - lower) || 0
        const drawn = Math.min(Math.max(place - window / 2, 0), 1 - window) + share * window
        return isByLog ? lower * (upper / lower) ** drawn : lower + drawn * (upper - lower)
      }
      // An entry that has come to rest at 0 says nothing about its size.
      const size = Math.max(Math.abs(middle), Math.abs(view.start[j])) || 1
      if (byFactor && Math.abs(middle) > 1e-6 * size) return middle * (1 + 3 * reaches[k]) ** (2 * share - 1)
      const low = Math.max(lower, middle - 2 * size * reaches[k])
      const high = Math.min(upper, middle + 2 * size * reaches[k])
      return low + share * (high - low)
    }),
  )
  return reaches.map((_, k) => space.clip(columns.map((column) => column[k])))
}
