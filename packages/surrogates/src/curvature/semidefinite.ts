import { cholesky } from '@majorant/kernels/dense'

/** The diagonal is raised by this share, so that round-off does not fail a singular semidefinite matrix. */
export const HAIR = 1e-12

/** Whether a symmetric matrix is positive semidefinite to round-off. Only its lower triangle is read. */
export function isSemidefinite(matrix: Float64Array, n: number): boolean {
  const factor = matrix.slice(0, n * n)
  for (let i = 0; i < n; i++) {
    if (!(factor[i * n + i] >= 0)) return false
    factor[i * n + i] *= 1 + HAIR
  }
  return cholesky(factor, n, n)
}
