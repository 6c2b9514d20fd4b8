import { type Contender, REFERENCE } from './contender.js'

/** The exact best subset for two objectives, by dynamic programming along the staircase. */
export function staircaseSubset<C extends Contender>(contenders: readonly C[], count: number, pinned: Set<C>): C[] {
  const steps = staircase(contenders, pinned)
  if (steps.length <= count) return steps
  const widths = Float64Array.from(steps, ({ at }) => REFERENCE - at[0])
  const heights = Float64Array.from(steps, ({ at }) => REFERENCE - at[1])
  const cell = (length(widths, heights) / count) ** 2
  // No area is as large as the bonus for a pinned point.
  const bonuses = Float64Array.from(steps, (step) => (pinned.has(step) ? 10 : -step.handicap * cell))

  let areas: Float64Array = widths.map((width, j) => width * heights[j] + bonuses[j])
  const links: Int32Array[] = []
  for (let chosen = 1; chosen < count; chosen++) {
    links.push(new Int32Array(steps.length))
    areas = addStep(areas, chosen, { widths, heights, bonuses }, links[chosen - 1])
  }
  const path = [areas.indexOf(areas.reduce((most, area) => Math.max(most, area)))]
  for (const link of links.reverse()) path.push(link[path[path.length - 1]])
  return path.reverse().map((j) => steps[j])
}

/** The nondominated contenders from left to right. */
function staircase<C extends Contender>(contenders: readonly C[], pinned: Set<C>): C[] {
  const sorted = contenders.toSorted((a, b) => a.at[0] - b.at[0] || a.at[1] - b.at[1] || a.handicap - b.handicap)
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

/**
 * From the best areas of `chosen` steps that end at each i, those of one more step:
 * next[j] = max over i < j of areas[i] + widths[j] · (heights[j] − heights[i]).
 * Each i is a line in widths[j], so one pass along their upper envelope finds every maximum.
 */
function addStep(
  areas: Float64Array,
  chosen: number,
  { widths, heights, bonuses }: Record<'widths' | 'heights' | 'bonuses', Float64Array>,
  link: Int32Array,
): Float64Array {
  const next = new Float64Array(areas.length).fill(-Infinity)
  const envelope = new Int32Array(areas.length)
  const overtakesAt = new Float64Array(areas.length)
  let first = 0
  let end = 0
  for (let j = chosen; j < areas.length; j++) {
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
    link[j] = i
    next[j] = areas[i] + widths[j] * (heights[j] - heights[i]) + bonuses[j]
  }
  return next
}
