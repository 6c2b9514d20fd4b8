import type { SparseVector } from '@majorant/core'

/** Sparse vectors, packed end to end. */
export class SparseRows {
  readonly count: number
  readonly starts: Int32Array
  readonly indices: Int32Array
  readonly values: Float64Array

  constructor(rows: readonly SparseVector[]) {
    this.count = rows.length
    this.starts = new Int32Array(rows.length + 1)
    for (const [i, row] of rows.entries()) this.starts[i + 1] = this.starts[i] + row.indices.length
    this.indices = new Int32Array(this.starts[rows.length])
    this.values = new Float64Array(this.starts[rows.length])
    for (const [i, row] of rows.entries()) {
      this.indices.set(row.indices, this.starts[i])
      this.values.set(row.values, this.starts[i])
    }
  }

  /** row i · x */
  times(i: number, x: Float64Array): number {
    let sum = 0
    for (let k = this.starts[i]; k < this.starts[i + 1]; k++) sum += this.values[k] * x[this.indices[k]]
    return sum
  }

  /** out += weight · row i, where the variables of `out` begin at `offset`. */
  addTo(out: Float64Array, weight: number, i: number, offset = 0): void {
    for (let k = this.starts[i]; k < this.starts[i + 1]; k++) out[offset + this.indices[k]] += weight * this.values[k]
  }
}

export const NO_ROWS: SparseRows = new SparseRows([])
