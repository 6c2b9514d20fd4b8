import type { Awaitable } from './awaitable.js'
import type { Backend } from './backend.js'
import type { NamedPoint, PointInput } from './problem.js'
import type { Iterate, ObjectiveValues } from './result.js'

/** One number for each objective, in order or by name. */
export type PerObjective = ArrayLike<number> | Readonly<Record<string, number>>

export interface SolveOptions<X = number[] | NamedPoint, O = ObjectiveValues> {
  readonly backend: Backend
  /** It need not be feasible. Without one, a variable starts midway between its bounds, or as near 0 as they allow. */
  readonly start?: PointInput
  /** Algorithm 1 as published: no scaling, acceleration or second stage. */
  readonly plain?: boolean
  /** Whether to look around a stationary point for a way off a saddle, a kink or a plateau, before stopping. Default true. */
  readonly lookAround?: boolean
  /** The KKT residual to reach; with `plain`, the size of U_k. Default 1e-6. */
  readonly tolerance?: number
  /** Default 1000; with `plain`, 10000. */
  readonly maxIterations?: number
  readonly maxSeconds?: number
  /** No function is called more often than this, finite differences included. The start is always evaluated. */
  readonly maxEvaluations?: number
  /** How many calls of an async function may run at once, as finite differences can. It changes no result. Default 1. */
  readonly concurrency?: number
  /**
   * Values to aim for, in the user's sign. The run minimises the largest shortfall (f_i − goal_i) / weight_i,
   * so one objective may get worse to help another.
   */
  readonly goals?: PerObjective
  /**
   * With goals: how much each objective gives way, |goal| by default. 0 makes its goal a hard limit and Infinity
   * leaves the objective for last. Without goals: the proportions in which each step improves the objectives.
   */
  readonly weights?: PerObjective
  /** Another name for `weights`, which says what they do. Give one of the two. */
  readonly leeway?: PerObjective
  /** An `AbortSignal`. The run ends `aborted`, with its best point. */
  readonly signal?: { readonly aborted: boolean }
  readonly onIteration?: (iterate: Iterate<X, O>) => Awaitable<unknown>
  /** Keep every accepted step in the result. */
  readonly trace?: boolean
}
