/** Factors a square matrix in place by elimination with row pivoting, and returns a function that solves with it. */
export function eliminate(matrix: Float64Array, n: number): (rightSide: Float64Array, x: Float64Array) => void {
  // Where each row of the factors starts. Rows change places only here.
  const starts: number[] = []
  for (let i = 0; i < n; i++) starts.push(i * n)
  for (let k = 0; k < n; k++) {
    let best = k
    for (let i = k + 1, largest = Math.abs(matrix[starts[k] + k]); i < n; i++) {
      const size = Math.abs(matrix[starts[i] + k])
      if (size <= largest) continue
      best = i
      largest = size
    }
    const pivotRow = starts[best]
    starts[best] = starts[k]
    starts[k] = pivotRow
    // Rows that need it are updated in pairs, which halves the loads of the pivot's row.
    let waiting = -1
    for (let i = k + 1; i < n; i++) {
      const row = starts[i]
      if (matrix[row + k] === 0) continue
      matrix[row + k] /= matrix[pivotRow + k]
      if (waiting >= 0) subtractFromBoth(matrix, pivotRow + k, waiting + k, row + k, n - k)
      waiting = waiting < 0 ? row : -1
    }
    if (waiting >= 0) for (let j = k + 1; j < n; j++) matrix[waiting + j] -= matrix[waiting + k] * matrix[pivotRow + j]
  }
  return (rightSide, x) => {
    for (let i = 0; i < n; i++) {
      const row = starts[i]
      let sum = rightSide[row / n]
      for (let j = 0; j < i; j++) sum -= matrix[row + j] * x[j]
      x[i] = sum
    }
    for (let i = n - 1; i >= 0; i--) {
      const row = starts[i]
      let sum = x[i]
      for (let j = i + 1; j < n; j++) sum -= matrix[row + j] * x[j]
      x[i] = sum / matrix[row + i]
    }
  }
}

/** The entries at `first` and `second` are the multiples of the pivot's row to take from what follows them. */
function subtractFromBoth(matrix: Float64Array, pivot: number, first: number, second: number, length: number): void {
  const ofFirst = matrix[first]
  const ofSecond = matrix[second]
  for (let j = 1; j < length; j++) {
    const entry = matrix[pivot + j]
    matrix[first + j] -= ofFirst * entry
    matrix[second + j] -= ofSecond * entry
  }
}
