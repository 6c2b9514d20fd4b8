/** All of a vector's entries, or some of them by strictly rising index. */
export type Vector = Float64Array | { readonly indices: Int32Array; readonly values: Float64Array }

/** Entries of one triangle of a symmetric matrix. Those that share a place add up. */
export interface SymmetricEntries {
  readonly rows: Int32Array
  readonly columns: Int32Array
  readonly values: Float64Array
}

/** d ↦ constant + gradient · d + dᵀ (diagonal + Σ f fᵀ over the factors + dense + sparse) d / 2, which is convex. */
export interface QcqpRow {
  readonly constant: number
  readonly gradient: Vector
  readonly curvature?: {
    readonly diagonal?: number | Vector
    readonly factors?: readonly Vector[]
    readonly dense?: Float64Array
    readonly sparse?: SymmetricEntries
  }
}

/**
 * A quadratically constrained quadratic program, in the shape of core's `Subproblem`: minimise the largest objective
 * plus dᵀ indefinite d / 2, with constraints at most 0, linear equalities at 0, and d within its bounds.
 */
export interface Qcqp {
  readonly size: number
  readonly objectives: readonly QcqpRow[]
  readonly constraints: readonly QcqpRow[]
  readonly equalities: readonly QcqpRow[]
  readonly lower: Float64Array
  readonly upper: Float64Array
  readonly indefinite?: SymmetricEntries
}

export interface QcqpMultipliers {
  readonly objectives: Float64Array
  readonly constraints: Float64Array
  readonly equalities: Float64Array
  readonly bounds: Float64Array
}

export interface QcqpSolution {
  readonly status: 'solved' | 'inaccurate' | 'infeasible' | 'unbounded' | 'stalled' | 'too-large' | 'malformed'
  readonly step: Float64Array
  readonly multipliers: QcqpMultipliers
  /** The multiple of the identity that was added to `indefinite`. */
  readonly convexification: number
  /** The last way of guessing the active set that was tried. */
  readonly method: 'start' | 'separable-dual' | 'interior-point' | 'cautious-interior-point'
  readonly factorizations: number
  /** A sparse pattern had to be ordered and analysed, since it had not been seen lately. */
  readonly analyzed: boolean
}
