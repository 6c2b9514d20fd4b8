/** A matrix's nonzero entries, row by row. */
export class SparseMatrix {
  readonly starts: Int32Array
  readonly columns: Int32Array
  readonly values: Float64Array

  /** From a dense matrix with n columns, followed by `identityRows` rows of the identity. */
  constructor(dense: Float64Array, n: number, identityRows = 0) {
    const [starts, columns, values]: number[][] = [[0], [], []]
    for (let offset = 0; offset < dense.length; offset += n) {
      for (let j = 0; j < n; j++) {
        if (dense[offset + j] === 0) continue
        columns.push(j)
        values.push(dense[offset + j])
      }
      starts.push(values.length)
    }
    for (let j = 0; j < identityRows; j++) {
      columns.push(j)
      starts.push(values.push(1))
    }
    this.starts = Int32Array.from(starts)
    this.columns = Int32Array.from(columns)
    this.values = Float64Array.from(values)
  }

  get rowCount(): number {
    return this.starts.length - 1
  }

  /** out = A x */
  times(out: Float64Array, x: Float64Array): Float64Array {
    const { starts, columns, values } = this
    for (let i = 0; i < out.length; i++) {
      let sum = 0
      for (let k = starts[i]; k < starts[i + 1]; k++) sum += values[k] * x[columns[k]]
      out[i] = sum
    }
    return out
  }

  /** out = Aᵀ y */
  transposeTimes(out: Float64Array, y: Float64Array): Float64Array {
    const { starts, columns, values } = this
    out.fill(0)
    for (let i = 0; i < y.length; i++)
      for (let k = starts[i]; k < starts[i + 1]; k++) out[columns[k]] += values[k] * y[i]
    return out
  }

  /** Raises each entry of the two lists to the largest magnitude in its row, or in its column. */
  raiseToNorms(rowNorms: Float64Array, columnNorms: Float64Array): void {
    const { starts, columns, values } = this
    for (let i = 0; i < this.rowCount; i++) {
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        const size = Math.abs(values[k])
        if (size > rowNorms[i]) rowNorms[i] = size
        if (size > columnNorms[columns[k]]) columnNorms[columns[k]] = size
      }
    }
  }

  scale(byRow: Float64Array, byColumn: Float64Array): void {
    const { starts, columns, values } = this
    for (let i = 0; i < this.rowCount; i++)
      for (let k = starts[i]; k < starts[i + 1]; k++) values[k] *= byRow[i] * byColumn[columns[k]]
  }
}
