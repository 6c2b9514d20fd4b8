type Vector = ArrayLike<number>

export function squaredDistance(a: Vector, b: Vector): number {
  let sum = 0
  for (let j = 0; j < a.length; j++) sum += (a[j] - b[j]) * (a[j] - b[j])
  return sum
}

export function distance(a: Vector, b: Vector): number {
  return Math.sqrt(squaredDistance(a, b))
}

/** The distance from a point to the nearest of some others. */
export function clearance(point: Vector, others: readonly Vector[]): number {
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
    for (const other of rows) {
      const multiple = other[k]
      if (other === row || multiple === 0) continue
      other[k] = 0
      for (let j = 0; j < size; j++) other[j] -= multiple * row[j]
    }
  }
  for (let k = size - 1; k >= 0; k--) for (const row of rows) [row[k], row[swaps[k]]] = [row[swaps[k]], row[k]]
  return rows
}

/** The inverse of R Rᵀ, for rows R of about unit length. A small ridge lets them depend on one another. */
export function inverseGram(rows: readonly Float64Array[]): Float64Array[] {
  const entry = (a: Float64Array, b: Float64Array): number => a.reduce((sum, value, j) => sum + value * b[j], 0)
  return invert(rows.map((a, i) => Float64Array.from(rows, (b, k) => entry(a, b) + (i === k ? 1e-10 : 0))))
}
