import { indexOfLeast } from '../indicators/vectors.js'
import { mapInSteps, type Steps } from '../steps.js'
import type { Contender } from './contender.js'
import { Members } from './members.js'

/** A slot's gain may be stale, so an offer of this share of it has it weighed again. */
const NEAR_MISS = 0.7

/** A good subset for three or more objectives: fill it greedily, then offer every other contender a member's place. */
export function* exchangeSubset<C extends Contender>(
  contenders: readonly C[],
  count: number,
  pinned: Set<C>,
  earlier: readonly C[],
): Steps<C[]> {
  const subset = new Subset<C>(contenders[0].at.length, count)
  const { chosen } = subset
  for (const contender of [...new Set([...pinned, ...earlier])].slice(0, count)) subset.add(contender)
  yield* subset.fill(contenders)
  const members = new Set(chosen)
  const gains = yield* mapInSteps(chosen, (member, slot) => (pinned.has(member) ? Infinity : subset.gain(member, slot)))
  yield* mapInSteps(contenders, (contender) => members.has(contender) || subset.trySwap(contender, gains))
  const isUseful = yield* mapInSteps(
    chosen,
    (member, slot) => gains[slot] === Infinity || subset.gain(member, slot) > 0,
  )
  return chosen.filter((_, slot) => isUseful[slot])
}

class Subset<C extends Contender> {
  readonly chosen: C[] = []
  private readonly members: Members

  constructor(
    size: number,
    private readonly capacity: number,
  ) {
    this.members = new Members(size, capacity)
  }

  add(contender: C): void {
    this.chosen.push(contender)
    this.members.put(contender.at)
  }

  gain({ at, penalty }: C, without?: number, least = 0): number {
    return this.members.contribution(at, without, least / (1 - penalty)) * (1 - penalty)
  }

  /** Adds the contender of most gain until the subset is full. Gains only fall, so stale ones are upper bounds. */
  *fill(contenders: readonly C[]): Steps<void> {
    if (this.chosen.length >= this.capacity) return
    const queue = (yield* mapInSteps(contenders, (contender) => ({ contender, bound: this.gain(contender) })))
      .filter(({ bound }) => bound > 0)
      .sort((a, b) => a.bound - b.bound)
    for (let best = queue.pop(); best && this.chosen.length < this.capacity; best = queue.pop()) {
      yield
      const bound = this.gain(best.contender)
      if (bound <= 0) continue
      let place = queue.length
      while (place > 0 && queue[place - 1].bound > bound) place--
      if (place === queue.length) this.add(best.contender)
      else queue.splice(place, 0, { contender: best.contender, bound })
    }
  }

  /** Puts a contender in place of its nearest member or of the least useful one, if that gains. */
  trySwap(contender: C, gains: number[]): void {
    const cheapest = indexOfLeast(gains, (value) => value)
    if (cheapest < 0) return
    for (const slot of [this.members.nearest(contender.at), cheapest]) {
      const offered = this.gain(contender, slot, NEAR_MISS * gains[slot])
      // Beside its nearest member a contender gains less than in its place.
      if (offered < NEAR_MISS * gains[cheapest] || offered === 0) return
      if (offered < NEAR_MISS * gains[slot]) continue
      gains[slot] = this.gain(this.chosen[slot], slot)
      if (offered <= gains[slot]) continue
      this.chosen[slot] = contender
      this.members.put(contender.at, slot)
      gains[slot] = offered
      return
    }
  }
}
