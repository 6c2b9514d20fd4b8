import { SparseLdl } from '@majorant/kernels'
import type { ScaledQp } from './scaling.js'

/**
 * The quasi-definite system [P + diag(primal), Aᵀ; A, −diag(dual)] over the variables and the rows that are not bounds,
 * factored sparsely. It serves every iteration until ρ changes.
 */
export class LinearSystem {
  private readonly ldl: SparseLdl
  private readonly values: Float64Array
  private readonly hessianDiagonal: Float64Array

  constructor({ P, A, q, rowCount }: ScaledQp) {
    const n = q.length
    const room = P.values.length + A.starts[rowCount]
    const [rows, columns, values] = [new Int32Array(room), new Int32Array(room), new Float64Array(room)]
    this.hessianDiagonal = new Float64Array(n)
    let count = 0
    for (let node = 0; node < n + rowCount; node++) {
      const [matrix, i] = node < n ? [P, node] : [A, node - n]
      for (let k = matrix.starts[i]; k < matrix.starts[i + 1]; k++) {
        if (matrix.columns[k] === node) this.hessianDiagonal[node] = matrix.values[k]
        if (matrix.columns[k] >= node) break
        rows[count] = node
        columns[count] = matrix.columns[k]
        values[count++] = matrix.values[k]
      }
    }
    this.values = values.subarray(0, count)
    this.ldl = new SparseLdl({
      size: n + rowCount,
      positives: n,
      rows: rows.subarray(0, count),
      columns: columns.subarray(0, count),
    })
  }

  /** `diagonals` has the primal entries and then the dual ones. */
  factor(diagonals: Float64Array): void {
    const { hessianDiagonal } = this
    this.ldl.factor(
      this.values,
      diagonals.map((entry, k) => (k < hessianDiagonal.length ? entry + hessianDiagonal[k] : -entry)),
    )
  }

  /** Overwrites x with the solution. */
  solve(x: Float64Array): void {
    this.ldl.solve(x)
  }

  dispose(): void {
    this.ldl.dispose()
  }
}
