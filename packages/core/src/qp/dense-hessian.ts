import { addCurvature, type Curvature } from '../linalg/quadratic.js'

/** Σ weight · curvature over the first n of `stride` variables. Dense factors are most of the work, so they go in fours. */
export class DenseHessian {
  private readonly matrix: Float64Array
  private readonly factors: Float64Array[] = []
  private readonly weights: number[] = []

  constructor(
    private readonly n: number,
    private readonly stride: number,
  ) {
    this.matrix = new Float64Array(stride * stride)
  }

  add(weight: number, curvature: Curvature): void {
    const { diagonal, factors, dense, sparse } = curvature
    const others = factors?.filter((factor) => {
      if (!(factor instanceof Float64Array)) return true
      this.factors.push(factor)
      this.weights.push(weight)
      return false
    })
    addCurvature(this.matrix, weight, { diagonal, factors: others, dense, sparse }, this.n, this.stride)
  }

  build(regulariser: number): Float64Array {
    const { matrix, factors, weights, n, stride } = this
    while (factors.length % 4 !== 0) {
      factors.push(factors[0])
      weights.push(0)
    }
    for (let k = 0; k < factors.length; k += 4) this.addFour(k)
    if (factors.length > 0)
      for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) matrix[j * stride + i] = matrix[i * stride + j]
    for (let j = 0; j < stride; j++) matrix[j * stride + j] += regulariser
    return matrix
  }

  /** The lower triangle alone. */
  private addFour(k: number): void {
    const { matrix, factors, weights, n, stride } = this
    const [a, b, c, d] = factors.slice(k, k + 4)
    for (let i = 0; i < n; i++) {
      const ofA = weights[k] * a[i]
      const ofB = weights[k + 1] * b[i]
      const ofC = weights[k + 2] * c[i]
      const ofD = weights[k + 3] * d[i]
      for (let j = 0, row = i * stride; j <= i; j++)
        matrix[row + j] += ofA * a[j] + ofB * b[j] + (ofC * c[j] + ofD * d[j])
    }
  }
}
