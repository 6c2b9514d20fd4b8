import type { Qp, SparseMatrix, SparseQp } from '../api/qp-engine.js'
import { pool } from '../linalg/vector-pool.js'

/** A QP's matrix. A dense one is stored row by row. */
export type Matrix = Float64Array | SparseMatrix

export function isDense(qp: Qp | SparseQp): qp is Qp {
  return qp.hessian instanceof Float64Array
}

/** matrix · x, which has `count` rows. It is from the pool, so not for an engine. */
export function times(matrix: Matrix, x: Float64Array, count: number): Float64Array {
  const out = pool.zeros(count)
  if (!(matrix instanceof Float64Array)) {
    const { starts, columns, values } = matrix
    for (let i = 0; i < count; i++) for (let k = starts[i]; k < starts[i + 1]; k++) out[i] += values[k] * x[columns[k]]
    return out
  }
  // Variables that stay on their bounds are 0, and they are often most.
  const n = x.length
  const moved: number[] = []
  for (let j = 0; j < n; j++) if (x[j] !== 0) moved.push(j)
  for (let i = 0; i < count; i++) {
    let sum = 0
    for (let a = 0, start = i * n; a < moved.length; a++) sum += matrix[start + moved[a]] * x[moved[a]]
    out[i] = sum
  }
  return out
}

/** The largest magnitude among the terms of row i · x. */
export function largestTerm(matrix: Matrix, i: number, x: Float64Array): number {
  let largest = 0
  if (matrix instanceof Float64Array)
    for (let j = 0; j < x.length; j++) largest = Math.max(largest, Math.abs(matrix[i * x.length + j] * x[j]))
  else
    for (let k = matrix.starts[i]; k < matrix.starts[i + 1]; k++)
      largest = Math.max(largest, Math.abs(matrix.values[k] * x[matrix.columns[k]]))
  return largest
}

/** out += matrixᵀ · y */
export function addTransposeTimes(out: Float64Array, matrix: Matrix, y: Float64Array): Float64Array {
  if (!(matrix instanceof Float64Array)) {
    const { starts, columns, values } = matrix
    for (let i = 0; i < y.length; i++)
      if (y[i] !== 0) for (let k = starts[i]; k < starts[i + 1]; k++) out[columns[k]] += y[i] * values[k]
    return out
  }
  // Two rows at a time, which halves the stores.
  const n = out.length
  let waiting = -1
  for (let i = 0; i < y.length; i++) {
    if (y[i] === 0) continue
    if (waiting < 0) {
      waiting = i
      continue
    }
    const first = y[waiting]
    const second = y[i]
    for (let j = 0, a = waiting * n, b = i * n; j < n; j++) out[j] += first * matrix[a + j] + second * matrix[b + j]
    waiting = -1
  }
  if (waiting >= 0) for (let j = 0; j < n; j++) out[j] += y[waiting] * matrix[waiting * n + j]
  return out
}

/** A matrix of n columns with the same storage, and each stored entry mapped. */
export function mapEntries<M extends Matrix>(
  matrix: M,
  n: number,
  map: (value: number, row: number, column: number) => number,
): M {
  if (matrix instanceof Float64Array) return matrix.map((value, k) => map(value, Math.floor(k / n), k % n)) as M
  const { starts, columns } = matrix
  let row = 0
  const values = matrix.values.map((value, k) => {
    while (k >= starts[row + 1]) row++
    return map(value, row, columns[k])
  })
  return { starts, columns, values } as M
}

/** The largest magnitude in each row and in each column, after the columns are multiplied by `weights`. */
export function normsOf(
  matrix: Matrix,
  count: number,
  weights: Float64Array,
): Record<'rows' | 'columns', Float64Array> {
  const norms = { rows: new Float64Array(count), columns: new Float64Array(weights.length) }
  mapEntries(matrix, weights.length, (value, i, j) => {
    norms.rows[i] = Math.max(norms.rows[i], Math.abs(value * weights[j]))
    norms.columns[j] = Math.max(norms.columns[j], Math.abs(value * weights[j]))
    return value
  })
  return norms
}

