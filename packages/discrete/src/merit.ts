import type { PerObjective, ProblemView, SolveOptions } from '@majorant/core'

type Preferences = Pick<SolveOptions, 'goals' | 'weights' | 'leeway'>

/** Values that differ by less than this share are equal but for a local solve's error. */
const TIE = { one: 1e-9, several: 1e-7 }

/**
 * Ranks objective values, as minimised. One objective is its own merit. Several have the largest shortfall
 * (f_i − goal_i) / weight_i, as in `solve`, and the sum of the objectives breaks ties.
 */
export class Merit {
  /** What makes a continuous solve minimise this merit. */
  readonly preferences: Preferences
  private readonly goals: number[]
  private readonly weights: number[]
  private readonly units: number[]
  /** No tie may take the merit above that of a feasible start. */
  private readonly ceiling: number

  /** Without goals, the start's objectives serve, so that a lower merit than the start's is better in all of them. */
  constructor(view: ProblemView, given: Preferences, start: { objectives: readonly number[]; isFeasible: boolean }) {
    const { objectiveNames, signs } = view
    const goals = given.goals && inObjectiveOrder(given.goals, objectiveNames).map((goal, i) => goal * signs[i])
    const isSingle = signs.length === 1
    this.goals = isSingle ? [0] : (goals ?? start.objectives.map((value) => (Number.isFinite(value) ? value : 0)))
    const sizes = this.goals.map((goal) => Math.abs(goal) || 1)
    const leeway = given.leeway ?? given.weights
    const weights = leeway && !isSingle ? inObjectiveOrder(leeway, objectiveNames) : sizes
    const isOrdinary = (weight: number): boolean => weight > 0 && weight < Infinity
    this.weights = weights.map((weight) => (goals || isOrdinary(weight) ? weight : start.isFeasible ? 0 : Infinity))
    this.units = weights.map((weight, i) => (isOrdinary(weight) ? weight : sizes[i]))
    this.preferences = isSingle ? {} : { goals: this.goals.map((goal, i) => goal * signs[i]), weights: this.weights }
    this.ceiling = start.isFeasible ? this.of(start.objectives) : Infinity
  }

  of(objectives: ArrayLike<number>): number {
    const { goals, weights } = this
    let largest = -Infinity
    for (let i = 0; i < goals.length; i++) {
      if (weights[i] > 0 && weights[i] < Infinity) largest = Math.max(largest, (objectives[i] - goals[i]) / weights[i])
    }
    return largest
  }

  /** How far the goals of weight 0, which are hard limits, are missed. */
  violation(objectives: ArrayLike<number>): number {
    const { goals, weights, units } = this
    return goals.reduce(
      (most, goal, i) => (weights[i] > 0 ? most : Math.max(most, (objectives[i] - goal) / units[i])),
      0,
    )
  }

  /** Whether a is better than b by more than a local solve's error. */
  prefers(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
    if (this.goals.length === 1) return a[0] < b[0] - TIE.one * Math.abs(b[0])
    const mine = this.of(a)
    const theirs = this.of(b)
    const tie = TIE.several * Math.max(1, Math.abs(theirs))
    if (mine < theirs - tie) return true
    if (!(mine <= theirs + tie) || mine > Math.max(theirs, this.ceiling)) return false
    // The sum must gain more than a tie can lose, or two points could each be preferred to the other.
    return this.units.reduce((sum, unit, i) => sum + (a[i] - b[i]) / unit, 0) < -10 * tie
  }
}

export function inObjectiveOrder(values: PerObjective, names: readonly string[]): number[] {
  if (typeof values === 'number') return names.map(() => values)
  const isList = Array.isArray(values) || ArrayBuffer.isView(values)
  return names.map((name, i) => (values as Readonly<Record<string, number>>)[isList ? i : name])
}
