import { MOST_PARAMETERS, TriangularFactor } from '@majorant/surrogates/internal'
import { denseSum } from './block-sum.js'
import type { Parts } from './parts.js'
import type { Block } from './terms.js'

/** A fit of more variables gets factors only if its rows are well filled: a chain's Gram matrix is sparse, and its factors would not be. */
const FEW_PARAMETERS = 16

/** Whether a block is a fit of a few parameters to residuals. */
export function isFit({ terms, indices }: Block): boolean {
  let [rows, entries] = [0, 0]
  for (const { isResidual, u } of terms) {
    if (!isResidual || u.indices.length === 1) continue
    rows++
    entries += u.indices.length
  }
  return isWorthFactors(rows, indices.length, entries)
}

/** The same, from the size of the Jacobian and the number of its entries. */
export function isWorthFactors(rows: number, columns: number, entries: number): boolean {
  return rows > 0 && columns <= MOST_PARAMETERS && (columns <= FEW_PARAMETERS || 4 * entries >= rows * columns)
}

/** Adds such a block as factors, without forming JᵀJ. */
export function addFit(parts: Parts, { terms, indices, position }: Block, scale?: Float64Array): void {
  const n = indices.length
  const factor = new TriangularFactor(n)
  const row = new Float64Array(n)
  for (const { isResidual, weight, u } of terms) {
    if (!isResidual) continue
    for (let k = 0; k < u.indices.length; k++) row[position[u.indices[k]]] = Math.sqrt(weight) * u.values[k]
    factor.addRow(row)
  }
  const others = terms.filter((term) => !term.isResidual)
  addFactors(parts, factor, others.length > 0 ? denseSum(others, position, n) : undefined, indices, scale)
}

/** Adds RᵀR + rest, on the variables `indices`. */
export function addFactors(
  parts: Parts,
  factor: TriangularFactor,
  rest: Float64Array | undefined,
  indices: Int32Array,
  scale?: Float64Array,
): void {
  const units = new Float64Array(indices.length)
  for (let k = 0; k < units.length; k++) units[k] = scale ? scale[indices[k]] : 1
  const { positive, negative } = rest ? factor.splitWith(rest, units) : { positive: factor.rows(), negative: [] }
  for (const values of positive) parts.addSquare(1, { indices, values: values as Float64Array })
  for (const values of negative) parts.addSquare(-1, { indices, values: values as Float64Array })
}