/** Collects a sparse matrix's entries in any order. Those that share a place add up. */
export class MatrixBuilder {
  private rows = new Int32Array(256)
  private columns = new Int32Array(256)
  private values = new Float64Array(256)
  private count = 0

  add(row: number, column: number, value: number): void {
    if (this.count === this.values.length) this.grow()
    this.rows[this.count] = row
    this.columns[this.count] = column
    this.values[this.count++] = value
  }

  build(rowCount: number, columnCount: number): SparseMatrix {
    const { rows, columns, values } = this
    const unsorted = new Int32Array(this.count)
    for (let k = 0; k < unsorted.length; k++) unsorted[k] = k
    const order = sortedBy(rows, rowCount, sortedBy(columns, columnCount, unsorted))
    const starts = new Int32Array(rowCount + 1)
    const merged = { columns: unsorted, values: new Float64Array(order.length) }
    let count = 0
    for (let i = 0, at = 0; i < rowCount; i++) {
      for (; at < order.length && rows[order[at]] === i; at++) {
        if (count === starts[i] || merged.columns[count - 1] !== columns[order[at]])
          merged.columns[count++] = columns[order[at]]
        merged.values[count - 1] += values[order[at]]
      }
      starts[i + 1] = count
    }
    return { starts, columns: merged.columns.slice(0, count), values: merged.values.slice(0, count) }
  }

  private grow(): void {
    const { rows, columns, values, count } = this
    this.rows = new Int32Array(2 * count)
    this.columns = new Int32Array(2 * count)
    this.values = new Float64Array(2 * count)
    this.rows.set(rows)
    this.columns.set(columns)
    this.values.set(values)
  }
}

/** A stable counting sort of `items`, the numbers below some count, by their keys, which are below `keyCount`. */
function sortedBy(keys: Int32Array, keyCount: number, items: Int32Array): Int32Array {
  const next = new Int32Array(keyCount + 1)
  for (let k = 0; k < items.length; k++) next[keys[k] + 1]++
  for (let key = 0; key < keyCount; key++) next[key + 1] += next[key]
  const sorted = new Int32Array(items.length)
  for (let k = 0; k < items.length; k++) sorted[next[keys[items[k]]]++] = items[k]
  return sorted
}

/** The nonzero entries of a dense matrix with n columns. */
export function sparseMatrix(dense: Float64Array, n: number): SparseMatrix {
  const starts = new Int32Array(dense.length / n + 1)
  let count = 0
  for (let k = 0; k < dense.length; k++) if (dense[k] !== 0) count++
  const columns = new Int32Array(count)
  const values = new Float64Array(count)
  for (let i = 0, k = 0, at = 0; k < dense.length; i++) {
    for (let j = 0; j < n; j++, k++) {
      if (dense[k] === 0) continue
      columns[at] = j
      values[at++] = dense[k]
    }
    starts[i + 1] = at
  }
  return { starts, columns, values }
}

/** A matrix of `count` rows and n columns with one more column. */
export function bordered<M extends Matrix>(matrix: M, count: number, n: number, column: Float64Array): M {
  if (matrix instanceof Float64Array) {
    const wider = new Float64Array(count * (n + 1))
    for (let i = 0; i < count; i++) {
      wider.set(matrix.subarray(i * n, (i + 1) * n), i * (n + 1))
      wider[i * (n + 1) + n] = column[i]
    }
    return wider as M
  }
  const builder = new MatrixBuilder()
  mapEntries(matrix, n, (value, i, j) => {
    builder.add(i, j, value)
    return value
  })
  for (let i = 0; i < count; i++) if (column[i] !== 0) builder.add(i, n, column[i])
  return builder.build(count, n + 1) as M
}

/** weight · I, stored as `like` is. */
export function identityLike<M extends Matrix>(like: M, n: number, weight: number): M {
  if (like instanceof Float64Array) return new Float64Array(n * n).map((_, k) => (k % (n + 1) === 0 ? weight : 0)) as M
  const starts = new Int32Array(n + 1).map((_, i) => i)
  return { starts, columns: starts.slice(0, n), values: new Float64Array(n).fill(weight) } as M
}
