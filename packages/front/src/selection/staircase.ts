import type { Steps } from '../steps.js'
import { type Contender, REFERENCE } from './contender.js'

/** The exact best subset for two objectives, by dynamic programming along the staircase. */
export function* staircaseSubset<C extends Contender>(
  contenders: readonly C[],
  count: number,
  pinned: Set<C>,
): Steps<C[]> {
  const steps = staircase(contenders, pinned)
  if (steps.length <= count) return steps
  const widths = Float64Array.from(steps, ({ at }) => REFERENCE - at[0])
  const heights = Float64Array.from(steps, ({ at }) => REFERENCE - at[1])
  const cell = (length(widths, heights) / count) ** 2
  // No area is as large as the bonus for a pinned point.
  const bonuses = Float64Array.from(steps, (step) => (pinned.has(step) ? 10 : -step.penalty * cell))

  const stairs = new Stairs(widths, heights, bonuses, count)
  for (let chosen = 1; chosen < count; chosen++) yield stairs.addStep(chosen)
  return stairs.bestPath().map((j) => steps[j])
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

/** The front's length in the measure in which the best points are evenly spaced. */
function length(widths: Float64Array, heights: Float64Array): number {
  let sum = 0
  for (let j = 1; j < widths.length; j++) sum += Math.sqrt((widths[j - 1] - widths[j]) * (heights[j] - heights[j - 1]))
  return sum
}

/** The best areas of so many steps that end at each one, with the links back along their paths. */
class Stairs {
  private areas: Float64Array
  private next: Float64Array
  private readonly links: Int32Array
  private readonly envelope: Int32Array
  private readonly overtakesAt: Float64Array

  constructor(
    private readonly widths: Float64Array,
    private readonly heights: Float64Array,
    private readonly bonuses: Float64Array,
    private readonly count: number,
  ) {
    this.areas = widths.map((width, j) => width * heights[j] + bonuses[j])
    this.next = new Float64Array(widths.length)
    this.links = new Int32Array(count * widths.length)
    this.envelope = new Int32Array(widths.length)
    this.overtakesAt = new Float64Array(widths.length)
  }

  /**
   * From the areas of `chosen` steps, those of one more: next[j] = max over i < j of areas[i] + widths[j] · (heights[j] −
   * heights[i]). Each i is a line in widths[j], so one pass along their upper envelope finds every maximum.
   */
  addStep(chosen: number): void {
    const { areas, next, links, envelope, overtakesAt, widths, heights, bonuses } = this
    const last = areas.length - (this.count - chosen)
    let first = 0
    let end = 0
    next.fill(-Infinity)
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
      links[chosen * areas.length + j] = i
      next[j] = areas[i] + widths[j] * (heights[j] - heights[i]) + bonuses[j]
    }
    this.areas = next
    this.next = areas
  }

  bestPath(): number[] {
    const { areas, links } = this
    const path = [areas.indexOf(areas.reduce((most, area) => Math.max(most, area)))]
    for (let chosen = this.count - 1; chosen > 0; chosen--) path.unshift(links[chosen * areas.length + path[0]])
    return path
  }
}
