import type { SubproblemMultipliers } from '../api/backend.js'
import { pool } from '../linalg/vector-pool.js'
import type { LocalModels } from '../models/local-models.js'
import { Step } from '../models/model.js'
import { marginOf } from './constraint-rows.js'
import type { Row } from './rows.js'
import type { Scalarization, UpperBound } from './scalarization.js'

const PARAMETERS = {
  /** A step seldom runs straight at a constraint. One is far if this share of the step would not reach it even so. */
  share: 0.3,
  /** With fewer variables, a row costs less than the risk of a second subproblem. */
  leastSize: 16,
  /** With a smaller share of the rows, too little is saved. A sparse backend would also meet a new pattern at each step. */
  leastFar: 0.2,
}

/**
 * The inequalities that a step of some `length`, in typical sizes, can do without, and the others. A step that solves the
 * subproblem without the far ones and `clears` them solves the whole, since it is convex.
 */
export function screen(
  { inequalities, equalities, terms }: Scalarization,
  { models, point, slopes, scale }: LocalModels,
  length: number,
  multipliers: Float64Array,
): { near: UpperBound[]; far: UpperBound[] } | undefined {
  if (scale.length < PARAMETERS.leastSize) return undefined
  const sets = { near: [] as UpperBound[], far: [] as UpperBound[] }
  for (let k = 0; k < inequalities.length; k++) {
    const { index, level } = inequalities[k]
    const isFar =
      multipliers[index] === 0 &&
      level - point.values[index] > PARAMETERS.share * length * slopes[index] &&
      models[index].gradient instanceof Float64Array &&
      !models[index].maxima
    ;(isFar ? sets.far : sets.near).push(inequalities[k])
  }
  const rows = terms.length + inequalities.length + equalities.length
  return sets.far.length > PARAMETERS.leastFar * rows ? sets : undefined
}

/** Whether some inequalities' models hold at x. */
export function clears(far: readonly UpperBound[], local: LocalModels, x: Float64Array): boolean {
  const step = new Step(pool.difference(x, local.point.x), local.scale)
  for (let k = 0; k < far.length; k++) {
    const { index, level } = far[k]
    if (!(step.modelValue(local.models[index], level) + marginOf(local, index) <= 0)) return false
  }
  return true
}

/** The multipliers of a subproblem with the constraints `from`, for one that has left out others. */
export function realigned(
  multipliers: SubproblemMultipliers,
  from: readonly Row[],
  to: readonly Row[],
): SubproblemMultipliers {
  if (from.length === to.length && from.every(({ index }, k) => index === to[k].index)) return multipliers
  const byFunction: number[] = []
  for (let k = 0; k < from.length; k++) if (!from[k].isPiece) byFunction[from[k].index] = multipliers.constraints[k]
  const constraints = new Float64Array(to.length)
  // The pieces of kinks come last.
  for (let k = 0; k < to.length; k++)
    constraints[k] =
      (to[k].isPiece ? multipliers.constraints[k + from.length - to.length] : byFunction[to[k].index]) ?? 0
  return { ...multipliers, constraints }
}
