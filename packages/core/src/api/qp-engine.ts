import type { Awaitable } from './awaitable.js'
import type { ShouldStop } from './backend.js'

/** minimise xᵀ hessian x / 2 + cost · x  subject to  rowLower ≤ rows x ≤ rowUpper,  lower ≤ x ≤ upper. */
export interface Qp {
  /** Positive semidefinite, n by n, row by row. */
  readonly hessian: Float64Array
  readonly cost: Float64Array
  /** m by n, row by row. Rows may repeat. Limits may be infinite or equal. */
  readonly rows: Float64Array
  readonly rowLower: Float64Array
  readonly rowUpper: Float64Array
  readonly lower: Float64Array
  readonly upper: Float64Array
}

/** Row i's entries lie from starts[i] to starts[i + 1], by strictly rising column. */
export interface SparseMatrix {
  readonly starts: Int32Array
  readonly columns: Int32Array
  readonly values: Float64Array
}

/** A QP with sparse matrices. The Hessian has both of its triangles. */
export interface SparseQp extends Omit<Qp, 'hessian' | 'rows'> {
  readonly hessian: SparseMatrix
  readonly rows: SparseMatrix
}

/** At a solution, hessian x + cost + rowsᵀ rowMultipliers + boundMultipliers = 0: they are positive at upper limits. */
export interface QpPoint {
  readonly x: Float64Array
  readonly rowMultipliers: Float64Array
  readonly boundMultipliers: Float64Array
}

export type QpSolution =
  | (QpPoint & { readonly status: 'solved' | 'inaccurate'; readonly iterations?: number })
  | { readonly status: 'infeasible' | 'unbounded' | 'failed'; readonly message?: string; readonly iterations?: number }

/** What an engine may start from. */
export interface QpHints {
  /** A guess at the solution. */
  readonly near?: QpPoint
  /** A point that meets the constraints. */
  readonly feasible?: Float64Array
  /** To be asked a few times a second within a long solve. */
  readonly shouldStop?: ShouldStop
}

/** Solves convex QPs. It must return, and must not change its input. Its answers are checked, not trusted. */
export interface QpEngine {
  readonly name: string
  solve(qp: Qp, hints: QpHints): Awaitable<QpSolution>
  /** An engine that has this gets large QPs here, of any size. */
  solveSparse?(qp: SparseQp, hints: QpHints): Awaitable<QpSolution>
  /** Solves the KKT equations of the limits that a guess has active, as the adapter itself does for dense QPs. */
  polishSparse?(qp: SparseQp, guess: QpPoint): QpPoint
}
