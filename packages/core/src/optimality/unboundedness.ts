import type { Point } from '../models/local-models.js'
import type { Definition } from '../problem/definition.js'

export const PARAMETERS = {
  /** A variable that grows by this factor is on its way to infinity, and so is a value that falls by its square. */
  endless: 1e20,
  /** Past this growth of x, round-off in the constraints would end a fall that has no end. */
  allDigits: 1e14,
  /** A start near 0 makes any value look like growth, so the variable must also be past what units would explain. */
  huge: 1e12,
  /** A start far out on a tail makes any fall look large, so the fall must also be past what any units would explain. */
  bottom: 1e30,
}

/** Where a run began, with the variables' scales and the functions' sizes there. */
export interface Origin {
  readonly scale: Float64Array
  readonly sizes: Float64Array
}

/** `unbounded` if an objective seems to fall without end; `drifting` if x runs off while the objectives level out. */
export function divergence(
  definition: Definition,
  first: Origin,
  { start, previous, point }: Record<'start' | 'previous' | 'point', Point>,
): 'unbounded' | 'drifting' | undefined {
  const { endless, allDigits, bottom } = PARAMETERS
  const { variable, factor } = largestGrowth(definition, first, point.x, PARAMETERS.huge)
  const isRunningOff = factor > allDigits && point.x[variable] / previous.x[variable] > 1.1
  for (let k = 0; k < definition.objectiveCount; k++) {
    const fall = start.values[k] - point.values[k]
    const size = first.sizes[k] + Math.abs(start.values[k])
    if (fall > Math.max(endless ** 2 * size, bottom)) return 'unbounded'
    if (isRunningOff && fall > 2 * size && previous.values[k] - point.values[k] > 1e-4 * fall) return 'unbounded'
  }
  return isRunningOff && factor > endless ? 'drifting' : undefined
}

/** The variable that has grown most since the start with no bound ahead of it, to `least` or more, and by what factor. */
export function largestGrowth(
  { lower, upper, start }: Definition,
  first: Origin,
  x: Float64Array,
  least = 0,
): { variable: number; factor: number } {
  let variable = 0
  let factor = 0
  for (let j = 0, { length } = x; j < length; j++) {
    if (x[j] > 0 ? upper[j] < Infinity : lower[j] > -Infinity) continue
    const growth = Math.abs(x[j]) / Math.max(0.1 * first.scale[j], Math.abs(start[j]))
    if (!(growth > factor) || Math.abs(x[j]) < least) continue
    variable = j
    factor = growth
  }
  return { variable, factor }
}
