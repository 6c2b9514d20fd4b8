import { cholesky } from '@majorant/kernels/dense'
import { scratch } from './scratch.js'

/** The diagonal is raised by this share, so that round-off does not fail a singular semidefinite matrix. */
export const HAIR = 1e-12

/** Whether a symmetric matrix is positive semidefinite to round-off. Only its lower triangle is read. */
export function isSemidefinite(matrix: Float64Array, n: number): boolean {
  for (let i = 0; i < n; i++) if (!(matrix[i * n + i] >= 0)) return false
  const factor = scratch(n * n)
  factor.set(matrix.length === n * n ? matrix : matrix.subarray(0, n * n))
  for (let i = 0; i < n; i++) factor[i * n + i] *= 1 + HAIR
  return cholesky(factor, n, n)
}
