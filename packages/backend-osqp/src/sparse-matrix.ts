import type { SparseMatrix } from '@majorant/core'

/** A copy whose values may be changed, followed by `identityRows` rows of the identity. */
export function withIdentity({ starts, columns, values }: SparseMatrix, identityRows: number): SparseMatrix {
  const count = values.length
  const longer = {
    starts: new Int32Array(starts.length + identityRows),
    columns: new Int32Array(count + identityRows),
    values: new Float64Array(count + identityRows).fill(1, count),
  }
  longer.starts.set(starts)
  longer.columns.set(columns)
  longer.values.set(values)
  for (let j = 0; j < identityRows; j++) {
    longer.starts[starts.length + j] = count + j + 1
    longer.columns[count + j] = j
  }
  return longer
}

/** A x */
export function times({ starts, columns, values }: SparseMatrix, x: Float64Array): Float64Array {
  const out = new Float64Array(starts.length - 1)
  for (let i = 0; i < out.length; i++) {
    let sum = 0
    for (let k = starts[i]; k < starts[i + 1]; k++) sum += values[k] * x[columns[k]]
    out[i] = sum
  }
  return out
}

/** Aᵀ y, for a matrix of n columns. */
export function transposeTimes({ starts, columns, values }: SparseMatrix, y: Float64Array, n: number): Float64Array {
  const out = new Float64Array(n)
  for (let i = 0; i < y.length; i++) {
    if (y[i] !== 0) for (let k = starts[i]; k < starts[i + 1]; k++) out[columns[k]] += values[k] * y[i]
  }
  return out
}

/** Raises each entry of the two lists to the largest magnitude in its row, or in its column. */
export function raiseToNorms(
  { starts, columns, values }: SparseMatrix,
  rowNorms: Float64Array,
  columnNorms: Float64Array,
): void {
  for (let i = 0; i + 1 < starts.length; i++) {
    let largest = rowNorms[i]
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      const size = Math.abs(values[k])
      if (size > largest) largest = size
      if (size > columnNorms[columns[k]]) columnNorms[columns[k]] = size
    }
    rowNorms[i] = largest
  }
}

export function scale({ starts, columns, values }: SparseMatrix, byRow: Float64Array, byColumn: Float64Array): void {
  for (let i = 0; i + 1 < starts.length; i++) {
    for (let k = starts[i], end = starts[i + 1], weight = byRow[i]; k < end; k++)
      values[k] *= weight * byColumn[columns[k]]
  }
}
