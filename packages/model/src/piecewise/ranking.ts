import type { ProblemView, SolveOptions } from '@majorant/core'

/** Values that differ by less than this share are equal. */
const TIE = 1e-9
/** A solve meets a hard limit to within this share. */
const WITHIN_LIMIT = 1e-6

/** Compares feasible points, by their objectives as minimised, in the way that the options ask. */
export class Ranking {
  private readonly goals?: number[]
  private readonly weights?: number[]

  constructor(
    private readonly view: ProblemView,
    { goals, leeway, weights = leeway }: SolveOptions,
  ) {
    this.goals = goals && this.listed(goals).map((goal, i) => view.signs[i] * goal)
    this.weights = weights && this.listed(weights)
  }

  /** Negative if `a` is better, 0 if they tie, and positive if `a` is worse or neither is. */
  compare(a: ArrayLike<number>, b: ArrayLike<number>): number {
    const changes = Array.from(a, (value, i) => order(value, b[i]))
    const dominance = changes.includes(1) ? 1 : Math.min(...changes)
    if (!this.goals) return dominance
    const [ours, theirs] = [this.shortfalls(a), this.shortfalls(b)]
    // Shortfalls are differences, so round-off in them is relative to 1 at least.
    const aimed = Math.abs(ours.aimed - theirs.aimed) <= TIE ? 0 : order(ours.aimed, theirs.aimed)
    return Number(ours.breaksLimit) - Number(theirs.breaksLimit) || aimed || dominance
  }

  /** The options under which another piece looks for a point that beats this one. */
  toBeat(objectives: Float64Array): Pick<SolveOptions, 'goals' | 'leeway' | 'weights'> {
    if (this.goals || objectives.length === 1) return {}
    return {
      goals: Array.from(objectives, (value, i) => this.view.signs[i] * value),
      leeway: this.weights ?? Array.from(objectives, (value) => Math.abs(value) || 1),
      weights: undefined,
    }
  }

  private shortfalls(objectives: ArrayLike<number>): { aimed: number; breaksLimit: boolean } {
    let [aimed, breaksLimit] = [-Infinity, false]
    for (const [i, goal] of (this.goals ?? []).entries()) {
      const weight = this.weights?.[i] ?? (Math.abs(goal) || 1)
      if (weight === 0) breaksLimit ||= objectives[i] - goal > WITHIN_LIMIT * (Math.abs(goal) || 1)
      else if (weight < Infinity && Number.isFinite(goal)) aimed = Math.max(aimed, (objectives[i] - goal) / weight)
    }
    return { aimed, breaksLimit }
  }

  private listed(values: NonNullable<SolveOptions['goals']>): number[] {
    if (typeof values === 'number') return this.view.objectiveNames.map(() => values)
    const isList = Array.isArray(values) || ArrayBuffer.isView(values)
    return isList
      ? Array.from(values as ArrayLike<number>)
      : this.view.objectiveNames.map((name) => (values as Record<string, number>)[name])
  }
}

function order(a: number, b: number): number {
  return a === b || Math.abs(a - b) <= TIE * Math.min(Math.abs(a), Math.abs(b)) ? 0 : a < b ? -1 : 1
}
