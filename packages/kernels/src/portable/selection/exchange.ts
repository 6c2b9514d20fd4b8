import { type Integers, type int, integers, type Reals, reals } from '../platform.js'
import { Members } from './members.js'
import { indexOfLeast, type Points } from './points.js'

/** A slot's gain may be stale, so an offer of this share of it has it weighed again. */
const NEAR_MISS = 0.7

/** A subset for three or more objectives, which is filled greedily and improved by exchanges. */
export class Exchange {
  /** By slot: the contender in it. */
  readonly chosen: Integers
  readonly members: Members
  /** By slot: what its member added when it was last weighed. */
  private readonly gains: Reals
  /** A heap of contenders, by the gains that they last had. Gains only fall as the subset fills, so those are bounds. */
  private readonly queue: Integers
  private readonly bounds: Reals
  private queued: int = 0

  /** A negative penalty pins a contender, once it is in a slot. */
  constructor(
    contenders: Points,
    private readonly penalties: Reals,
    capacity: int,
    reference: number,
  ) {
    this.chosen = integers(capacity)
    this.members = new Members(contenders, capacity, reference)
    this.gains = reals(capacity)
    this.queue = integers(contenders.count)
    this.bounds = reals(contenders.count)
  }

  put(contender: int, slot: int): void {
    this.chosen[slot] = contender
    this.members.put(contender, slot)
  }

  enqueue(contender: int): void {
    this.bounds[contender] = this.gain(contender, -1, 0)
    if (this.bounds[contender] > 0) this.push(contender)
  }

  /** Weighs the head of the queue again, and adds it if it stays ahead. Says whether there is more to do. */
  fill(): boolean {
    const { queue, bounds, members } = this
    if (this.queued === 0 || members.count === this.chosen.length) return false
    const head = this.pop()
    bounds[head] = this.gain(head, -1, 0)
    if (!(bounds[head] > 0)) return true
    if (this.queued > 0 && bounds[queue[0]] > bounds[head]) this.push(head)
    else this.put(head, members.count)
    return true
  }

  /** What a slot's member adds to the others. */
  weigh(slot: int): number {
    const member = this.chosen[slot]
    this.gains[slot] = this.penalties[member] < 0 ? Infinity : this.gain(member, slot, 0)
    return this.gains[slot]
  }

  /** Puts a contender in place of its nearest member or of the least useful one, if that gains. */
  offer(contender: int): void {
    const { gains, members } = this
    const cheapest = indexOfLeast(gains, members.count)
    if (cheapest < 0) return
    for (let attempt = 0; attempt < 2; attempt++) {
      const slot = attempt === 0 ? members.nearest(contender) : cheapest
      const offered = this.gain(contender, slot, NEAR_MISS * gains[slot])
      // Beside its nearest member a contender gains less than in its place.
      if (offered < NEAR_MISS * gains[cheapest] || offered === 0) return
      if (offered < NEAR_MISS * gains[slot] || offered <= this.weigh(slot)) continue
      this.put(contender, slot)
      gains[slot] = offered
      return
    }
  }

  private gain(contender: int, without: int, least: number): number {
    const kept = 1 - Math.max(this.penalties[contender], 0)
    return this.members.contribution(contender, without, least / kept) * kept
  }

  private push(contender: int): void {
    const { queue, bounds } = this
    let place = this.queued++
    for (; place > 0 && bounds[queue[(place - 1) >> 1]] < bounds[contender]; place = (place - 1) >> 1)
      queue[place] = queue[(place - 1) >> 1]
    queue[place] = contender
  }

  private pop(): int {
    const { queue, bounds } = this
    const head = queue[0]
    const last = queue[--this.queued]
    let place = 0
    for (let child = 1; child < this.queued; child = 2 * place + 1) {
      if (child + 1 < this.queued && bounds[queue[child + 1]] > bounds[queue[child]]) child++
      if (bounds[queue[child]] <= bounds[last]) break
      queue[place] = queue[child]
      place = child
    }
    queue[place] = last
    return head
  }
}
