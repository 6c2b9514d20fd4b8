import type { Qp, SparseQp } from '../api/qp-engine.js'
import { maxNorm } from '../linalg/coefficients.js'
import { addTransposeTimes, bordered, identityLike, mapEntries, times } from './matrix.js'

/** Keeps the phase-one QP strictly convex. */
const REGULARISER = 1e-10
/** Sums that are this small a share of their terms count as zero. */
const CANCELLATION = 1e-7

/**
 * The QP in (x, s) that moves each row's limits by s times what a given point misses them by, and minimises s ≥ 0. It is
 * feasible at that point with s = 1. Its solution has s = 0 if the QP is feasible, and multipliers that prove it if not.
 */
export function phaseOneQp<Q extends Qp | SparseQp>(qp: Q): { qp: Q; feasible: Float64Array } {
  const { rowLower, rowUpper, lower, upper } = qp
  const [n, m] = [lower.length, rowLower.length]
  const start = lower.map((bound, j) => Math.min(Math.max(0, bound), upper[j]))
  const misses = times(qp.rows, start, m).map((level, i) => Math.min(Math.max(level, rowLower[i]), rowUpper[i]) - level)
  const length = maxNorm(misses) || 1
  const extended = (vector: Float64Array, last: number): Float64Array => Float64Array.from([...vector, last])
  return {
    qp: {
      hessian: identityLike(qp.hessian, n + 1, REGULARISER),
      cost: new Float64Array(n + 1).fill(1, n),
      rows: bordered(
        qp.rows,
        m,
        n,
        misses.map((miss) => miss / length),
      ),
      rowLower,
      rowUpper,
      lower: extended(lower, 0),
      upper: extended(upper, Infinity),
    } as Q,
    feasible: extended(start, length),
  }
}

/** Farkas's lemma: no point within the bounds keeps the rows' sum, with these weights, within the sum of their limits. */
export function provesInfeasible(
  { rows, rowLower, rowUpper, lower, upper }: Qp | SparseQp,
  multipliers: Float64Array,
): boolean {
  const n = lower.length
  const least = CANCELLATION * maxNorm(multipliers)
  const weights = multipliers.map((y, i) =>
    Math.abs(y) > least && Number.isFinite(y > 0 ? rowUpper[i] : rowLower[i]) ? y : 0,
  )
  const slopes = addTransposeTimes(new Float64Array(n), rows, weights)
  const sizes = addTransposeTimes(new Float64Array(n), mapEntries(rows, n, Math.abs), weights.map(Math.abs))
  let [margin, size] = [0, 0]
  const add = (term: number): void => {
    margin += term
    size += Math.abs(term)
  }
  for (const [i, y] of weights.entries()) if (y !== 0) add(-y * (y > 0 ? rowUpper[i] : rowLower[i]))
  for (const [j, slope] of slopes.entries())
    if (Math.abs(slope) > CANCELLATION * sizes[j]) add(slope * (slope > 0 ? lower[j] : upper[j]))
  return margin > CANCELLATION * size
}
