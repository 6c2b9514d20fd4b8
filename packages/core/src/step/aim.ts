import type { Point } from '../run/evaluator.js'
import type { Run } from '../run/run.js'

/** A function's part in the largest of (sign · f − reference) / weight, which the loop minimises. */
export interface Target {
  readonly index: number
  /** −1 aims at the function's negative, which is how an equality's violation is reduced. */
  readonly sign: 1 | -1
  /** Without one, each step measures from the present value, so that the function never rises. */
  readonly reference?: number
  /** Without one, the function's present size. */
  readonly weight?: number
}

/** A function that must stay at or below a level. */
export interface Limit {
  readonly index: number
  readonly level: number
}

/** What a run of the loop is after. One loop does every job by being given different aims. */
export interface Aim {
  readonly targets: readonly Target[]
  readonly limits: readonly Limit[]
  /** The functions that must stay at 0. */
  readonly equalities: readonly number[]
  /** A value of the largest target below which nothing is gained. */
  readonly floor?: number
}

/** The problem's own constraints, with nothing to minimise. */
export function feasibleSet({ definition }: Run): Aim {
  const indices = definition.functions.map((_, index) => index)
  const ofKind = (wanted: string): number[] => indices.filter((index) => definition.functions[index].kind === wanted)
  return {
    targets: [],
    limits: ofKind('inequality').map((index) => ({ index, level: 0 })),
    equalities: ofKind('equality'),
  }
}

/** The user's aim: Algorithm 1, with any goals and weights. */
export function preferredAim(run: Run, start: Point): Aim {
  const { goals, weights, plain } = run.settings
  const { limits, equalities } = feasibleSet(run)
  const targets: Target[] = []
  const hardGoals: Limit[] = []
  for (let index = 0; index < run.definition.objectiveCount; index++) {
    const reference = goals?.[index]
    const fallback = goals ? Math.abs(goals[index]) || 1 : undefined
    const weight = weights?.[index] ?? fallback ?? (plain ? 1 : undefined)
    if (weight === 0) hardGoals.push({ index, level: reference ?? start.values[index] })
    else if (weight !== Infinity) targets.push({ index, sign: 1, reference, weight })
    else if (!goals) hardGoals.push({ index, level: start.values[index] })
  }
  return { targets, limits: [...hardGoals, ...limits], equalities }
}

/** The largest violation of an aim's limits and equalities, each divided by its entry of `units`. */
export function violation({ limits, equalities }: Aim, { values }: Point, units: Float64Array): number {
  let largest = 0
  for (const { index, level } of limits) largest = Math.max(largest, (values[index] - level) / units[index])
  for (const index of equalities) largest = Math.max(largest, Math.abs(values[index]) / units[index])
  return largest
}

/** Whether a point meets an aim's limits and equalities. An equality cannot be held closer than its `noise` allows. */
export function isFeasible(
  { sizes }: Run,
  { limits, equalities }: Aim,
  { values }: Point,
  noise: Float64Array,
): boolean {
  return (
    limits.every(({ index, level }) => values[index] - level <= sizes.tolerance[index]) &&
    equalities.every((index) => Math.abs(values[index]) <= Math.max(sizes.tolerance[index], 4 * noise[index]))
  )
}
