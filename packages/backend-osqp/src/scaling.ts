import type { QpPoint, SparseMatrix, SparseQp } from '@majorant/core'
import { maxNorm } from '@majorant/core/plugin'
import { raiseToNorms, scale, times, withIdentity } from './sparse-matrix.js'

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
  /** The rows of A before the bounds. */
  readonly rowCount: number
}

/** A point of the scaled problem, with z near A x, and multipliers y. */
export interface Iterate {
  readonly x: Float64Array
  readonly z: Float64Array
  readonly y: Float64Array
}

const PASSES = 10
/** The passes end sooner when no row or column is scaled by more than this share. */
const BALANCED = 0.2
const NORM = { least: 1e-4, most: 1e4 }

/** Modified Ruiz equilibration of the KKT matrix, with the cost scaled too (Algorithm 2 of the paper). */
export function equilibrate(qp: SparseQp): ScaledQp {
  const n = qp.cost.length
  const rowCount = qp.rowLower.length
  const P = withIdentity(qp.hessian, 0)
  const A = withIdentity(qp.rows, n)
  const q = qp.cost.slice()
  const D = new Float64Array(n).fill(1)
  const E = new Float64Array(rowCount + n).fill(1)
  const [columns, rows] = [D.slice(), E.slice()]
  let c = 1
  for (let pass = 0; pass < PASSES; pass++) {
    raiseToNorms(P, columns.fill(0), columns)
    raiseToNorms(A, rows.fill(0), columns)
    // The C library leaves tiny rows as they are, and then takes them for zero.
    for (let i = 0; i < rowCount; i++) if (rows[i] > 0) rows[i] = Math.max(rows[i], NORM.least)
    let isBalanced = true
    for (const [norms, total] of [
      [columns, D],
      [rows, E],
    ]) {
      for (let k = 0; k < norms.length; k++) {
        norms[k] = 1 / Math.sqrt(usable(norms[k]))
        total[k] *= norms[k]
        isBalanced &&= Math.abs(norms[k] - 1) < BALANCED
      }
    }
    scale(P, columns, columns)
    scale(A, rows, columns)
    for (let j = 0; j < n; j++) q[j] *= columns[j]

    raiseToNorms(P, columns.fill(0), columns)
    const gamma = 1 / usable(Math.max(columns.reduce((a, b) => a + b) / n, usable(maxNorm(q))))
    for (let k = 0; k < P.values.length; k++) P.values[k] *= gamma
    for (let j = 0; j < n; j++) q[j] *= gamma
    c *= gamma
    if (isBalanced) break
  }
  const limits = (ofRows: Float64Array, ofBounds: Float64Array): Float64Array =>
    E.map((weight, i) => weight * (i < ofRows.length ? ofRows[i] : ofBounds[i - ofRows.length]))
  return { P, q, A, l: limits(qp.rowLower, qp.lower), u: limits(qp.rowUpper, qp.upper), D, E, c, rowCount }
}

export function scaledIterate({ A, D, E, c, rowCount }: ScaledQp, point?: QpPoint): Iterate {
  const x = D.map((weight, j) => (point ? point.x[j] / weight : 0))
  const y = E.map((weight, i) =>
    point ? (c * (i < rowCount ? point.rowMultipliers[i] : point.boundMultipliers[i - rowCount])) / weight : 0,
  )
  return { x, y, z: times(A, x) }
}

export function unscaledPoint({ D, E, c, rowCount }: ScaledQp, { x, y }: Iterate): QpPoint {
  const multipliers = y.map((entry, i) => (entry * E[i]) / c)
  return {
    x: x.map((entry, j) => entry * D[j]),
    rowMultipliers: multipliers.slice(0, rowCount),
    boundMultipliers: multipliers.slice(rowCount),
  }
}

function usable(norm: number): number {
  return norm < NORM.least ? 1 : Math.min(norm, NORM.most)
}
