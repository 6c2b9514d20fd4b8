import type { Qp, QpPoint, SparseQp } from '../api/qp-engine.js'
import { maxNorm } from '../linalg/coefficients.js'
import { mapEntries, normsOf } from './matrix.js'

export interface Rescaled<Q> {
  readonly qp: Q
  /** A point of this QP as one of the original. */
  restore(point: QpPoint): QpPoint
}

/** The QP with its columns, rows and cost brought to size 1, and `regulariser` added to the Hessian's stored diagonal. */
export function rescale<Q extends Qp | SparseQp>(qp: Q, regulariser: number): Rescaled<Q> {
  const [n, m] = [qp.cost.length, qp.rowLower.length]
  const ones = new Float64Array(n).fill(1)
  const inRows = normsOf(qp.rows, m, ones).columns
  const columns = normsOf(qp.hessian, n, ones).columns.map((norm, j) => 1 / Math.sqrt(Math.max(norm, inRows[j], 1e-4)))
  const rows = normsOf(qp.rows, m, columns).rows.map((norm) => 1 / (norm || 1))
  const times = (vector: Float64Array, by: Float64Array, factor = 1): Float64Array =>
    vector.map((entry, k) => factor * entry * by[k])
  const weight = 1 / (maxNorm(times(qp.cost, columns)) || 1)
  const inverses = columns.map((entry) => 1 / entry)
  return {
    qp: {
      hessian: mapEntries(
        qp.hessian,
        n,
        (entry, i, j) => weight * entry * columns[i] * columns[j] + (i === j ? regulariser : 0),
      ),
      cost: times(qp.cost, columns, weight),
      rows: mapEntries(qp.rows, n, (entry, i, j) => entry * rows[i] * columns[j]),
      rowLower: times(qp.rowLower, rows),
      rowUpper: times(qp.rowUpper, rows),
      lower: times(qp.lower, inverses),
      upper: times(qp.upper, inverses),
    } as Q,
    restore: ({ x, rowMultipliers, boundMultipliers }) => ({
      x: times(x, columns),
      rowMultipliers: times(rowMultipliers, rows, 1 / weight),
      boundMultipliers: times(boundMultipliers, inverses, 1 / weight),
    }),
  }
}
