import type { QpPoint, SparseMatrix, SparseQp } from '@majorant/core'
import { maxNorm } from '@majorant/core/plugin'
import { levelsAt } from './hot-start.js'

export interface ElasticQp {
  readonly qp: SparseQp
  /** A feasible point, with the guess's multipliers. */
  readonly start: QpPoint
  /** Its solution as one of the original QP, unless the rows are still moved there. */
  restore(point: QpPoint): QpPoint | undefined
}

/** The price of moving the rows, over the least that the guess's multipliers would make an exact penalty. */
const PENALTY = 10

/**
 * HiGHS starts hot only from a feasible point, and the last QP's solution misses this one's rows by their curvature. So
 * each row is moved by s times its miss, with s ≥ 0 at a price. HiGHS then keeps the active set while it takes s to 0.
 */
export function elasticQp(qp: SparseQp, { x: guess, rowMultipliers, boundMultipliers }: QpPoint): ElasticQp {
  const { hessian, cost, rowLower, rowUpper, lower, upper } = qp
  const n = cost.length
  const x = guess.map((entry, j) => Math.min(Math.max(entry, lower[j]), upper[j]))
  const misses = levelsAt(qp, x).map((level, i) => {
    const pressed = rowMultipliers[i] > 0 ? rowUpper[i] : rowLower[i]
    if (Math.abs(pressed - level) < Math.abs(rowMultipliers[i])) return pressed - level
    return Math.min(Math.max(level, rowLower[i]), rowUpper[i]) - level
  })
  const length = maxNorm(misses) || 1
  const column = misses.map((miss) => miss / length)
  const price = PENALTY * column.reduce((sum, entry, i) => sum + Math.abs(entry * rowMultipliers[i]), maxNorm(cost))
  const starts = new Int32Array(n + 2).fill(hessian.values.length)
  starts.set(hessian.starts)
  return {
    qp: {
      hessian: withColumn({ ...hessian, starts }, n, new Float64Array(n + 1).fill(price / Math.max(length, 1), n)),
      cost: extended(cost, price),
      rows: withColumn(qp.rows, n, column),
      rowLower,
      rowUpper,
      lower: extended(lower, 0),
      upper: extended(upper, Infinity),
    },
    start: { x: extended(x, length), rowMultipliers, boundMultipliers: extended(boundMultipliers, 0) },
    restore: (point) =>
      point.boundMultipliers[n] < 0
        ? { ...point, x: point.x.subarray(0, n), boundMultipliers: point.boundMultipliers.subarray(0, n) }
        : undefined,
  }
}

function extended(vector: Float64Array, last: number): Float64Array {
  const longer = new Float64Array(vector.length + 1).fill(last, vector.length)
  longer.set(vector)
  return longer
}

/** A matrix of n columns with one more. */
function withColumn({ starts, columns, values }: SparseMatrix, n: number, column: Float64Array): SparseMatrix {
  const room = column.reduce((count, entry) => count + Number(entry !== 0), values.length)
  const wider = { starts: starts.slice(), columns: new Int32Array(room), values: new Float64Array(room) }
  for (let i = 0, at = 0; i < column.length; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      wider.columns[at] = columns[k]
      wider.values[at++] = values[k]
    }
    if (column[i] !== 0) {
      wider.columns[at] = n
      wider.values[at++] = column[i]
    }
    wider.starts[i + 1] = at
  }
  return wider
}
