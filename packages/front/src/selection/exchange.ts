import { indexOfLeast } from '../indicators/vectors.js'
import type { Contender } from './contender.js'
import { Members } from './members.js'

/** A seat's worth may be stale, so an offer of this share of it has it weighed again. */
const NEAR_MISS = 0.7

/** A good subset for three or more objectives: fill it greedily, then offer every other contender a member's place. */
export function exchangeSubset<C extends Contender>(
  contenders: readonly C[],
  count: number,
  pinned: Set<C>,
  earlier: readonly C[],
): C[] {
  const subset = new Subset<C>(contenders[0].at.length, count)
  const { seated } = subset
  for (const contender of [...new Set([...pinned, ...earlier])].slice(0, count)) subset.add(contender)
  subset.fill(contenders)
  const chosen = new Set(seated)
  const worths = seated.map((member, seat) => (pinned.has(member) ? Infinity : subset.worth(member, seat)))
  for (const contender of contenders) if (!chosen.has(contender)) subset.offer(contender, worths)
  return seated.filter((member, seat) => worths[seat] === Infinity || subset.worth(member, seat) > 0)
}

class Subset<C extends Contender> {
  readonly seated: C[] = []
  private readonly members: Members

  constructor(
    size: number,
    private readonly capacity: number,
  ) {
    this.members = new Members(size, capacity)
  }

  add(contender: C): void {
    this.seated.push(contender)
    this.members.seat(contender.at)
  }

  worth({ at, handicap }: C, without?: number, least = 0): number {
    return this.members.contribution(at, without, least / (1 - handicap)) * (1 - handicap)
  }

  /** Adds the contender of most worth until the subset is full. Worths only fall, so stale ones are upper bounds. */
  fill(contenders: readonly C[]): void {
    if (this.seated.length >= this.capacity) return
    const queue = contenders
      .map((contender) => ({ contender, bound: this.worth(contender) }))
      .filter(({ bound }) => bound > 0)
      .sort((a, b) => a.bound - b.bound)
    for (let best = queue.pop(); best && this.seated.length < this.capacity; best = queue.pop()) {
      const bound = this.worth(best.contender)
      if (bound <= 0) continue
      let place = queue.length
      while (place > 0 && queue[place - 1].bound > bound) place--
      if (place === queue.length) this.add(best.contender)
      else queue.splice(place, 0, { contender: best.contender, bound })
    }
  }

  /** Seats a contender in place of its nearest member or of the least useful one, if that gains. */
  offer(contender: C, worths: number[]): void {
    const cheapest = indexOfLeast(worths, (value) => value)
    if (cheapest < 0) return
    for (const seat of [this.members.nearest(contender.at), cheapest]) {
      const offered = this.worth(contender, seat, NEAR_MISS * worths[seat])
      // Beside its nearest member a contender is worth less than in its place.
      if (offered < NEAR_MISS * worths[cheapest] || offered === 0) return
      if (offered < NEAR_MISS * worths[seat]) continue
      worths[seat] = this.worth(this.seated[seat], seat)
      if (offered <= worths[seat]) continue
      this.seated[seat] = contender
      this.members.seat(contender.at, seat)
      worths[seat] = offered
      return
    }
  }
}
