type Vector = ArrayLike<number>

/** Two running sums let the processor overlap their additions. */
export function squaredDistance(a: Float64Array, b: Float64Array): number {
  let even = 0
  let odd = 0
  let j = a.length - 1
  for (; j > 0; j -= 2) {
    const p = a[j] - b[j]
    const q = a[j - 1] - b[j - 1]
    even += p * p
    odd += q * q
  }
  return j === 0 ? even + odd + (a[0] - b[0]) * (a[0] - b[0]) : even + odd
}

export function distance(a: Float64Array, b: Float64Array): number {
  return Math.sqrt(squaredDistance(a, b))
}

/** The distance from a point to the nearest of some others. */
export function clearance(point: Float64Array, others: readonly Float64Array[]): number {
  let least = Infinity
  for (const other of others) least = Math.min(least, squaredDistance(point, other))
  return Math.sqrt(least)
}

/** The first item with the least score. */
export function least<T>(items: readonly T[], score: (item: T) => number): T | undefined {
  let [best, bestScore]: [T | undefined, number] = [undefined, Infinity]
  for (const item of items) {
    const value = score(item)
    if (best === undefined || value < bestScore) [best, bestScore] = [item, Number.isNaN(value) ? Infinity : value]
  }
  return best
}

/** The items in rising order of their scores. */
export function sortedBy<T>(items: readonly T[], score: (item: T) => number): T[] {
  const scored = items.map((item) => ({ item, value: score(item) }))
  return scored.sort((a, b) => a.value - b.value).map(({ item }) => item)
}

export function quantile(values: Vector, share: number): number {
  return Float64Array.from(values).sort()[Math.round(share * (values.length - 1))]
}

/** How widely values vary, unmoved by a few wild ones. It is positive. */
export function spread(values: Vector): number {
  const width = (share: number): number => quantile(values, 1 - share) - quantile(values, share)
  return width(0.25) || width(0) || Math.abs(values[0]) || 1
}

/** The spread of each entry of some vectors. */
export function spreads(vectors: readonly Vector[]): number[] {
  return Array.from(vectors[0], (_, k) => spread(vectors.map((vector) => vector[k])))
}

/** Inverts a square matrix in place, by Gauss-Jordan elimination with row pivoting. */
export function invert(rows: Float64Array[]): Float64Array[] {
  const size = rows.length
  const swaps: number[] = []
  const spare = new Float64Array(size)
  for (let k = 0; k < size; k++) {
    let pivot = k
    for (let i = k + 1; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[pivot][k])) pivot = i
    const row = rows[pivot]
    rows[pivot] = rows[k]
    rows[k] = row
    swaps.push(pivot)
    const inverse = 1 / row[k]
    row[k] = 1
    for (let j = 0; j < size; j++) row[j] *= inverse
    const others = rows.filter((other) => other !== row)
    for (let i = 0; i < others.length; i += 4)
      eliminate(row, k, others[i], others[i + 1] ?? spare, others[i + 2] ?? spare, others[i + 3] ?? spare)
  }
  for (let k = size - 1; k >= 0; k--) for (const row of rows) [row[k], row[swaps[k]]] = [row[swaps[k]], row[k]]
  return rows
}

/** Clears column k of four rows at once, which reads the pivot's row a quarter as often. */
function eliminate(
  row: Float64Array,
  k: number,
  a: Float64Array,
  b: Float64Array,
  c: Float64Array,
  d: Float64Array,
): void {
  const [p, q, r, s] = [a[k], b[k], c[k], d[k]]
  a[k] = b[k] = c[k] = d[k] = 0
  for (let j = 0; j < row.length; j++) {
    const entry = row[j]
    a[j] -= p * entry
    b[j] -= q * entry
    c[j] -= r * entry
    d[j] -= s * entry
  }
}

/** The inverse of R Rᵀ, for rows R of about unit length. A small ridge lets them depend on one another. */
export function inverseGram(rows: readonly Float64Array[]): Float64Array[] {
  const entry = (a: Float64Array, b: Float64Array): number => a.reduce((sum, value, j) => sum + value * b[j], 0)
  return invert(rows.map((a, i) => Float64Array.from(rows, (b, k) => entry(a, b) + (i === k ? 1e-10 : 0))))
}
