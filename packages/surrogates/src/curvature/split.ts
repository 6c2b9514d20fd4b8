import type { Coefficients, Curvature } from '@majorant/core'
import { addScaled, extendBasis, maxNorm, toDense } from '@majorant/core/plugin'
import { type Eigenpair, NEGLIGIBLE, symmetricEigen } from './eigen.js'
import { scratch } from './scratch.js'
import { isSemidefinite } from './semidefinite.js'

/** A symmetric matrix as curvature − concavity. */
export interface SplitCurvature {
  readonly curvature?: Curvature
  readonly concavity?: Curvature
}

/** Σ f fᵀ over `positive`, less the same over `negative`. */
export interface SignedFactors {
  readonly positive: readonly Coefficients[]
  readonly negative: readonly Coefficients[]
}

/**
 * The positive and negative parts of a symmetric matrix, taken in scaled variables so that units do not matter.
 * With `indices`, the matrix is the block on those variables. The result may hold on to the matrix.
 */
export function splitHessian(matrix: Float64Array, scale: Float64Array, indices?: Int32Array): SplitCurvature {
  const n = indices?.length ?? scale.length
  const block = indices && n < scale.length ? indices : undefined
  const place = (values: Float64Array): Coefficients => (block ? { indices: block, values } : values)
  if (!Number.isFinite(maxNorm(matrix))) return { curvature: { diagonal: Number.NaN } }
  if (isDiagonal(matrix, n))
    return splitDiagonal(
      Float64Array.from({ length: n }, (_, i) => matrix[i * n + i]),
      place,
    )
  if (!block && isSemidefinite(matrix, n)) return { curvature: { dense: matrix } }
  const units = block ? new Float64Array(n) : scale
  if (block) for (let k = 0; k < n; k++) units[k] = scale[block[k]]
  const { positive, negative } = splitDense(matrix, units)
  const placeAll = (factors: readonly Coefficients[]): Coefficients[] => factors.map((f) => place(f as Float64Array))
  return asCurvatures({ positive: placeAll(positive), negative: placeAll(negative) })
}

export function splitDiagonal(entries: Float64Array, place: (values: Float64Array) => Coefficients): SplitCurvature {
  const part = (sign: number): Curvature | undefined =>
    entries.some((entry) => sign * entry > 0)
      ? { diagonal: place(entries.map((entry) => Math.max(0, sign * entry))) }
      : undefined
  return { curvature: part(1), concavity: part(-1) }
}

export function splitDense(matrix: Float64Array, scale: Float64Array): SignedFactors {
  const n = scale.length
  const scaled = scratch(n * n)
  const size = writeScaled(scaled, matrix, scale, n) || 1
  for (let k = 0; k < n * n; k++) scaled[k] /= size
  return factorsOf(symmetricEigen(scaled, n), size, scale)
}

/** Returns the largest magnitude. */
function writeScaled(out: Float64Array, matrix: Float64Array, scale: Float64Array, n: number): number {
  let largest = 0
  for (let i = 0, at = 0; i < n; i++) {
    for (let j = 0; j < n; j++, at++) {
      const entry = matrix[at] * scale[i] * scale[j]
      out[at] = entry
      largest = Math.max(largest, Math.abs(entry))
    }
  }
  return largest
}

/** The same matrix with orthogonal factors, whose positive part is the least possible. Keeps the `rank` largest. */
export function splitLowRank(
  { positive, negative }: SignedFactors,
  scale: Float64Array,
  rank = Infinity,
): SignedFactors {
  const basis: Float64Array[] = []
  const coordinates = [...positive, ...negative].map((factor) => {
    const scaled = toDense(factor, scale.length)
    for (let j = 0; j < scaled.length; j++) scaled[j] *= scale[j]
    return extendBasis(basis, scaled, 1e-12)
  })
  const k = basis.length
  const small = new Float64Array(k * k)
  for (const [index, c] of coordinates.entries()) {
    const sign = index < positive.length ? 1 : -1
    for (let i = 0; i < c.length; i++) for (let j = 0; j < c.length; j++) small[i * k + j] += sign * c[i] * c[j]
  }
  const size = maxNorm(small) || 1
  const pairs = symmetricEigen(
    small.map((entry) => entry / size),
    k,
  )
    .sort((a, b) => Math.abs(b.value) - Math.abs(a.value))
    .slice(0, rank)
    .map(({ value, vector }) => {
      const full = new Float64Array(scale.length)
      for (let i = 0; i < k; i++) addScaled(full, vector[i], basis[i])
      return { value, vector: full }
    })
  return factorsOf(pairs, size, scale)
}

export function asCurvatures({ positive, negative }: SignedFactors): SplitCurvature {
  return {
    curvature: positive.length > 0 ? { factors: positive } : undefined,
    concavity: negative.length > 0 ? { factors: negative } : undefined,
  }
}

/** Turns the eigenpairs of a scaled matrix, divided by `size`, into factors in the user's variables. */
function factorsOf(pairs: readonly Eigenpair[], size: number, scale: Float64Array): SignedFactors {
  const positive: Float64Array[] = []
  const negative: Float64Array[] = []
  for (const { value, vector } of pairs) {
    if (Math.abs(value) <= NEGLIGIBLE) continue
    const root = Math.sqrt(Math.abs(value) * size)
    for (let j = 0; j < vector.length; j++) vector[j] *= root / scale[j]
    const side = value > 0 ? positive : negative
    side.push(vector)
  }
  return { positive, negative }
}

function isDiagonal(matrix: Float64Array, n: number): boolean {
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) if (matrix[i * n + j] !== 0) return false
  return true
}
