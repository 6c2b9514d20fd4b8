// The dense kernels in plain TypeScript: the fallback, and the oracle that the SIMD ones are tested against.
// src/kernels.ts describes them.

export function dot(a: Float64Array, fromA: number, b: Float64Array, fromB: number, length: number): number {
  let sum = 0
  for (let j = 0; j < length; j++) sum += a[fromA + j] * b[fromB + j]
  return sum
}

/** The largest magnitude among `length` entries from `start` on, or NaN if there is one. */
export function maxNorm(values: Float64Array, start: number, length: number): number {
  let largest = 0
  for (let k = start; k < start + length; k++)
    if (!(Math.abs(values[k]) <= largest)) largest = Math.max(largest, Math.abs(values[k]))
  return largest
}

export function addScaled(
  out: Float64Array,
  fromOut: number,
  weight: number,
  a: Float64Array,
  fromA: number,
  length: number,
): void {
  for (let j = 0; j < length; j++) out[fromOut + j] += weight * a[fromA + j]
}

function swap(array: Float64Array, first: number, second: number, length: number): void {
  for (let j = 0; j < length; j++) {
    const kept = array[first + j]
    array[first + j] = array[second + j]
    array[second + j] = kept
  }
}

export function multiply(out: Float64Array, matrix: Float64Array, rows: number, stride: number, x: Float64Array): void {
  for (let i = 0; i < rows; i++) out[i] = dot(matrix, i * stride, x, 0, stride)
}

export function addCombination(
  out: Float64Array,
  matrix: Float64Array,
  rows: number,
  stride: number,
  weights: Float64Array,
): void {
  for (let i = 0; i < rows; i++) if (weights[i] !== 0) addScaled(out, 0, weights[i], matrix, i * stride, stride)
}

export function addRows(
  out: Float64Array,
  targets: Int32Array,
  matrix: Float64Array,
  rows: number,
  stride: number,
  weights: Float64Array,
): void {
  for (let i = 0; i < rows; i++) addScaled(out, targets[i] * stride, weights[i], matrix, i * stride, stride)
}

export function addDiagonalTerms(
  out: Float64Array,
  base: Float64Array,
  diagonals: Float64Array,
  rows: number,
  stride: number,
  x: Float64Array,
): void {
  for (let i = 0; i < rows * stride; i += stride)
    for (let j = 0; j < stride; j++) out[i + j] = base[i + j] + diagonals[i + j] * x[j]
}

export function gather(
  out: Float64Array,
  rowStep: number,
  columnStep: number,
  matrix: Float64Array,
  stride: number,
  rowWeights: Float64Array,
  rows: number,
  columns: Int32Array,
  columnCount: number,
): number {
  let taken = 0
  for (let i = 0; i < rows; i++) {
    if (rowWeights[i] === 0) continue
    for (let k = 0; k < columnCount; k++)
      out[taken * rowStep + k * columnStep] = rowWeights[i] * matrix[i * stride + columns[k]]
    taken++
  }
  return taken
}

export function addGram(
  out: Float64Array,
  outStride: number,
  matrix: Float64Array,
  rows: number,
  stride: number,
  length: number,
): void {
  for (let i = 0; i < rows; i++)
    for (let j = 0; j <= i; j++) out[i * outStride + j] += dot(matrix, i * stride, matrix, j * stride, length)
}

/**
 * Factors the lower triangle of a matrix whose rows are `stride` apart, in place, with the diagonal inverted. Says
 * whether the matrix was positive semidefinite, round-off aside.
 */
export function cholesky(matrix: Float64Array, size: number, stride: number): boolean {
  let isSemidefinite = true
  for (let j = 0; j < size; j++) {
    const row = j * stride
    const diagonal = matrix[row + j]
    const pivot = diagonal - dot(matrix, row, matrix, row, j)
    if (!(pivot >= -1e-13 * diagonal)) isSemidefinite = false
    const inverse = 1 / Math.sqrt(Math.max(pivot, 1e-15 * diagonal, 1e-300))
    matrix[row + j] = inverse
    for (let i = j + 1; i < size; i++)
      matrix[i * stride + j] = (matrix[i * stride + j] - dot(matrix, i * stride, matrix, row, j)) * inverse
  }
  return isSemidefinite
}

export function solveCholesky(factor: Float64Array, size: number, stride: number, x: Float64Array): void {
  for (let i = 0; i < size; i++) x[i] = (x[i] - dot(factor, i * stride, x, 0, i)) * factor[i * stride + i]
  for (let i = size - 1; i >= 0; i--) {
    x[i] *= factor[i * stride + i]
    addScaled(x, 0, -x[i], factor, i * stride, i)
  }
}

export function solvePivoted(matrix: Float64Array, size: number, stride: number, x: Float64Array): void {
  for (let k = 0; k < size; k++) {
    let best = k
    for (let i = k + 1; i < size; i++)
      if (Math.abs(matrix[i * stride + k]) > Math.abs(matrix[best * stride + k])) best = i
    swap(matrix, k * stride, best * stride, size)
    swap(x, k, best, 1)
    for (let i = k + 1; i < size; i++) {
      const multiple = -matrix[i * stride + k] / matrix[k * stride + k]
      addScaled(matrix, i * stride + k + 1, multiple, matrix, k * stride + k + 1, size - k - 1)
      x[i] += multiple * x[k]
    }
  }
  for (let i = size - 1; i >= 0; i--)
    x[i] = (x[i] - dot(matrix, i * stride + i + 1, x, i + 1, size - i - 1)) / matrix[i * stride + i]
}

/**
 * The first `columns` columns of out −= L D Lᵀ, on and below the diagonal. Entries above it may change. L has `rows`
 * rows and a `depth` of at most 64 columns. Here matrices are stored column by column.
 */
export function subtractLdl(
  out: Float64Array,
  outAt: number,
  outStride: number,
  panel: Float64Array,
  panelAt: number,
  stride: number,
  pivots: Float64Array,
  pivotsAt: number,
  rows: number,
  columns: number,
  depth: number,
): void {
  for (let j = 0; j < columns; j++) {
    for (let k = 0, at = panelAt + j; k < depth; k++, at += stride)
      addScaled(out, outAt + j * outStride + j, -panel[at] * pivots[pivotsAt + k], panel, at, rows - j)
  }
}
