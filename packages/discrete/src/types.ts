import type { NamedPoint, ObjectiveValues, Result, SolveOptions } from '@majorant/core'

export interface DiscreteOptions<X = number[] | NamedPoint, O = ObjectiveValues> extends SolveOptions<X, O> {
  /** The most relaxed problems that branch and bound may solve. Default 10,000 for a convex problem, otherwise 1000. */
  readonly maxNodes?: number
}

export interface DiscreteResult<X = number[] | NamedPoint, O = ObjectiveValues> extends Result<X, O> {
  /** The relaxed problems that branch and bound solved. */
  readonly nodes: number
  /** For one objective, where that is proved: no allowed point is better by more than this share of its value. */
  readonly gap?: number
}
