import type { Steps } from '../steps.js'
import { type Contender, REFERENCE } from './contender.js'
import { exchangeSubset } from './exchange.js'
import { staircaseSubset } from './staircase.js'

/**
 * At most `count` contenders with the most hypervolume. `pinned` ones are always chosen, if there is room.
 * `earlier` is a good choice to improve on.
 */
export function* selectSubset<C extends Contender>(
  contenders: readonly C[],
  count: number,
  pinned: readonly C[],
  earlier: readonly C[],
): Steps<C[]> {
  const kept = new Set(pinned.length <= count ? pinned : [])
  const useful = contenders.filter((each) => kept.has(each) || each.at.every((value) => value < REFERENCE))
  if (useful.length === 0) return []
  return yield* useful[0].at.length === 2
    ? staircaseSubset(useful, count, kept)
    : exchangeSubset(useful, count, kept, earlier)
}
