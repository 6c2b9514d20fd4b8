/** The nonzero entries of a vector. Indices count from 0 and strictly increase. */
export interface SparseVector {
  readonly indices: Int32Array
  readonly values: Float64Array
}

/** One number for each variable, stored densely or sparsely. */
export type Coefficients = Float64Array | SparseVector

export function dot(a: Coefficients, x: Float64Array): number {
  if (a instanceof Float64Array) return denseDot(a, x)
  const { indices, values } = a
  let sum = 0
  for (let k = 0, { length } = indices; k < length; k++) sum += values[k] * x[indices[k]]
  return sum
}

/** Two sums, so that each addition need not wait for the last. */
function denseDot(a: Float64Array, x: Float64Array): number {
  const { length } = a
  let even = 0
  let odd = 0
  let j = 0
  for (; j + 3 < length; j += 4) {
    even += a[j] * x[j] + a[j + 2] * x[j + 2]
    odd += a[j + 1] * x[j + 1] + a[j + 3] * x[j + 3]
  }
  for (; j < length; j++) even += a[j] * x[j]
  return even + odd
}

/** out += weight * a */
export function addScaled(out: Float64Array, weight: number, a: Coefficients): void {
  if (a instanceof Float64Array) {
    const { length } = a
    let j = 0
    for (; j + 3 < length; j += 4) {
      out[j] += weight * a[j]
      out[j + 1] += weight * a[j + 1]
      out[j + 2] += weight * a[j + 2]
      out[j + 3] += weight * a[j + 3]
    }
    for (; j < length; j++) out[j] += weight * a[j]
  } else {
    const { indices, values } = a
    for (let k = 0, { length } = indices; k < length; k++) out[indices[k]] += weight * values[k]
  }
}

/** out += weight * |a|, entry by entry. */
export function addMagnitudes(out: Float64Array, weight: number, a: Coefficients): void {
  if (a instanceof Float64Array) for (let j = 0, { length } = a; j < length; j++) out[j] += weight * Math.abs(a[j])
  else for (let k = 0; k < a.indices.length; k++) out[a.indices[k]] += weight * Math.abs(a.values[k])
}

/** out += weight * a², entry by entry. */
export function addSquares(out: Float64Array, weight: number, a: Coefficients): void {
  if (a instanceof Float64Array) for (let j = 0, { length } = a; j < length; j++) out[j] += weight * (a[j] * a[j])
  else for (let k = 0; k < a.indices.length; k++) out[a.indices[k]] += weight * (a.values[k] * a.values[k])
}

/** In place. */
export function divide(vector: Float64Array, divisor: number): void {
  for (let j = 0, { length } = vector; j < length; j++) vector[j] /= divisor
}

/** Visits the stored entries. Closures cost time, so inner loops spell the two cases out instead. */
export function forEachEntry(a: Coefficients, visit: (value: number, index: number) => void): void {
  if (a instanceof Float64Array) for (let j = 0, { length } = a; j < length; j++) visit(a[j], j)
  else for (let k = 0; k < a.indices.length; k++) visit(a.values[k], a.indices[k])
}

export function storedValues(a: Coefficients): Float64Array {
  return a instanceof Float64Array ? a : a.values
}

/** A new dense copy. */
export function toDense(a: Coefficients, size: number): Float64Array {
  const out = new Float64Array(size)
  if (a instanceof Float64Array) out.set(a)
  else addScaled(out, 1, a)
  return out
}

/** The largest magnitude; NaN if any entry is NaN. */
export function maxNorm(values: Float64Array): number {
  let largest = 0
  for (let j = 0, { length } = values; j < length; j++) {
    const size = Math.abs(values[j])
    if (!(size <= largest)) largest = Math.max(largest, size)
  }
  return largest
}

/** to − from, as a new vector. */
export function difference(to: Float64Array, from: Float64Array): Float64Array {
  const out = new Float64Array(to.length)
  for (let j = 0, { length } = out; j < length; j++) out[j] = to[j] - from[j]
  return out
}

export function areEqual(a: Float64Array, b: Float64Array): boolean {
  for (let j = 0, { length } = a; j < length; j++) if (a[j] !== b[j]) return false
  return true
}

/**
 * Removes from v, in place, its parts along an orthonormal basis. Unless less than `tolerance` of it is left, the rest
 * joins the basis. Returns v's coordinates in the basis.
 */
export function extendBasis(basis: Float64Array[], v: Float64Array, tolerance: number): number[] {
  const whole = Math.sqrt(dot(v, v))
  const coordinates: number[] = []
  // A second pass restores the orthogonality that cancellation loses.
  for (let pass = 0; pass < 2; pass++) {
    for (let k = 0; k < basis.length; k++) {
      const along = dot(basis[k], v)
      coordinates[k] = pass === 0 ? along : coordinates[k] + along
      addScaled(v, -along, basis[k])
    }
  }
  const rest = Math.sqrt(dot(v, v))
  if (rest > tolerance * whole) {
    divide(v, rest)
    basis.push(v)
    coordinates.push(rest)
  }
  return coordinates
}

/** weight * a, as a new vector with the same storage. */
export function scaled(a: Coefficients, weight: number): Coefficients {
  const values = storedValues(a).slice()
  for (let k = 0; k < values.length; k++) values[k] *= weight
  return a instanceof Float64Array ? values : { indices: a.indices, values }
}

export function isFiniteVector(values: Float64Array): boolean {
  let sum = 0
  for (let j = 0, { length } = values; j < length; j++) sum += 0 * values[j]
  return sum === 0
}

/** Of an even number of values, the upper of the middle two. */
export function median(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1]
}
