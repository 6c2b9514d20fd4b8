import { exchangeSubset, PINNED, staircaseSubset } from '@majorant/kernels/internal'
import type { Steps } from '../steps.js'
import { type Contender, REFERENCE } from './contender.js'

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
  const useful = contenders.filter((each) => isBelowReference(each.at) || kept.has(each))
  if (useful.length === 0) return []
  const isPlane = useful[0].at.length === 2
  const first = isPlane ? [] : [...new Set([...kept, ...earlier])].slice(0, count)
  const listed = isPlane ? staircase(useful, kept) : [...new Set([...first, ...useful])]
  if (isPlane && listed.length <= count) return listed
  const problem = {
    vectors: listed.map(({ at }) => at),
    penalties: listed.map((each) => (kept.has(each) ? PINNED : each.penalty)),
    count,
    reference: REFERENCE,
  }
  const chosen = yield* isPlane ? staircaseSubset(problem) : exchangeSubset(problem, first.length)
  return chosen.map((index) => listed[index])
}

function isBelowReference(at: readonly number[]): boolean {
  for (let i = 0; i < at.length; i++) if (!(at[i] < REFERENCE)) return false
  return true
}

/** The nondominated contenders from left to right. */
function staircase<C extends Contender>(contenders: readonly C[], pinned: Set<C>): C[] {
  const sorted = contenders.toSorted((a, b) => a.at[0] - b.at[0] || a.at[1] - b.at[1] || a.penalty - b.penalty)
  const steps: C[] = []
  for (const contender of sorted) {
    const last = steps[steps.length - 1]
    if (!last || contender.at[1] < last.at[1]) steps.push(contender)
    else if (pinned.has(contender) && contender.at[1] === last.at[1]) steps[steps.length - 1] = contender
  }
  return steps
}
