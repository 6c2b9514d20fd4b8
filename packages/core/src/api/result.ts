import type { NamedPoint } from './problem.js'

/** Why a run stopped. What its point is worth is in `maxViolation`, `stationarity` and `optimality`. */
export type Status =
  | 'converged'
  | 'infeasible'
  | 'unbounded'
  | 'iteration-limit'
  | 'time-limit'
  | 'evaluation-limit'
  | 'aborted'
  | 'stalled'
  | 'invalid-surrogate'
  | 'backend-failure'
  | 'function-error'

/** The form of x in a problem's results. */
export type PointOf<P> = P extends { readonly variables: readonly unknown[] }
  ? NamedPoint
  : 'variables' extends keyof P
    ? NamedPoint | number[]
    : number[]

/** The form of the objective values in a problem's results. */
export type ObjectivesOf<P> = P extends { readonly objectives: infer O } ? ValuesOf<O> : number[]
type ValuesOf<O> = O extends readonly unknown[] ? number[] : Record<keyof O, number>

export type ObjectiveValues = number[] | Record<string, number>

/** One accepted step. */
export interface Iterate<X = number[] | NamedPoint, O = ObjectiveValues> {
  /** Counts from 1. */
  readonly iteration: number
  readonly x: X
  readonly objectives: O
  /** The subproblem's optimal value U_k(x_{k+1}), at most 0. Unless `plain`, it is relative to the objectives' scales. */
  readonly modelDecrease: number
  readonly maxViolation: number
}

export interface ConstraintReport {
  readonly name: string
  /** How far the constraint is past its limit: negative when it has room. Signed for an equality. */
  readonly value: number
  readonly active: boolean
  /**
   * How fast Σ alpha_i f_i falls as the upper limit rises, with alpha scaled to sum 1.
   * It is negative where a linear constraint rests on its `min`.
   */
  readonly multiplier: number
}

export interface Result<X = number[] | NamedPoint, O = ObjectiveValues> {
  readonly status: Status
  /** The status as a sentence, with the numbers behind it. */
  readonly message: string
  readonly x: X
  /** In the user's sign. */
  readonly objectives: O
  /** At the start, once that is within the bounds. */
  readonly initialObjectives: O
  /** 0 at a feasible point. */
  readonly maxViolation: number
  /** The KKT residual of Theorem 4.1, worked out from the true functions. Unless `plain`, it has no units. It is 1
   * if the run ended before it had one. */
  readonly stationarity: number
  /** `global` when the run converged and the problem is known to be convex (Theorem 4.2). `none` unless it converged. */
  readonly optimality: 'global' | 'local' | 'none'
  /** Theorem 4.1's multipliers of the objectives and of `problem.constraints`. Together they sum to 1. */
  readonly multipliers: { readonly alpha: number[]; readonly beta: number[]; readonly allAlphaZero: boolean }
  /** The problem's constraints, then its equalities, then its linear constraints. */
  readonly constraints: ConstraintReport[]
  /** When `infeasible`: the constraints that could not be met together. */
  readonly conflict?: string[]
  readonly warnings: string[]
  /** Accepted steps from the first feasible point on. */
  readonly iterations: number
  /** Steps spent on reaching that point. */
  readonly feasibilitySteps: number
  /** Points at which the functions were evaluated, finite differences included. */
  readonly evaluations: number
  readonly subproblems: number
  readonly qpSolves: number
  readonly backend: string
  readonly seconds: number
  readonly trace?: Iterate<X, O>[]
}
