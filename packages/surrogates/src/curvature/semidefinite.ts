/** Whether a symmetric matrix is positive semidefinite to round-off: Cholesky, with the diagonal raised by a hair. */
export function isSemidefinite(matrix: Float64Array, n: number): boolean {
  const factor = new Float64Array(n * n)
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i * n + j]
      if (j === i) rest *= 1 + 1e-12
      for (let k = 0; k < j; k++) rest -= factor[i * n + k] * factor[j * n + k]
      if (j === i) {
        if (!(rest >= 0)) return false
        factor[i * n + i] = Math.sqrt(rest)
      } else if (rest !== 0) factor[i * n + j] = rest / factor[j * n + j]
    }
  }
  return true
}
