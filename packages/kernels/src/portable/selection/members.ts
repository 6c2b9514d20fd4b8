import { copy, type int, type Reals, reals } from '../platform.js'
import { Points } from './points.js'
import { UndominatedFraction } from './undominated-fraction.js'

/** The points of a subset, packed for the many thousands of times that a contender is weighed against them. */
export class Members {
  count: int = 0
  private readonly points: Points
  private readonly corner: Reals
  private readonly fraction: UndominatedFraction

  constructor(
    private readonly contenders: Points,
    capacity: int,
    private readonly reference: number,
  ) {
    this.points = new Points(capacity, contenders.size)
    this.corner = reals(contenders.size)
    this.fraction = new UndominatedFraction(contenders.size, capacity)
  }

  /** Puts a contender in a slot that is taken, or in the first free one. */
  put(contender: int, slot: int): void {
    const { values, size } = this.contenders
    copy(this.points.values, slot * size, values, contender * size, size)
    if (slot === this.count) this.count++
  }

  nearest(contender: int): int {
    return this.points.nearestTo(this.contenders, contender, this.count)
  }

  /** The hypervolume that a contender adds to the members but one. A result below `least` may be only a rough one. */
  contribution(contender: int, without: int, least: number): number {
    const box = this.enclose(contender, without)
    if (box <= least) return box
    const { corner, fraction, count } = this
    const { values, size } = this.points
    const own = this.contenders.values
    const at = contender * size
    let inside = 0
    for (let slot = 0; slot < count; slot++) {
      let beyond = slot === without ? 1 : 0
      for (let i = 0; i < size; i++) beyond += values[slot * size + i] < corner[i] ? 0 : 1
      if (beyond > 0) continue
      for (let i = 0; i < size; i++) {
        fraction.points[inside * size + i] =
          Math.max(values[slot * size + i] - own[at + i], 0) / (corner[i] - own[at + i])
      }
      inside++
    }
    return box * fraction.measure(inside, least / box)
  }

  /**
   * Finds the far corner of a box around the region that only this contender dominates, and returns the box's volume.
   * A member that is worse in just one objective walls the region off in that objective.
   */
  private enclose(contender: int, without: int): number {
    const { corner, count } = this
    const { values, size } = this.points
    const own = this.contenders.values
    const at = contender * size
    corner.fill(this.reference)
    for (let slot = 0; slot < count; slot++) {
      let worseIn = 0
      let worseCount = 0
      for (let i = 0; i < size; i++) {
        const isWorse = values[slot * size + i] > own[at + i] ? 1 : 0
        worseIn += isWorse * i
        worseCount += isWorse
      }
      if (worseCount > 1 || slot === without) continue
      if (worseCount === 0) return 0
      corner[worseIn] = Math.min(corner[worseIn], values[slot * size + worseIn])
    }
    let volume = 1.0
    for (let i = 0; i < size; i++) volume *= Math.max(corner[i] - own[at + i], 0)
    return volume
  }
}
