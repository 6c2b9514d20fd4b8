import type { RefinedLdl } from './portable/sparse/refined-ldl.js'
import { type Runtime, runtimeFor } from './runtime.js'

/** The shape of a symmetric matrix [H Jᵀ; J −C], where H and C are positive semidefinite. */
export interface LdlPattern {
  readonly size: number
  /** The order of H. */
  readonly positives: number
  /** The places of the entries off the diagonal, in either triangle. Entries that share a place add up. */
  readonly rows: Int32Array
  readonly columns: Int32Array
}

/**
 * Solves sparse quasi-definite systems by L D Lᵀ in a minimum-degree order. The last few patterns' analyses are kept.
 * Its memory is freed only by `dispose`.
 */
export class SparseLdl {
  private readonly runtime: Runtime
  private readonly matrix: RefinedLdl
  private readonly x: Float64Array
  private isDisposed = false

  /**
   * Throws a `RangeError` if the factor would not fit in memory, or take more than `mostWork` multiplications.
   * `simd: false` avoids WebAssembly.
   */
  constructor(
    private readonly pattern: LdlPattern,
    { simd = true, mostWork = Infinity }: { readonly simd?: boolean; readonly mostWork?: number } = {},
  ) {
    const { size, positives, rows, columns } = pattern
    let isValid = rows.length === columns.length
    for (let k = 0; k < rows.length; k++)
      isValid &&= rows[k] !== columns[k] && rows[k] >>> 0 < size && columns[k] >>> 0 < size
    if (!isValid) throw new TypeError(`Each entry needs a row and another column, from 0 to ${size - 1}.`)
    const runtime = runtimeFor(simd)
    const copied = (indices: Int32Array): Int32Array => {
      const handle = runtime.entry.newIntegers(indices.length)
      runtime.integers(handle, indices.length).set(indices)
      return handle
    }
    const matrix = allocating(runtime, () =>
      runtime.entry.newMatrix(size, positives, copied(rows), copied(columns), mostWork),
    )
    if (!matrix) throw new RangeError('The factor would be too large.')
    this.runtime = runtime
    this.matrix = runtime.keep(matrix)
    this.x = runtime.keep(allocating(runtime, () => runtime.entry.newReals(size)))
  }

  /**
   * Factors the matrix with `regularization` added to the diagonals of H and C. To solve with a singular one needs some.
   * Says whether every pivot had the sign of its block, round-off aside: if H is all, whether it is semidefinite.
   */
  factor(values: Float64Array, diagonal: Float64Array, regularization = 0): boolean {
    this.requireAlive()
    const { runtime, matrix, pattern } = this
    runtime.reals(runtime.entry.valuesOf(matrix), pattern.rows.length).set(values)
    runtime.reals(runtime.entry.diagonalOf(matrix), pattern.size).set(diagonal)
    return runtime.entry.factorMatrix(matrix, regularization) === 1
  }

  /** Overwrites x with the solution. Given a tolerance on the residual, it refines the regularisation's bias away. */
  solve(x: Float64Array, tolerance: number = Infinity): void {
    this.requireAlive()
    const { runtime, matrix, pattern } = this
    runtime.reals(this.x, pattern.size).set(x)
    allocating(runtime, () => runtime.entry.solveMatrix(matrix, this.x, tolerance))
    x.set(runtime.reals(this.x, pattern.size))
  }

  dispose(): void {
    if (!this.isDisposed) this.runtime.release(this.matrix, this.x)
    this.isDisposed = true
  }

  private requireAlive(): void {
    if (this.isDisposed) throw new TypeError('This factorisation has been disposed of.')
  }
}

function allocating<T>(runtime: Runtime, work: () => T): T {
  try {
    return work()
  } catch (error) {
    throw runtime.recover(error) ? new RangeError('The factor would not fit in memory.') : error
  }
}
