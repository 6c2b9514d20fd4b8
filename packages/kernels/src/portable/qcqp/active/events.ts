import { type Integers, type int, integers, type Reals, reals } from '../../platform.js'

/** The first few limits along a step that would join or leave the active set. */
export class Events {
  count: int = 0
  /** The shares of the step at which they do, in increasing order. */
  readonly reaches: Reals
  readonly limits: Integers

  constructor(private readonly capacity: int) {
    this.reaches = reals(capacity + 1)
    this.limits = integers(capacity + 1)
  }

  note(limit: int, reach: number): void {
    const { reaches, limits } = this
    if (!(reach < 1)) return
    let place = this.count
    for (; place > 0 && reach < reaches[place - 1]; place--) {
      reaches[place] = reaches[place - 1]
      limits[place] = limits[place - 1]
    }
    reaches[place] = reach
    limits[place] = limit
    if (this.count < this.capacity) this.count++
  }
}
