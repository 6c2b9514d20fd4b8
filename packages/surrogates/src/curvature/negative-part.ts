import { Eigensolver, NEGLIGIBLE } from './eigen.js'
import { isSemidefinite } from './semidefinite.js'

/** From this order on, Cholesky's test is much quicker than finding that no eigenvalue is negative. */
const WORTH_TESTING = 8

/** The negative parts of many small symmetric matrices, one after another, in the same room. */
export class NegativePart {
  /** Fill in the lower triangle, with rows n apart, and the typical size of each variable. */
  matrix: Float64Array = new Float64Array()
  units: Float64Array = new Float64Array()
  private solver = new Eigensolver(0)

  /** Makes room for a matrix of order n. */
  reserve(n: number): this {
    if (n > this.units.length) {
      this.matrix = new Float64Array(n * n)
      this.units = new Float64Array(n)
      this.solver = new Eigensolver(n)
    }
    return this
  }

  /** Whether the matrix has a negative eigenvalue. If so its lower triangle becomes N, with matrix + N semidefinite. */
  extract(n: number): boolean {
    const { matrix, units } = this
    if (n === 1) {
      matrix[0] = -matrix[0]
      return matrix[0] > 0
    }
    if (n >= WORTH_TESTING && isSemidefinite(matrix, n)) return false
    let size = 0
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) size = Math.max(size, Math.abs(matrix[i * n + j] * units[i] * units[j]))
    }
    if (!(size > 0 && size < Infinity)) return false
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) matrix[j * n + i] = matrix[i * n + j] *= (units[i] * units[j]) / size
    }
    const { values, vectors } = this.solver.decompose(matrix, n)
    let isIndefinite = false
    for (let k = 0; k < n * n; k++) matrix[k] = 0
    for (let k = 0; k < n; k++) {
      if (values[k] >= -NEGLIGIBLE) continue
      isIndefinite = true
      for (let i = 0; i < n; i++) {
        vectors[k * n + i] = units[i] > 0 ? vectors[k * n + i] / units[i] : 0
        const multiple = -values[k] * size * vectors[k * n + i]
        for (let j = 0; j <= i; j++) matrix[i * n + j] += multiple * vectors[k * n + j]
      }
    }
    return isIndefinite
  }
}
