import { extendBasis } from '@majorant/core/plugin'
import { NEGLIGIBLE, symmetricEigen } from './eigen.js'
import { type SignedFactors, splitDense } from './split.js'

/** The most variables in a fit whose Jacobian is reduced to a triangular factor. */
export const MOST_PARAMETERS = 100

/** JᵀJ as RᵀR, for a tall J that comes row by row. R has the condition number of J, and the product would square it. */
export class TriangularFactor {
  private readonly entries: Float64Array

  constructor(private readonly size: number) {
    this.entries = new Float64Array(size * size)
  }

  /** Rotates a row into R, by Givens. The row is left zero. */
  addRow(row: Float64Array): void {
    const { entries, size } = this
    for (let j = 0; j < size; j++) {
      if (row[j] === 0) continue
      const at = j * size
      const radius = Math.sqrt(entries[at + j] ** 2 + row[j] ** 2)
      if (radius !== 0) {
        const cosine = entries[at + j] / radius
        const sine = row[j] / radius
        for (let k = j; k < size; k++) {
          const above = entries[at + k]
          entries[at + k] = cosine * above + sine * row[k]
          row[k] = cosine * row[k] - sine * above
        }
      }
      row[j] = 0
    }
  }

  /** The nonzero rows of R. */
  rows(): Float64Array[] {
    const { entries, size } = this
    const rows: Float64Array[] = []
    for (let j = 0; j < size; j++) if (entries[j * size + j] !== 0) rows.push(entries.slice(j * size, (j + 1) * size))
    return rows
  }

  /**
   * The positive and negative parts of RᵀR + rest, with no negative part if that is semidefinite. The sum is never
   * formed: with rest = PᵀP − NᵀN and [R; P; N] = QT, it is Tᵀ(I − 2WᵀW)T, where W is the last rows of Q.
   */
  splitWith(rest: Float64Array, scale: Float64Array): SignedFactors {
    const { positive, negative } = splitDense(rest, scale)
    for (const row of positive) this.addRow(row as Float64Array)
    const upper = this.rows()
    if (negative.length === 0) return { positive: upper, negative }
    const stacked = [...upper, ...(negative as Float64Array[])]
    const basis: Float64Array[] = []
    const columns = Array.from(scale, (_, j) =>
      extendBasis(basis, new Float64Array(stacked.map((row) => row[j])), 1e-14),
    )
    const rank = basis.length
    const middle = new Float64Array(rank * rank)
    for (let i = 0; i < rank; i++) {
      middle[i * rank + i] = 1
      for (let j = 0; j < rank; j++)
        for (let k = upper.length; k < stacked.length; k++) middle[i * rank + j] -= 2 * basis[i][k] * basis[j][k]
    }
    const parts = { positive: [] as Float64Array[], negative: [] as Float64Array[] }
    for (const { value, vector } of symmetricEigen(middle, rank)) {
      if (Math.abs(value) <= NEGLIGIBLE) continue
      const root = Math.sqrt(Math.abs(value))
      const factor = new Float64Array(this.size)
      for (const [j, column] of columns.entries())
        for (let i = 0; i < column.length; i++) factor[j] += root * vector[i] * column[i]
      parts[value > 0 ? 'positive' : 'negative'].push(factor)
    }
    return parts
  }
}
