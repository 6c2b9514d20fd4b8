import { dot, maxNorm } from '@majorant/core/plugin'
import type { Admm } from './admm.js'
import type { ScaledQp } from './scaling.js'
import { times, transposeTimes } from './sparse-matrix.js'

const INFEASIBILITY_TOLERANCE = 1e-4
/** Stands for 0 in a divisor. */
const TINY = 1e-30

/** Section 3.4 of the paper, in the original problem's units, with the duality gap too. */
export function assess(
  { P, q, A, l, u, D, E, c }: ScaledQp,
  { x, z, y }: Admm,
  tolerance: number,
): Record<'isPrimalSmall' | 'isDualSmall' | 'isSolved', boolean> & { imbalance: number } {
  const Ax = times(A, x)
  const Px = times(P, x)
  const Aty = transposeTimes(A, y, x.length)
  const primal = Ax.map((entry, i) => entry - z[i])
  const dual = Px.map((entry, j) => entry + q[j] + Aty[j])
  const [quadratic, linear, support] = [dot(Px, x) / c, dot(q, x) / c, supportOf(y, l, u) / c]
  const isSmall = (residual: number, ...sizes: number[]): boolean => residual <= tolerance * (1 + Math.max(...sizes))
  const isPrimalSmall = isSmall(normOver(primal, E), normOver(Ax, E), normOver(z, E))
  const isDualSmall = isSmall(normOver(dual, D) / c, ...[Px, q, Aty].map((term) => normOver(term, D) / c))
  const isSolved =
    isPrimalSmall &&
    isDualSmall &&
    isSmall(Math.abs(quadratic + linear + support), ...[quadratic, linear, support].map(Math.abs))
  const relative = (residual: Float64Array, ...terms: Float64Array[]): number =>
    maxNorm(residual) / (Math.max(...terms.map(maxNorm)) + TINY)
  return {
    isPrimalSmall,
    isDualSmall,
    isSolved,
    imbalance: relative(primal, Ax, z) / (relative(dual, Px, q, Aty) + TINY),
  }
}

/**
 * Whether the change of y is a Farkas vector: Aᵀ δy = 0 and u · δy₊ + l · δy₋ < 0. Unlike the C library, this and the next
 * test are made in the scaled problem, so that a row's units cannot decide them.
 */
export function provesInfeasible({ A, l, u }: ScaledQp, { x, yChange }: Admm): boolean {
  const ray = yChange.map((entry, i) => (Math.abs(entry > 0 ? u[i] : l[i]) === Infinity ? 0 : entry))
  const margin = INFEASIBILITY_TOLERANCE * maxNorm(ray)
  const support = supportOf(ray, l, u)
  if (!(margin > TINY && support < -margin)) return false
  // What is left of Aᵀ δy must not be able to close the gap within ten times the present point.
  const rest = transposeTimes(A, ray, x.length)
  return maxNorm(rest) < margin && 10 * dot(rest.map(Math.abs), x.map(Math.abs)) < -support
}

/** Whether the change of x is a ray of endless descent: P δx = 0, q · δx < 0, and A δx meets no limit. */
export function provesUnbounded({ P, q, A, l, u }: ScaledQp, { xChange }: Admm): boolean {
  const margin = INFEASIBILITY_TOLERANCE * maxNorm(xChange)
  if (!(margin > TINY && dot(q, xChange) < -margin * maxNorm(q))) return false
  if (maxNorm(times(P, xChange)) > margin * Math.min(1, maxNorm(P.values))) return false
  return times(A, xChange).every((rise, i) => Math.abs(rise) <= margin || Math.abs(rise > 0 ? u[i] : l[i]) === Infinity)
}

function supportOf(y: Float64Array, l: Float64Array, u: Float64Array): number {
  let sum = 0
  for (let i = 0; i < y.length; i++) {
    const limit = y[i] > 0 ? u[i] : l[i]
    if (Number.isFinite(limit)) sum += y[i] * limit
  }
  return sum
}

function normOver(vector: Float64Array, scale: Float64Array): number {
  let largest = 0
  for (let k = 0; k < vector.length; k++) largest = Math.max(largest, Math.abs(vector[k] / scale[k]))
  return largest
}
