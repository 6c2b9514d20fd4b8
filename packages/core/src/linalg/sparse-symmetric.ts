/**
 * The lower triangle of a symmetric matrix, entry by entry: rows[k] ≥ columns[k], counting from 0. The entries may come
 * in any order, and those that share a place add up.
 */
export interface SparseSymmetric {
  readonly rows: Int32Array
  readonly columns: Int32Array
  readonly values: Float64Array
}

/** dᵀ matrix d */
export function symmetricAlong({ rows, columns, values }: SparseSymmetric, d: Float64Array): number {
  let sum = 0
  for (let k = 0; k < values.length; k++)
    sum += (rows[k] === columns[k] ? 1 : 2) * values[k] * d[rows[k]] * d[columns[k]]
  return sum
}

/** out += weight * matrix * d */
export function addSymmetricTimes(out: Float64Array, weight: number, matrix: SparseSymmetric, d: Float64Array): void {
  const { rows, columns, values } = matrix
  for (let k = 0; k < values.length; k++) {
    const i = rows[k]
    const j = columns[k]
    out[i] += weight * values[k] * d[j]
    if (i !== j) out[j] += weight * values[k] * d[i]
  }
}

/** Adds weight * matrix to the top left of a dense matrix whose rows are `stride` long. */
export function addSymmetric(dense: Float64Array, weight: number, matrix: SparseSymmetric, stride: number): void {
  const { rows, columns, values } = matrix
  for (let k = 0; k < values.length; k++) {
    dense[rows[k] * stride + columns[k]] += weight * values[k]
    if (rows[k] !== columns[k]) dense[columns[k] * stride + rows[k]] += weight * values[k]
  }
}

/** Σ weights[p] · parts[p]. The entries are only put side by side, so equal patterns give an equal pattern. */
export function sumSymmetric(parts: readonly SparseSymmetric[], weights?: ArrayLike<number>): SparseSymmetric {
  const count = parts.reduce((total, { values }) => total + values.length, 0)
  const sum = { rows: new Int32Array(count), columns: new Int32Array(count), values: new Float64Array(count) }
  for (let p = 0, at = 0; p < parts.length; p++) at = put(sum, at, parts[p], weights ? weights[p] : 1)
  return sum
}

/** Returns where the next part goes. */
function put(sum: SparseSymmetric, at: number, { rows, columns, values }: SparseSymmetric, weight: number): number {
  for (let k = 0; k < values.length; k++) {
    sum.rows[at + k] = rows[k]
    sum.columns[at + k] = columns[k]
    sum.values[at + k] = weight * values[k]
  }
  return at + values.length
}
