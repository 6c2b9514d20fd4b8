import { type Integers, type int, integers, lowestBit, marksBetween, type Reals, reals } from '../platform.js'
import { Points } from './points.js'
import { UndominatedFraction } from './undominated-fraction.js'

/** Members are compared with a contender this many at a time, each as one bit of an integer. */
const WORD: int = 30

/** The points of a subset, packed for the many thousands of times that a contender is weighed against them. */
export class Members {
  count: int = 0
  private readonly points: Points
  /** The same by objective, each `capacity` long, and a spare entry. */
  private readonly columns: Reals
  private readonly corner: Reals
  private readonly fraction: UndominatedFraction
  /** By objective: the members that are worse in it. */
  private readonly worse: Integers

  constructor(
    private readonly contenders: Points,
    private readonly capacity: int,
    private readonly reference: number,
  ) {
    this.points = new Points(capacity, contenders.size)
    this.columns = reals(capacity * contenders.size + 1)
    this.corner = reals(contenders.size)
    this.worse = integers(contenders.size)
    this.fraction = new UndominatedFraction(contenders.size, capacity)
  }

  /** Puts a contender in a slot that is taken, or in the first free one. */
  put(contender: int, slot: int): void {
    const { values, size } = this.contenders
    for (let i = 0; i < size; i++) {
      this.points.values[slot * size + i] = values[contender * size + i]
      this.columns[i * this.capacity + slot] = values[contender * size + i]
    }
    if (slot === this.count) this.count++
  }

  nearest(contender: int): int {
    return this.points.nearestTo(this.contenders, contender, this.count)
  }

  /** The hypervolume that a contender adds to the members but one. A result below `least` may be only a rough one. */
  contribution(contender: int, without: int, least: number): number {
    const box = this.enclose(contender, without)
    if (box <= least) return box
    const { corner, fraction, count, columns, capacity } = this
    const { values, size } = this.points
    const own = this.contenders.values
    const at = contender * size
    let inside = 0
    for (let first = 0; first < count; first += WORD) {
      const length = count - first < WORD ? count - first : WORD
      let within = slotsOf(first, length, without)
      for (let i = 0; i < size && within !== 0; i++)
        within &= marksBetween(columns, i * capacity + first, length, -Infinity, corner[i])
      for (; within !== 0; within &= within - 1) {
        const from = (first + lowestBit(within)) * size
        for (let i = 0; i < size; i++) {
          // The positive part, without a branch.
          const behind = values[from + i] - own[at + i]
          fraction.points[inside * size + i] = (behind + Math.abs(behind)) / (2 * (corner[i] - own[at + i]))
        }
        inside++
      }
    }
    return box * fraction.measure(inside, least / box)
  }

  /**
   * Finds the far corner of a box around the region that only this contender dominates, and returns the box's volume.
   * A member that is worse in just one objective walls the region off in that objective.
   */
  private enclose(contender: int, without: int): number {
    const { corner, count, columns, capacity, worse } = this
    const { values, size } = this.contenders
    const at = contender * size
    for (let i = 0; i < size; i++) corner[i] = this.reference
    for (let first = 0; first < count; first += WORD) {
      const length = count - first < WORD ? count - first : WORD
      const slots = slotsOf(first, length, without)
      let once = 0
      let twice = 0
      for (let i = 0; i < size; i++) {
        worse[i] = marksBetween(columns, i * capacity + first, length, values[at + i], Infinity)
        twice |= once & worse[i]
        once |= worse[i]
      }
      if ((slots & ~once) !== 0) return 0
      for (let i = 0; i < size; i++) {
        for (let walls = worse[i] & slots & ~twice; walls !== 0; walls &= walls - 1) {
          const wall = columns[i * capacity + first + lowestBit(walls)]
          if (wall < corner[i]) corner[i] = wall
        }
      }
    }
    let volume = 1.0
    for (let i = 0; i < size; i++) volume *= Math.max(corner[i] - values[at + i], 0)
    return volume
  }
}

/** A bit for each of `length` slots from the `first` on, but one. */
function slotsOf(first: int, length: int, without: int): int {
  const all = (1 << length) - 1
  return without >= first && without < first + length ? all & ~(1 << (without - first)) : all
}
