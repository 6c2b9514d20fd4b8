import type { Engine, Kernels } from './kernels.js'

function dot(a: Float64Array, fromA: number, b: Float64Array, fromB: number, length: number): number {
  let sum = 0
  for (let j = 0; j < length; j++) sum += a[fromA + j] * b[fromB + j]
  return sum
}

function addScaled(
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

const kernels: Kernels = {
  multiply(out, matrix, rows, stride, x) {
    for (let i = 0; i < rows; i++) out[i] = dot(matrix, i * stride, x, 0, stride)
  },
  addCombination(out, matrix, rows, stride, weights) {
    for (let i = 0; i < rows; i++) if (weights[i] !== 0) addScaled(out, 0, weights[i], matrix, i * stride, stride)
  },
  addRows(out, targets, matrix, rows, stride, weights) {
    for (let i = 0; i < rows; i++) addScaled(out, targets[i] * stride, weights[i], matrix, i * stride, stride)
  },
  addDiagonalTerms(out, base, diagonals, rows, stride, x) {
    for (let i = 0; i < rows * stride; i += stride)
      for (let j = 0; j < stride; j++) out[i + j] = base[i + j] + diagonals[i + j] * x[j]
  },
  gather(out, rowStep, columnStep, matrix, stride, rowWeights, rows, columns, columnCount) {
    let taken = 0
    for (let i = 0; i < rows; i++) {
      if (rowWeights[i] === 0) continue
      for (let k = 0; k < columnCount; k++)
        out[taken * rowStep + k * columnStep] = rowWeights[i] * matrix[i * stride + columns[k]]
      taken++
    }
    return taken
  },
  addGram(out, outStride, matrix, rows, stride, length) {
    for (let i = 0; i < rows; i++)
      for (let j = 0; j <= i; j++) out[i * outStride + j] += dot(matrix, i * stride, matrix, j * stride, length)
  },
  cholesky(matrix, size, stride) {
    for (let j = 0; j < size; j++) {
      const row = j * stride
      const diagonal = matrix[row + j]
      const inverse = 1 / Math.sqrt(Math.max(diagonal - dot(matrix, row, matrix, row, j), 1e-15 * diagonal, 1e-300))
      matrix[row + j] = inverse
      for (let i = j + 1; i < size; i++)
        matrix[i * stride + j] = (matrix[i * stride + j] - dot(matrix, i * stride, matrix, row, j)) * inverse
    }
  },
  solveCholesky(factor, size, stride, x) {
    for (let i = 0; i < size; i++) x[i] = (x[i] - dot(factor, i * stride, x, 0, i)) * factor[i * stride + i]
    for (let i = size - 1; i >= 0; i--) {
      x[i] *= factor[i * stride + i]
      addScaled(x, 0, -x[i], factor, i * stride, i)
    }
  },
  solvePivoted(matrix, size, stride, x) {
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
  },
}

/** The kernels in plain TypeScript: the fallback, and the oracle that the SIMD ones are tested against. */
export function twinEngine(): Engine {
  let buffer = new ArrayBuffer(0)
  return {
    kernels,
    reserve(bytes) {
      if (bytes > buffer.byteLength) buffer = new ArrayBuffer(bytes)
      return buffer
    },
  }
}
