/** Factors a square matrix in place by elimination with row pivoting, and returns a function that solves with it. */
export function eliminate(matrix: Float64Array, n: number): (rightSide: Float64Array) => Float64Array {
  const order = Int32Array.from({ length: n }, (_, i) => i)
  for (let k = 0; k < n; k++) {
    let best = k
    for (let i = k + 1; i < n; i++)
      if (Math.abs(matrix[order[i] * n + k]) > Math.abs(matrix[order[best] * n + k])) best = i
    const pivotRow = order[best]
    order[best] = order[k]
    order[k] = pivotRow
    for (let i = k + 1; i < n; i++) {
      const row = order[i] * n
      const multiple = matrix[row + k] / matrix[pivotRow * n + k]
      matrix[row + k] = multiple
      if (multiple !== 0) for (let j = k + 1; j < n; j++) matrix[row + j] -= multiple * matrix[pivotRow * n + j]
    }
  }
  return (rightSide) => {
    const x = new Float64Array(n)
    for (let i = 0; i < n; i++) {
      let sum = rightSide[order[i]]
      for (let j = 0; j < i; j++) sum -= matrix[order[i] * n + j] * x[j]
      x[i] = sum
    }
    for (let i = n - 1; i >= 0; i--) {
      let sum = x[i]
      for (let j = i + 1; j < n; j++) sum -= matrix[order[i] * n + j] * x[j]
      x[i] = sum / matrix[order[i] * n + i]
    }
    return x
  }
}
