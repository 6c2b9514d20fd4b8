import type { ScaledQp } from './scaling.js'

/** The Cholesky factor of P + σ I + Aᵀ diag(ρ) A. It serves every iteration until ρ changes. */
export class LinearSystem {
  private readonly n: number
  private readonly factor: Float64Array

  constructor({ P, A, q }: ScaledQp, sigma: number, rho: Float64Array) {
    const n = q.length
    const matrix = new Float64Array(n * n)
    for (let i = 0; i < n; i++)
      for (let k = P.starts[i]; k < P.starts[i + 1]; k++) matrix[i * n + P.columns[k]] = P.values[k]
    for (let i = 0; i < rho.length; i++) {
      for (let k = A.starts[i]; k < A.starts[i + 1]; k++) {
        const [row, weight] = [A.columns[k] * n, rho[i] * A.values[k]]
        for (let other = A.starts[i]; other <= k; other++) matrix[row + A.columns[other]] += weight * A.values[other]
      }
    }
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) {
        let sum = matrix[i * n + j]
        for (let k = 0; k < j; k++) sum -= matrix[i * n + k] * matrix[j * n + k]
        matrix[i * n + j] = j < i ? sum / matrix[j * n + j] : Math.sqrt(Math.max(sum, 0) + sigma)
      }
    }
    this.n = n
    this.factor = matrix
  }

  /** Overwrites x with the solution. */
  solve(x: Float64Array): void {
    const { n, factor } = this
    for (let i = 0; i < n; i++) {
      let sum = x[i]
      for (let k = 0; k < i; k++) sum -= factor[i * n + k] * x[k]
      x[i] = sum / factor[i * n + i]
    }
    for (let i = n - 1; i >= 0; i--) {
      const known = x[i] / factor[i * n + i]
      x[i] = known
      for (let k = 0; k < i; k++) x[k] -= factor[i * n + k] * known
    }
  }
}
