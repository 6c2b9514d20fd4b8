import type { SparseSymmetric, SparseVector } from '@majorant/core'
import { pool } from '../sparse.js'
import { type Block, type HessianTerm, widthOf } from './terms.js'

/** Multiplications that adding up and factorising one block may take, unless the formula holds a matrix of that size. */
const AFFORDABLE = 2e7
/** A block of this many variables is dense, whatever its terms. */
const TINY = 16

/** A block's Hessian over its own variables, in the form that suits it. Nothing if it would be too large. */
export function sumOfBlock({ terms, indices, position }: Block): Float64Array | SparseSymmetric | undefined {
  const n = indices.length
  if (n <= TINY && terms.length * n * n <= AFFORDABLE / 2) return denseSum(terms, position, n)
  let given = 0
  let products = 0
  for (const term of terms) {
    const { u, v, matrix } = term
    given += matrix?.length ?? widthOf(term)
    products += matrix ? countNonzeros(matrix) / 2 : v ? u.indices.length * v.indices.length : u.indices.length ** 2 / 2
  }
  if (n <= TINY || n * n <= 8 * products)
    return products + n ** 3 / 6 <= AFFORDABLE || n * n <= 2 * given ? denseSum(terms, position, n) : undefined
  return products <= Math.max(AFFORDABLE / 100, TINY * given) ? sparseSum(terms, position) : undefined
}

/** The sum in full, with each variable at its `position` among n. It may be a view, and so is not for keeping. */
export function denseSum(terms: readonly HessianTerm[], position: Int32Array, n: number): Float64Array {
  const sum = pool.zeros(n * n)
  for (let k = 0; k < terms.length; k++) addLowerTriangle(sum, n, position, terms[k])
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) sum[j * n + i] = sum[i * n + j]
  return sum
}

/** Adds a term to a matrix whose rows are `stride` long, with each variable at its `position`. */
function addLowerTriangle(sum: Float64Array, stride: number, position: Int32Array, term: HessianTerm): void {
  const { u, v } = term
  addLowerHalf(sum, stride, position, term, u, v ?? u)
  if (v) addLowerHalf(sum, stride, position, term, v, u)
}

function addLowerHalf(
  sum: Float64Array,
  stride: number,
  position: Int32Array,
  { weight, matrix }: HessianTerm,
  u: SparseVector,
  { indices, values }: SparseVector,
): void {
  const width = indices.length
  for (let a = 0, { length } = u.indices; a < length; a++) {
    const variable = u.indices[a]
    const row = position[variable] * stride
    const multiple = weight * u.values[a]
    for (let b = 0; b < width && indices[b] <= variable; b++)
      sum[row + position[indices[b]]] += matrix ? multiple * values[b] * matrix[a * width + b] : multiple * values[b]
  }
}

/** The sum entry by entry. Without `position`, over the problem's variables. */
export function sparseSum(terms: readonly HessianTerm[], position?: Int32Array): SparseSymmetric {
  let count = 0
  forEachProduct(terms, () => count++)
  const sum = { rows: new Int32Array(count), columns: new Int32Array(count), values: new Float64Array(count) }
  let at = 0
  forEachProduct(terms, (i, j, value) => {
    sum.rows[at] = position ? position[i] : i
    sum.columns[at] = position ? position[j] : j
    sum.values[at++] = value
  })
  return sum
}

/** Visits what each term adds to the lower triangle. */
export function forEachProduct(
  terms: readonly HessianTerm[],
  visit: (row: number, column: number, value: number) => void,
): void {
  const lowerHalf = ({ weight, matrix }: HessianTerm, u: SparseVector, { indices, values }: SparseVector): void => {
    for (let a = 0; a < u.indices.length; a++) {
      for (let b = 0; b < indices.length && indices[b] <= u.indices[a]; b++) {
        const given = matrix ? matrix[a * indices.length + b] : 1
        if (given !== 0) visit(u.indices[a], indices[b], weight * u.values[a] * values[b] * given)
      }
    }
  }
  for (const term of terms) {
    lowerHalf(term, term.u, term.v ?? term.u)
    if (term.v) lowerHalf(term, term.v, term.u)
  }
}

/** The nonzeros in the lower triangle of a dense block. */
export function entriesOf(matrix: Float64Array, n: number): SparseSymmetric {
  let count = 0
  for (let i = 0; i < n; i++) for (let j = 0; j <= i; j++) if (matrix[i * n + j] !== 0) count++
  const entries = { rows: new Int32Array(count), columns: new Int32Array(count), values: new Float64Array(count) }
  for (let i = 0, at = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      if (matrix[i * n + j] === 0) continue
      entries.rows[at] = i
      entries.columns[at] = j
      entries.values[at++] = matrix[i * n + j]
    }
  }
  return entries
}

function countNonzeros(values: Float64Array): number {
  let count = 0
  for (let k = 0; k < values.length; k++) if (values[k] !== 0) count++
  return count
}
