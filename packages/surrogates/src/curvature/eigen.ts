export interface Eigenpair {
  readonly value: number
  readonly vector: Float64Array
}

/** Eigenvalues below this share of the largest entry are round-off. */
export const NEGLIGIBLE = 1e-15

/** For the smallest matrices, making a solver would take longer than using it. */
const SHARED_ORDER = 32
let shared: Eigensolver | undefined

/** The eigenpairs of a symmetric matrix, which is overwritten. */
export function symmetricEigen(matrix: Float64Array, n: number): Eigenpair[] {
  shared ??= new Eigensolver(SHARED_ORDER)
  const { values, vectors } = (n <= SHARED_ORDER ? shared : new Eigensolver(n)).decompose(matrix, n)
  const pairs: Eigenpair[] = []
  // Longer vectors are made outside V8's heap, which is slow, so they share one buffer.
  const all = n > 8 && n <= SHARED_ORDER ? vectors.slice(0, n * n) : undefined
  for (let i = 0; i < n; i++)
    pairs.push({ value: values[i], vector: all?.subarray(i * n, (i + 1) * n) ?? vectors.slice(i * n, (i + 1) * n) })
  return pairs
}

/**
 * Householder reflections make a matrix tridiagonal and implicit QL sweeps make it diagonal. This runs for every element
 * at every step, where ml-matrix's general arrays cost too much.
 */
export class Eigensolver {
  readonly values: Float64Array
  /** One in each row, with rows n apart. */
  readonly vectors: Float64Array
  private readonly beside: Float64Array
  private readonly work: Float64Array

  constructor(largest: number) {
    this.values = new Float64Array(largest)
    this.vectors = new Float64Array(largest * largest)
    this.beside = new Float64Array(largest)
    this.work = new Float64Array(largest)
  }

  /** The matrix is overwritten. */
  decompose(matrix: Float64Array, n: number): this {
    const { values: diagonal, vectors, beside } = this
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) vectors[i * n + j] = i === j ? 1 : 0
    for (let k = 0; k < n - 2; k++) reflectColumn(matrix, vectors, n, k, beside, this.work)
    let size = 0
    for (let i = 0; i < n; i++) {
      diagonal[i] = matrix[i * n + i]
      beside[i] = i + 1 < n ? matrix[(i + 1) * n + i] : 0
      size = Math.max(size, Math.abs(diagonal[i]), Math.abs(beside[i]))
    }
    for (let first = 0; first < n; first++) {
      for (let sweeps = 0; sweeps < 60; sweeps++) {
        let last = first
        while (last < n - 1 && Math.abs(beside[last]) > Number.EPSILON * size) last++
        if (last === first) break
        sweep(diagonal, beside, vectors, n, first, last)
      }
    }
    return this
  }
}

/** Zeroes column k below the subdiagonal with the reflection I − v vᵀ, and applies that to the rows of `vectors`. */
function reflectColumn(
  a: Float64Array,
  vectors: Float64Array,
  n: number,
  k: number,
  v: Float64Array,
  w: Float64Array,
): void {
  let tail = 0
  for (let i = k + 2; i < n; i++) tail += a[i * n + k] ** 2
  if (tail < 1e-290) return
  const head = a[(k + 1) * n + k]
  const image = (head > 0 ? -1 : 1) * Math.sqrt(head * head + tail)
  const norm = Math.sqrt(image * (image - head))
  for (let i = k + 1; i < n; i++) v[i] = (a[i * n + k] - (i === k + 1 ? image : 0)) / norm
  let along = 0
  for (let i = k + 1; i < n; i++) {
    w[i] = 0
    for (let j = k + 1; j < n; j++) w[i] += a[i * n + j] * v[j]
    along += w[i] * v[i]
  }
  for (let i = k + 1; i < n; i++) w[i] -= (along / 2) * v[i]
  for (let i = k + 1; i < n; i++) for (let j = k + 1; j < n; j++) a[i * n + j] -= v[i] * w[j] + w[i] * v[j]
  a[(k + 1) * n + k] = image
  for (let j = 0; j < n; j++) w[j] = 0
  for (let i = k + 1; i < n; i++) for (let j = 0; j < n; j++) w[j] += v[i] * vectors[i * n + j]
  for (let i = k + 1; i < n; i++) for (let j = 0; j < n; j++) vectors[i * n + j] -= v[i] * w[j]
}

/** One QL sweep with Wilkinson's shift over the unreduced block first..last. */
function sweep(
  diagonal: Float64Array,
  beside: Float64Array,
  vectors: Float64Array,
  n: number,
  first: number,
  last: number,
): void {
  const half = (diagonal[first + 1] - diagonal[first]) / (2 * beside[first])
  let pivot =
    diagonal[last] - diagonal[first] + beside[first] / (half + (half < 0 ? -1 : 1) * Math.sqrt(half * half + 1))
  let sine = 1
  let cosine = 1
  let moved = 0
  for (let i = last - 1; i >= first; i--) {
    const bulge = sine * beside[i]
    const kept = cosine * beside[i]
    const radius = Math.sqrt(bulge * bulge + pivot * pivot)
    beside[i + 1] = radius
    sine = radius === 0 ? 0 : bulge / radius
    cosine = radius === 0 ? 1 : pivot / radius
    const below = diagonal[i + 1] - moved
    const mixed = (diagonal[i] - below) * sine + 2 * cosine * kept
    moved = sine * mixed
    diagonal[i + 1] = below + moved
    pivot = cosine * mixed - kept
    for (let j = i * n; j < (i + 1) * n; j++) {
      const next = vectors[j + n]
      vectors[j + n] = sine * vectors[j] + cosine * next
      vectors[j] = cosine * vectors[j] - sine * next
    }
  }
  diagonal[first] -= moved
  beside[first] = pivot
  beside[last] = 0
}
