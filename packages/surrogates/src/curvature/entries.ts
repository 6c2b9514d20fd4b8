import type { Curvature, SparseSymmetric } from '@majorant/core'
import { forEachEntry, storedValues } from '@majorant/core/plugin'

/** A Hessian that is dense over more variables than this is not written out entry by entry. */
export const WIDEST_DENSE = 200

export function isNarrow({ factors = [], dense }: Curvature): boolean {
  const entries = factors.reduce((sum, factor) => sum + storedValues(factor).length ** 2, dense?.length ?? 0)
  return entries <= WIDEST_DENSE ** 2 + 100 * factors.length
}

/** The diagonal, the factors and the dense part of a curvature over `size` variables, entry by entry. */
export function entriesOf({ diagonal, factors = [], dense }: Curvature, size: number): SparseSymmetric {
  const [rows, columns, values]: number[][] = [[], [], []]
  const add = (i: number, j: number, value: number): void => {
    if (j > i || value === 0) return
    rows.push(i)
    columns.push(j)
    values.push(value)
  }
  if (typeof diagonal === 'object') forEachEntry(diagonal, (value, j) => add(j, j, value))
  else if (diagonal) for (let j = 0; j < size; j++) add(j, j, diagonal)
  for (const factor of factors) forEachEntry(factor, (a, i) => forEachEntry(factor, (b, j) => add(i, j, a * b)))
  if (dense) forEachEntry(dense, (value, k) => add(Math.floor(k / size), k % size, value))
  return { rows: new Int32Array(rows), columns: new Int32Array(columns), values: new Float64Array(values) }
}
