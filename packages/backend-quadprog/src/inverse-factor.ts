import { cholesky } from '@majorant/kernels/dense'

/** quadprog needs a positive definite Hessian, and can pass a singular one and then answer wrongly. */
const LEAST_CURVATURE = 1e-8

/**
 * The upper triangular R⁻¹, where RᵀR is the Hessian over `unit`, with a little curvature added in proportion to `slope`.
 * quadprog would find it too, but many times more slowly and with no pause. Nothing if the Hessian is indefinite.
 */
export function inverseFactor(
  hessian: Float64Array,
  n: number,
  unit: number,
  slope: number,
  poll: () => void,
): Float64Array | undefined {
  const factor = hessian.map((entry) => entry / unit)
  for (let j = 0; j < n; j++) factor[j * n + j] += (LEAST_CURVATURE * slope) / unit + 1e-12 * factor[j * n + j]
  if (!cholesky(factor, n, n)) return undefined
  // Row i of R⁻¹ is column i of L⁻¹. The factor's diagonal is inverted already.
  const inverse = new Float64Array(n * n)
  for (let i = 0; i < n; i++) {
    poll()
    for (let j = i; j < n; j++) {
      let sum = i === j ? 1 : 0
      for (let k = i; k < j; k++) sum -= factor[j * n + k] * inverse[i * n + k]
      inverse[i * n + j] = sum * factor[j * n + j]
    }
  }
  return inverse
}
