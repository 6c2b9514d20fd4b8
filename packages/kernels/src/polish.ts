import { type LdlPattern, SparseLdl } from './sparse-ldl.js'

/** Row i's entries lie from starts[i] to starts[i + 1], by strictly rising column. */
export interface CompressedRows {
  readonly starts: Int32Array
  readonly columns: Int32Array
  readonly values: Float64Array
}

/** minimise xᵀ hessian x / 2 + cost · x with limits on rows x and on x, in the shape of core's `SparseQp`. */
export interface CompressedQp
  extends Readonly<Record<'cost' | 'rowLower' | 'rowUpper' | 'lower' | 'upper', Float64Array>> {
  readonly hessian: CompressedRows
  readonly rows: CompressedRows
}

/** The multipliers are positive at upper limits. */
export type PrimalDualPoint = Readonly<Record<'x' | 'rowMultipliers' | 'boundMultipliers', Float64Array>>

const REGULARISATION = 1e-8
const TOLERANCE = 1e-15

/**
 * Guesses from a point which limits are active, and solves the KKT equations of that set. The result may pass limits or
 * have multipliers of the wrong sign, so polishing it again corrects the guess. A limit is active if its multiplier
 * exceeds its slack, or with `bySign`, if it has a multiplier at all.
 */
export function polishSparseQp(qp: CompressedQp, guess: PrimalDualPoint, bySign = false): PrimalDualPoint {
  const { rows, cost } = qp
  const n = cost.length
  const limitOf = (level: number, lower: number, upper: number, multiplier: number): number => {
    if (lower === upper) return lower
    const pressed = multiplier > 0 ? upper : lower
    if (bySign && multiplier !== 0 && Number.isFinite(pressed)) return pressed
    // A limit whose multiplier has the wrong sign is let go. A jump to the opposite one could go back and forth for ever.
    if (level - lower < upper - level) return level - lower < -multiplier ? lower : Number.NaN
    return upper - level < multiplier ? upper : Number.NaN
  }
  const bounds = guess.x.map((entry, j) => limitOf(entry, qp.lower[j], qp.upper[j], guess.boundMultipliers[j]))
  const limits = guess.rowMultipliers.map((y, i) =>
    limitOf(rowTimes(rows, i, guess.x), qp.rowLower[i], qp.rowUpper[i], y),
  )
  const x = bounds.map((bound, j) => (Number.isNaN(bound) ? guess.x[j] : bound))
  const rowMultipliers = limits.map((limit, i) => (Number.isNaN(limit) ? 0 : guess.rowMultipliers[i]))
  const counts = new Uint8Array(n + limits.length).map((_, k) =>
    Number(k < n ? Number.isNaN(bounds[k]) : !Number.isNaN(limits[k - n])),
  )

  const change = new Float64Array(counts.length)
  const slopes = gradient(qp, x, rowMultipliers)
  for (let k = 0; k < change.length; k++)
    if (counts[k]) change[k] = k < n ? -slopes[k] : limits[k - n] - rowTimes(rows, k - n, x)
  const kkt = kktMatrix(qp, counts)
  const ldl = new SparseLdl(kkt)
  try {
    ldl.factor(kkt.values, kkt.diagonal, REGULARISATION)
    ldl.solve(change, TOLERANCE)
  } finally {
    ldl.dispose()
  }
  for (let j = 0; j < n; j++) x[j] += change[j]
  for (let i = 0; i < limits.length; i++) rowMultipliers[i] += change[n + i]
  return {
    x,
    rowMultipliers,
    boundMultipliers: gradient(qp, x, rowMultipliers).map((slope, j) => (counts[j] ? 0 : -slope)),
  }
}

function rowTimes({ starts, columns, values }: CompressedRows, i: number, x: Float64Array): number {
  let sum = 0
  for (let k = starts[i]; k < starts[i + 1]; k++) sum += values[k] * x[columns[k]]
  return sum
}

function gradient({ hessian, cost, rows }: CompressedQp, x: Float64Array, y: Float64Array): Float64Array {
  const out = cost.map((entry, j) => entry + rowTimes(hessian, j, x))
  for (let i = 0; i < y.length; i++) {
    if (y[i] !== 0)
      for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++) out[rows.columns[k]] += y[i] * rows.values[k]
  }
  return out
}

/** [hessian, rowsᵀ; rows, 0]. An unknown that does not count keeps its place, so that one analysis serves every set. */
function kktMatrix(qp: CompressedQp, counts: Uint8Array): LdlPattern & Record<'values' | 'diagonal', Float64Array> {
  const n = qp.cost.length
  const room = qp.hessian.values.length + qp.rows.values.length
  const [rows, columns, values] = [new Int32Array(room), new Int32Array(room), new Float64Array(room)]
  const diagonal = new Float64Array(counts.length)
  let count = 0
  for (let node = 0; node < counts.length; node++) {
    const matrix = node < n ? qp.hessian : qp.rows
    const i = node < n ? node : node - n
    for (let k = matrix.starts[i]; k < matrix.starts[i + 1]; k++) {
      const column = matrix.columns[k]
      if (column === node) diagonal[node] = matrix.values[k]
      if (column >= node) break
      rows[count] = node
      columns[count] = column
      values[count++] = counts[node] * counts[column] * matrix.values[k]
    }
    if (!counts[node]) diagonal[node] = node < n ? 1 : -1
  }
  return {
    size: counts.length,
    positives: n,
    rows: rows.subarray(0, count),
    columns: columns.subarray(0, count),
    values: values.subarray(0, count),
    diagonal,
  }
}
