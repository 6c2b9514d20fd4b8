import type { Affine, Quadratic } from '../linalg/quadratic.js'
import type { SparseSymmetric } from '../linalg/sparse-symmetric.js'
import type { Awaitable } from './awaitable.js'

/**
 * One step's convex problem, in the step d:
 *
 *     minimise    t
 *     subject to  objectives[i](d) ≤ t,  constraints[j](d) ≤ 0,  equalities[k](d) = 0,  lower ≤ d ≤ upper.
 *
 * Rows may repeat or depend on each other, bounds may be infinite or equal, and d = 0 need not be feasible.
 * Dense vectors and matrices have the full size. The arrays are valid until `solve` settles, and must not be changed.
 */
export interface Subproblem {
  readonly size: number
  /** At least one. */
  readonly objectives: readonly Quadratic[]
  /** Linear inequalities are the rows without curvature. Distant ones may be left out of a step. */
  readonly constraints: readonly Quadratic[]
  readonly equalities: readonly Affine[]
  readonly lower: Float64Array
  readonly upper: Float64Array
  /**
   * Only for a backend that declares `indefiniteCurvature`: a matrix W, with dᵀ W d / 2 added to t. It is the part of
   * the Lagrangian's Hessian that convex rows cannot carry. Where it leaves the problem nonconvex along the equalities
   * and the active limits, the backend adds a multiple of the identity, and reports that as `convexification`.
   */
  readonly indefinite?: SparseSymmetric
}

/** At a solution, the rows' gradients times their multipliers, plus `bounds`, add up to zero. */
export interface SubproblemMultipliers {
  /** Non-negative, with sum 1. */
  readonly objectives: Float64Array
  /** Non-negative. */
  readonly constraints: Float64Array
  readonly equalities: Float64Array
  /** Positive at an upper bound and negative at a lower one. */
  readonly bounds: Float64Array
}

/** The caller keeps the arrays. */
export interface SubproblemSolution {
  /** `inaccurate` is a usable point that missed the tolerance. After the last three, the point means nothing. */
  readonly status: 'solved' | 'inaccurate' | 'infeasible' | 'unbounded' | 'failed'
  /** Within the bounds, and exactly on those that are active. */
  readonly step: Float64Array
  readonly multipliers: SubproblemMultipliers
  /** The multiple of the identity that was added to the subproblem's `indefinite`. */
  readonly convexification?: number
  /** How many times a QP engine ran, for backends that have one. */
  readonly qpSolves?: number
  /** Why, when the status is not `solved`. */
  readonly message?: string
}

/**
 * Whether the run has reached its time limit or was aborted. Ask between iterations, and await an answer that is a
 * promise: that is when signals are heard. On `true`, return at once with the status `failed`.
 */
export type ShouldStop = () => Awaitable<boolean>

/** Solves subproblems. No answer depends on an earlier call, so any number of runs can share one backend. */
export interface Backend {
  readonly name: string
  /** It reads `Curvature.sparse`. Any other backend gets that part as factors or a dense matrix. */
  readonly sparseCurvature?: boolean
  /** It reads `Subproblem.indefinite`. */
  readonly indefiniteCurvature?: boolean
  /** `warmStart` holds the multipliers of a nearby subproblem of the same shape. It is only a hint. */
  solve(
    subproblem: Subproblem,
    warmStart?: SubproblemMultipliers,
    shouldStop?: ShouldStop,
  ): Awaitable<SubproblemSolution>
}
