import type { Qp } from '@majorant/core'
import { maxNorm } from '@majorant/core/plugin'
import { SparseMatrix } from './sparse-matrix.js'

/** minimise xᵀ P x / 2 + q · x with l ≤ A x ≤ u, where P = c D P₀ D, q = c D q₀ and A = E A₀ D. Bounds are rows of A. */
export interface ScaledQp {
  readonly P: SparseMatrix
  readonly q: Float64Array
  readonly A: SparseMatrix
  readonly l: Float64Array
  readonly u: Float64Array
  readonly D: Float64Array
  readonly E: Float64Array
  readonly c: number
}

const PASSES = 10
const NORM = { least: 1e-4, most: 1e4 }

/** Modified Ruiz equilibration of the KKT matrix, with the cost scaled too (Algorithm 2 of the paper). */
export function equilibrate(qp: Qp): ScaledQp {
  const n = qp.cost.length
  const P = new SparseMatrix(qp.hessian, n)
  const A = new SparseMatrix(qp.rows, n, n)
  const q = qp.cost.slice()
  const D = new Float64Array(n).fill(1)
  const E = new Float64Array(A.rowCount).fill(1)
  const [columns, rows] = [D.slice(), E.slice()]
  let c = 1
  for (let pass = 0; pass < PASSES; pass++) {
    P.raiseToNorms(columns.fill(0), columns)
    A.raiseToNorms(rows.fill(0), columns)
    for (const [norms, total] of [
      [columns, D],
      [rows, E],
    ]) {
      for (let k = 0; k < norms.length; k++) {
        norms[k] = 1 / Math.sqrt(usable(norms[k]))
        total[k] *= norms[k]
      }
    }
    P.scale(columns, columns)
    A.scale(rows, columns)
    for (let j = 0; j < n; j++) q[j] *= columns[j]

    P.raiseToNorms(columns.fill(0), columns)
    const gamma = 1 / usable(Math.max(columns.reduce((a, b) => a + b) / n, usable(maxNorm(q))))
    for (let k = 0; k < P.values.length; k++) P.values[k] *= gamma
    for (let j = 0; j < n; j++) q[j] *= gamma
    c *= gamma
  }
  const limits = (ofRows: Float64Array, ofBounds: Float64Array): Float64Array =>
    E.map((scale, i) => scale * (i < ofRows.length ? ofRows[i] : ofBounds[i - ofRows.length]))
  return { P, q, A, l: limits(qp.rowLower, qp.lower), u: limits(qp.rowUpper, qp.upper), D, E, c }
}

function usable(norm: number): number {
  return norm < NORM.least ? 1 : Math.min(norm, NORM.most)
}
