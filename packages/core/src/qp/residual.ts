import type { Qp, QpPoint, QpSolution, SparseQp } from '../api/qp-engine.js'
import { dot, maxNorm } from '../linalg/coefficients.js'
import { pool } from '../linalg/vector-pool.js'
import { addTransposeTimes, largestTerm, times } from './matrix.js'

/** What an engine may call solved. The adapter asks for more. */
const SOLVED = 1e-6
/** A ray may rise, or curve, by this share of its terms. */
const RAY_TOLERANCE = 1e-7

/** The largest error in a QP's KKT conditions, each relative to the terms that it is made of, or to 1 if they are less. */
export function qpResidual(qp: Qp | SparseQp, { x, rowMultipliers, boundMultipliers }: QpPoint): number {
  const { cost, rowLower, rowUpper, lower, upper } = qp
  const levels = times(qp.rows, x, rowLower.length)
  const gradient = addTransposeTimes(pool.zeros(x.length), qp.hessian, x)
  const slope = Math.max(1, maxNorm(gradient), maxNorm(cost))
  addTransposeTimes(gradient, qp.rows, rowMultipliers)
  let worst = 0
  for (let j = 0; j < cost.length; j++) {
    const dual = Math.abs(gradient[j] + cost[j] + boundMultipliers[j]) / slope
    worst = Math.max(
      worst,
      dual,
      limitError(x[j], Math.max(1, Math.abs(x[j])), lower[j], upper[j], boundMultipliers[j] / slope),
    )
  }
  for (let i = 0; i < levels.length; i++) {
    const multiplier = rowMultipliers[i] / slope
    // A row's size only lessens its error, so most rows need not be measured.
    if (limitError(levels[i], 1, rowLower[i], rowUpper[i], multiplier) <= worst) continue
    const size = Math.max(1, largestTerm(qp.rows, i, x))
    worst = Math.max(worst, limitError(levels[i], size, rowLower[i], rowUpper[i], multiplier))
  }
  return Number.isNaN(worst) ? Infinity : worst
}

/** A violation, or a multiplier on a limit that has slack. */
export function limitError(level: number, size: number, lower: number, upper: number, multiplier: number): number {
  const slack = multiplier > 0 ? upper - level : level - lower
  const idle = multiplier === 0 ? 0 : Math.min(Math.abs(slack) / size, Math.abs(multiplier))
  return Math.max((lower - level) / size, (level - upper) / size, idle)
}

/**
 * What a solver's point is worth. One that regularises gives a far point for an unbounded QP, and calls it optimal: here
 * that is `unbounded` if it lies along a ray of endless descent, and otherwise `inaccurate`.
 */
export function judgeQp(qp: Qp | SparseQp, point: QpPoint): QpSolution {
  if (qpResidual(qp, point) <= SOLVED) return { ...point, status: 'solved' }
  return isDescentRay(qp, point.x) ? { status: 'unbounded' } : { ...point, status: 'inaccurate' }
}

function isDescentRay(
  { hessian, cost, rows, rowLower, rowUpper, lower, upper }: Qp | SparseQp,
  x: Float64Array,
): boolean {
  const length = maxNorm(x)
  const ray = x.map((entry) => (Math.abs(entry) > Math.sqrt(RAY_TOLERANCE) * length ? entry / length : 0))
  const isFree = (rise: number, size: number, from: number, to: number): boolean =>
    Math.abs(rise) <= RAY_TOLERANCE * size || Math.abs(rise > 0 ? to : from) === Infinity
  return (
    dot(cost, ray) < -RAY_TOLERANCE * maxNorm(cost) &&
    ray.every((rise, j) => isFree(rise, 0, lower[j], upper[j])) &&
    times(rows, ray, rowLower.length).every((rise, i) =>
      isFree(rise, largestTerm(rows, i, ray), rowLower[i], rowUpper[i]),
    ) &&
    times(hessian, ray, x.length).every(
      (bend, j) => Math.abs(bend) <= 1e-6 * RAY_TOLERANCE * largestTerm(hessian, j, ray),
    )
  )
}
