import type { NamedPoint, ObjectiveValues, Result } from '@majorant/core'
import type { DiscreteOptions } from '@majorant/discrete'
import type { Executor } from '@majorant/front'

/** The limits of time and evaluations are for all the starts together, and the other options are for each. */
export interface MultistartOptions<X = number[] | NamedPoint, O = ObjectiveValues> extends DiscreteOptions<X, O> {
  /** How many, counting the given start, which is the first. */
  readonly starts: number
  /** Default 1. */
  readonly seed?: number
  /** Runs the solves elsewhere, such as on worker threads. The result does not depend on it. */
  readonly executor?: Executor
}

export interface LocalOptimum<X = number[] | NamedPoint, O = ObjectiveValues> {
  readonly x: X
  readonly objectives: O
  /** How many starts converged to it. */
  readonly count: number
}

/** The result of the best start, but for `evaluations` and `seconds`, which cover them all. */
export interface MultistartResult<X = number[] | NamedPoint, O = ObjectiveValues> extends Result<X, O> {
  /** How many were made. A limit can leave some out. */
  readonly starts: number
  readonly seed: number
  /** The distinct points at which solves converged, the best first. */
  readonly optima: LocalOptimum<X, O>[]
}
