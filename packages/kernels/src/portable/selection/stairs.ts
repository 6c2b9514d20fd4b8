import { type Integers, type int, integers, type Reals, reals } from '../platform.js'
import type { Points } from './points.js'

/** No area is as large as the bonus for a pinned point. */
const PINNED_BONUS = 10.0

/**
 * The exact best subset of a staircase of two objectives, by dynamic programming. It holds the best areas of so many steps
 * that end at each one, with the links back along their paths.
 */
export class Stairs {
  private readonly widths: Reals
  private readonly heights: Reals
  private readonly bonuses: Reals
  private areas: Reals
  private next: Reals
  private readonly links: Integers
  private readonly envelope: Integers
  private readonly overtakesAt: Reals

  /** The steps go from left to right, and are more than `count`. A negative penalty pins a step. */
  constructor(
    steps: Points,
    penalties: Reals,
    private readonly count: int,
    reference: number,
  ) {
    const length = steps.count
    const widths = reals(length)
    const heights = reals(length)
    const bonuses = reals(length)
    const areas = reals(length)
    // The side of a cell is the front's length, in the measure in which the best points are evenly spaced, over their number.
    let side = 0.0
    for (let j = 0; j < length; j++) {
      widths[j] = reference - steps.values[2 * j]
      heights[j] = reference - steps.values[2 * j + 1]
      if (j > 0) side += Math.sqrt((widths[j - 1] - widths[j]) * (heights[j] - heights[j - 1]))
    }
    side /= count
    for (let j = 0; j < length; j++) {
      bonuses[j] = penalties[j] < 0 ? PINNED_BONUS : -penalties[j] * (side * side)
      areas[j] = widths[j] * heights[j] + bonuses[j]
    }
    this.widths = widths
    this.heights = heights
    this.bonuses = bonuses
    this.areas = areas
    this.next = reals(length)
    this.links = integers(count * (length - count + 1))
    this.envelope = integers(length)
    this.overtakesAt = reals(length)
  }

  /**
   * From the areas of `chosen` steps, those of one more: next[j] = max over i < j of areas[i] + widths[j] · (heights[j] −
   * heights[i]). Each i is a line in widths[j], so one pass along their upper envelope finds every maximum.
   */
  addStep(chosen: int): void {
    const { areas, next, links, envelope, overtakesAt, widths, heights, bonuses } = this
    const last = areas.length - (this.count - chosen)
    let first = 0
    let end = 0
    for (let j = chosen; j <= last; j++) {
      let crossing = Infinity
      for (; end > first; end--) {
        const top = envelope[end - 1]
        crossing = (areas[j - 1] - areas[top]) / (heights[j - 1] - heights[top])
        if (end === first + 1 || crossing < overtakesAt[end - 1]) break
      }
      envelope[end] = j - 1
      overtakesAt[end++] = crossing
      while (first + 1 < end && overtakesAt[first + 1] >= widths[j]) first++
      const i = envelope[first]
      links[this.linkOf(chosen, j)] = i
      next[j] = areas[i] + widths[j] * (heights[j] - heights[i]) + bonuses[j]
    }
    this.areas = next
    this.next = areas
  }

  bestPath(): Integers {
    const { areas, links, count } = this
    const path = integers(count)
    let best = count - 1
    for (let j = count; j < areas.length; j++) if (areas[j] > areas[best]) best = j
    path[count - 1] = best
    for (let chosen = count - 1; chosen > 0; chosen--) path[chosen - 1] = links[this.linkOf(chosen, path[chosen])]
    return path
  }

  /** A step needs `chosen` before it and room for the rest after it, so only those links are kept. */
  private linkOf(chosen: int, j: int): int {
    return chosen * (this.areas.length - this.count) + j
  }
}
