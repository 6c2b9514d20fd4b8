import { copyOf, zeros } from './zeros.js'

/** The nonzero entries of a vector. Indices count from 0 and strictly increase. */
export interface SparseVector {
  readonly indices: Int32Array
  readonly values: Float64Array
}

/** One number for each variable, stored densely or sparsely. */
export type Coefficients = Float64Array | SparseVector

export function dot(a: Coefficients, x: Float64Array): number {
  let sum = 0
  if (a instanceof Float64Array) {
    for (let j = 0; j < a.length; j++) sum += a[j] * x[j]
  } else {
    const { indices, values } = a
    for (let k = 0; k < indices.length; k++) sum += values[k] * x[indices[k]]
  }
  return sum
}

/** out += weight * a */
export function addScaled(out: Float64Array, weight: number, a: Coefficients): void {
  if (a instanceof Float64Array) {
    for (let j = 0; j < a.length; j++) out[j] += weight * a[j]
  } else {
    const { indices, values } = a
    for (let k = 0; k < indices.length; k++) out[indices[k]] += weight * values[k]
  }
}

/** Visits the stored entries. Closures cost time, so inner loops spell the two cases out instead. */
export function forEachEntry(a: Coefficients, visit: (value: number, index: number) => void): void {
  if (a instanceof Float64Array) for (let j = 0; j < a.length; j++) visit(a[j], j)
  else for (let k = 0; k < a.indices.length; k++) visit(a.values[k], a.indices[k])
}

export function storedValues(a: Coefficients): Float64Array {
  return a instanceof Float64Array ? a : a.values
}

/** A new dense copy. */
export function toDense(a: Coefficients, size: number): Float64Array {
  const out = zeros(size)
  if (a instanceof Float64Array) out.set(a)
  else addScaled(out, 1, a)
  return out
}

/** The largest magnitude; NaN if any entry is NaN. */
export function maxNorm(values: Float64Array): number {
  let largest = 0
  for (let j = 0; j < values.length; j++) largest = Math.max(largest, Math.abs(values[j]))
  return largest
}

/** to − from, as a new vector. */
export function difference(to: Float64Array, from: Float64Array): Float64Array {
  const out = zeros(to.length)
  for (let j = 0; j < out.length; j++) out[j] = to[j] - from[j]
  return out
}

/**
 * Removes from v, in place, its parts along an orthonormal basis. Unless less than `tolerance` of it is left, the rest
 * joins the basis. Returns v's coordinates in the basis.
 */
export function extendBasis(basis: Float64Array[], v: Float64Array, tolerance: number): number[] {
  const length = Math.sqrt(dot(v, v))
  const coordinates = basis.map(() => 0)
  // A second pass restores the orthogonality that cancellation loses.
  for (let pass = 0; pass < 2; pass++) {
    for (let k = 0; k < basis.length; k++) {
      const along = dot(basis[k], v)
      coordinates[k] += along
      addScaled(v, -along, basis[k])
    }
  }
  const rest = Math.sqrt(dot(v, v))
  if (rest > tolerance * length) {
    for (let j = 0; j < v.length; j++) v[j] /= rest
    basis.push(v)
    coordinates.push(rest)
  }
  return coordinates
}

/** weight * a, as a new vector with the same storage. */
export function scaled(a: Coefficients, weight: number): Coefficients {
  const values = copyOf(storedValues(a))
  for (let k = 0; k < values.length; k++) values[k] *= weight
  return a instanceof Float64Array ? values : { indices: a.indices, values }
}

export function isFiniteVector(values: Float64Array): boolean {
  let sum = 0
  for (let j = 0; j < values.length; j++) sum += 0 * values[j]
  return sum === 0
}
