import type { LocalModels, Point } from '../models/local-models.js'
import type { Definition } from '../problem/definition.js'
import type { Settings } from '../problem/settings.js'

/** A function's part in the largest of (sign · f − reference) / weight, which the loop minimises. */
export interface MinimaxTerm {
  readonly index: number
  /** −1 stands for the function's negative, which is how an equality's violation is reduced. */
  readonly sign: 1 | -1
  /** Without one, each step measures from the present value, so that the function never rises. */
  readonly reference?: number
  /** Without one, the function's present unit. */
  readonly weight?: number
}

/** A function that must stay at or below a level. */
export interface UpperBound {
  readonly index: number
  readonly level: number
}

export interface FeasibleSet {
  readonly inequalities: readonly UpperBound[]
  /** The functions that must stay at 0. */
  readonly equalities: readonly number[]
}

/** Minimise the largest term over a feasible set. One loop does every job by being given different ones. */
export interface Scalarization extends FeasibleSet {
  readonly terms: readonly MinimaxTerm[]
  /** A value of the largest term below which nothing is gained. */
  readonly floor?: number
}

/** The problem's own constraints. */
export function feasibleSet({ functions }: Definition): FeasibleSet {
  const set = { inequalities: [] as UpperBound[], equalities: [] as number[] }
  for (let index = 0; index < functions.length; index++) {
    const { kind } = functions[index]
    if (kind === 'inequality') set.inequalities.push({ index, level: 0 })
    else if (kind === 'equality') set.equalities.push(index)
  }
  return set
}

/** The constraints of a set that belong to the paper's set C. */
export function linearPart({ functions }: Definition, { inequalities, equalities }: FeasibleSet): FeasibleSet {
  return {
    inequalities: inequalities.filter(({ index }) => functions[index].isLinear),
    equalities: equalities.filter((index) => functions[index].isLinear),
  }
}

/** The user's problem, with any goals and weights. */
export function preferredScalarization(
  definition: Definition,
  { goals, weights }: Settings,
  start: Point,
): Scalarization {
  const { inequalities, equalities } = feasibleSet(definition)
  const terms: MinimaxTerm[] = []
  const hardGoals: UpperBound[] = []
  for (let index = 0; index < definition.objectiveCount; index++) {
    const reference = goals?.[index]
    const weight = weights?.[index] ?? (goals && (Math.abs(goals[index]) || 1))
    if (weight === 0) hardGoals.push({ index, level: reference ?? start.values[index] })
    else if (weight !== Infinity) terms.push({ index, sign: 1, reference, weight })
    else if (!goals) hardGoals.push({ index, level: start.values[index] })
  }
  return { terms, inequalities: hardGoals.concat(inequalities), equalities }
}

/** How far a point is from a set, with each function divided by its entry of `units`: the largest part, and the 2-norm. */
export function violation(set: FeasibleSet, { values }: Point, units: Float64Array): { largest: number; norm: number } {
  const { inequalities, equalities } = set
  let largest = 0
  let squares = 0
  for (let k = 0, count = inequalities.length; k < count + equalities.length; k++) {
    const index = k < count ? inequalities[k].index : equalities[k - count]
    const miss = k < count ? Math.max(values[index] - inequalities[k].level, 0) : Math.abs(values[index])
    const part = miss / units[index]
    largest = Math.max(largest, part)
    squares += part * part
  }
  return { largest, norm: Math.sqrt(squares) }
}

/** Whether a point is in a set. An equality cannot be held closer than its `noise` allows. */
export function isFeasible(
  set: FeasibleSet,
  { values }: Point,
  { tolerances, noise }: Pick<LocalModels, 'tolerances' | 'noise'>,
): boolean {
  return (
    set.inequalities.every(({ index, level }) => values[index] - level <= tolerances[index]) &&
    set.equalities.every((index) => Math.abs(values[index]) <= Math.max(tolerances[index], 4 * noise[index]))
  )
}
