import { indexOfLeast, squaredDistance } from '../indicators/vectors.js'
import type { Contender } from './contender.js'
import { contribution } from './contribution.js'

/** A good subset for three or more objectives: fill it greedily, then offer every other contender a member's place. */
export function exchangeSubset<C extends Contender>(
  contenders: readonly C[],
  count: number,
  pinned: Set<C>,
  earlier: readonly C[],
): C[] {
  const members = [...new Set([...pinned, ...earlier])].slice(0, count)
  fill(members, contenders, count)
  const seated = new Set(members)
  const worths = members.map((member) => (pinned.has(member) ? Infinity : worth(member, members, member)))
  for (const contender of contenders) if (!seated.has(contender)) offer(contender, members, worths)
  return members.filter((member, seat) => worths[seat] === Infinity || worth(member, members, member) > 0)
}

function worth(contender: Contender, members: readonly Contender[], without?: Contender): number {
  return contribution(contender.at, members, without) * (1 - contender.handicap)
}

/** Adds the contender of most worth until the subset is full. Worths only fall, so stale ones are upper bounds. */
function fill<C extends Contender>(members: C[], contenders: readonly C[], count: number): void {
  if (members.length >= count) return
  const queue = contenders
    .map((contender) => ({ contender, bound: worth(contender, members) }))
    .filter(({ bound }) => bound > 0)
    .sort((a, b) => a.bound - b.bound)
  for (let best = queue.pop(); best && members.length < count; best = queue.pop()) {
    const bound = worth(best.contender, members)
    if (bound <= 0) continue
    let place = queue.length
    while (place > 0 && queue[place - 1].bound > bound) place--
    if (place === queue.length) members.push(best.contender)
    else queue.splice(place, 0, { contender: best.contender, bound })
  }
}

/** Seats a contender in place of its nearest member or of the least useful one, if that gains. `worths` may be stale. */
function offer<C extends Contender>(contender: C, members: C[], worths: number[]): void {
  const nearest = indexOfLeast(members, ({ at }) => squaredDistance(at, contender.at))
  for (const seat of [nearest, indexOfLeast(worths, (value) => value)]) {
    if (seat < 0) return
    const offered = worth(contender, members, members[seat])
    if (offered === 0) return
    if (offered < 0.7 * worths[seat]) continue
    worths[seat] = worth(members[seat], members, members[seat])
    if (offered <= worths[seat]) continue
    members[seat] = contender
    worths[seat] = offered
    return
  }
}
