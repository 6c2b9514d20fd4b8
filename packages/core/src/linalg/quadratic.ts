import { addScaled, type Coefficients, dot, forEachEntry, storedValues } from './coefficients.js'
import { addSymmetric, addSymmetricTimes, type SparseSymmetric, symmetricAlong } from './sparse-symmetric.js'

/** A positive semidefinite matrix that keeps its structure: diag(diagonal) + Σ f fᵀ over the factors + dense + sparse. */
export interface Curvature {
  /** Non-negative. One number stands for that multiple of the identity. */
  readonly diagonal?: number | Coefficients
  readonly factors?: readonly Coefficients[]
  /** Symmetric, n by n, row by row. */
  readonly dense?: Float64Array
  /** Positive semidefinite in itself. Only a backend that declares `sparseCurvature` receives it. */
  readonly sparse?: SparseSymmetric
}

/** d ↦ constant + gradient · d */
export interface Affine {
  readonly constant: number
  readonly gradient: Coefficients
}

/** d ↦ constant + gradient · d + dᵀ curvature d / 2, which is convex. */
export interface Quadratic extends Affine {
  readonly curvature?: Curvature
}

export function quadraticValue({ constant, gradient, curvature }: Quadratic, d: Float64Array): number {
  return constant + dot(gradient, d) + (curvature ? curvatureAlong(curvature, d) / 2 : 0)
}

/** dᵀ curvature d */
export function curvatureAlong(curvature: Curvature, d: Float64Array): number {
  return curvatureAlongKnown(curvature, d, typeof curvature.diagonal === 'number' ? dot(d, d) : 0)
}

/** The same, given |d|². */
export function curvatureAlongKnown(
  { diagonal, factors, dense, sparse }: Curvature,
  d: Float64Array,
  squares: number,
): number {
  let sum = sparse ? symmetricAlong(sparse, d) : 0
  if (typeof diagonal === 'number') sum += diagonal * squares
  else if (diagonal instanceof Float64Array) for (let j = 0; j < d.length; j++) sum += diagonal[j] * d[j] * d[j]
  else if (diagonal)
    for (let k = 0; k < diagonal.values.length; k++) sum += diagonal.values[k] * d[diagonal.indices[k]] ** 2
  if (factors) for (let k = 0; k < factors.length; k++) sum += dot(factors[k], d) ** 2
  if (dense) for (let i = 0; i < d.length; i++) if (d[i] !== 0) sum += d[i] * rowTimes(dense, i, d)
  return sum
}

/** out += weight * curvature * d */
export function addCurvatureTimes(out: Float64Array, weight: number, curvature: Curvature, d: Float64Array): void {
  const { diagonal, factors, dense, sparse } = curvature
  const n = d.length
  if (sparse) addSymmetricTimes(out, weight, sparse, d)
  if (typeof diagonal === 'number') addScaled(out, weight * diagonal, d)
  else if (diagonal instanceof Float64Array) for (let j = 0; j < n; j++) out[j] += weight * diagonal[j] * d[j]
  else if (diagonal) {
    const { indices, values } = diagonal
    for (let k = 0; k < indices.length; k++) out[indices[k]] += weight * values[k] * d[indices[k]]
  }
  if (factors) for (const factor of factors) addScaled(out, weight * dot(factor, d), factor)
  if (!dense) return
  for (let i = 0; i < n; i++) {
    const multiple = weight * d[i]
    if (multiple !== 0) for (let j = 0; j < n; j++) out[j] += multiple * dense[i * n + j]
  }
}

/** Adds weight * curvature, over `size` variables, to the top left of a matrix whose rows are `stride` long. */
export function addCurvature(
  matrix: Float64Array,
  weight: number,
  { diagonal, factors, dense, sparse }: Curvature,
  size: number,
  stride: number = size,
): void {
  if (sparse) addSymmetric(matrix, weight, sparse, stride)
  if (typeof diagonal === 'number') for (let j = 0; j < size; j++) matrix[j * stride + j] += weight * diagonal
  else if (diagonal) {
    forEachEntry(diagonal, (value, j) => {
      matrix[j * stride + j] += weight * value
    })
  }
  for (const factor of factors ?? []) {
    const values = storedValues(factor)
    const indices = factor instanceof Float64Array ? undefined : factor.indices
    for (let a = 0; a < values.length; a++) {
      const multiple = weight * values[a]
      if (multiple === 0) continue
      if (indices)
        for (let b = 0; b < values.length; b++) matrix[indices[a] * stride + indices[b]] += multiple * values[b]
      else for (let b = 0, at = a * stride; b < values.length; b++) matrix[at + b] += multiple * values[b]
    }
  }
  if (!dense) return
  for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) matrix[i * stride + j] += weight * dense[i * size + j]
}

function rowTimes(dense: Float64Array, row: number, d: Float64Array): number {
  let sum = 0
  for (let j = 0, at = row * d.length; j < d.length; j++, at++) sum += dense[at] * d[j]
  return sum
}
