import { checkVectors, lexicographic, type Vector } from './vectors.js'

/** Whether a is at least as good as b in every objective. */
export function covers(a: Vector, b: Vector): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] > b[i]) return false
  return true
}

/** How far a is from covering b: its largest excess in any objective. Negative when a is better in all. */
export function excess(a: Vector, b: Vector): number {
  let largest = -Infinity
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, a[i] - b[i])
  return largest
}

/** Whether a's `excess` over b is at most `margin`. It stops at the first objective in which it is more. */
export function nearlyCovers(a: Vector, b: Vector, margin: number): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] - b[i] > margin) return false
  return true
}

/** How far the nearest of the others is from covering a vector. */
export function novelty(vector: Vector, others: readonly Vector[]): number {
  let least = Infinity
  for (let k = 0; k < others.length; k++) least = Math.min(least, excess(others[k], vector))
  return least
}

/** The vectors that no other dominates, in their given order. Of equal vectors, the first is kept. */
export function nondominated<V extends Vector>(vectors: readonly V[]): V[] {
  checkVectors('points', vectors)
  const order = vectors.map((_, index) => index).sort((a, b) => lexicographic(vectors[a], vectors[b]))
  const kept: number[] = []
  for (const index of order) {
    // In this order only an earlier vector can dominate, and with two objectives only the last one kept.
    const rivals = vectors[index].length === 2 ? kept.slice(-1) : kept
    if (!rivals.some((rival) => covers(vectors[rival], vectors[index]))) kept.push(index)
  }
  return kept.sort((a, b) => a - b).map((index) => vectors[index])
}
