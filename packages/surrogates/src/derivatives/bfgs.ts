import type { Coefficients } from '@majorant/core'
import { addCurvature, addCurvatureTimes, dot } from '@majorant/core/plugin'

/** Powell's damping: a step may lower the curvature along itself to this share, and no further. */
const LEAST_SHARE = 0.2

/** A dense, positive definite estimate of a Hessian, for functions that curve in more directions than a low rank holds. */
export class Bfgs {
  /** Each update makes a new one, since earlier models hold on to theirs. */
  matrix: Float64Array

  /** Begins with Σ f fᵀ, and with `rest`, in scaled variables, in every direction. */
  constructor(factors: readonly Coefficients[], rest: number, scale: Float64Array) {
    const n = scale.length
    this.matrix = new Float64Array(n * n)
    addCurvature(this.matrix, 1, { factors, diagonal: scale.map((size) => rest / size ** 2) }, n, n)
  }

  learn(step: Float64Array, change: Float64Array): void {
    const n = step.length
    const expected = new Float64Array(n)
    addCurvatureTimes(expected, 1, { dense: this.matrix }, step)
    const bend = dot(expected, step)
    const seen = dot(change, step)
    if (!(bend > 0)) return
    const trust = seen >= LEAST_SHARE * bend ? 1 : ((1 - LEAST_SHARE) * bend) / (bend - seen)
    const damped = change.map((entry, j) => trust * entry + (1 - trust) * expected[j])
    const along = dot(damped, step)
    const matrix = this.matrix.slice()
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++)
        matrix[i * n + j] += (damped[i] * damped[j]) / along - (expected[i] * expected[j]) / bend
    }
    this.matrix = matrix
  }
}
