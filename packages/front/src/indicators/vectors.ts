import { InputError } from '@majorant/core'

/** One point's objective values, all to be minimised. */
export type Vector = ArrayLike<number>

/** Refuses ragged or non-finite input, which would give an indicator a wrong value in silence. */
export function checkVectors(name: string, vectors: readonly Vector[], size = vectors[0]?.length): void {
  vectors.forEach((vector, index) => {
    checkVector(`${name}[${index}]`, vector, size)
  })
}

export function checkVector(name: string, vector: Vector, size = vector?.length): void {
  if (!vector?.length) {
    throw new InputError(`${name} must be a list of objective values. For a front, pass objectiveVectors(front).`)
  }
  if (vector.length !== size) {
    throw new InputError(`${name} has ${vector.length} values, but there are ${size} objectives.`)
  }
  for (let i = 0; i < size; i++) {
    if (!Number.isFinite(vector[i])) throw new InputError(`${name}[${i}] is ${vector[i]}. It must be a finite number.`)
  }
}

/** The least and the greatest value of each objective. */
export function extent(vectors: readonly Vector[]): { least: number[]; greatest: number[] } {
  const least = Array.from(vectors[0])
  const greatest = Array.from(vectors[0])
  for (const vector of vectors) {
    for (let i = 0; i < least.length; i++) {
      least[i] = Math.min(least[i], vector[i])
      greatest[i] = Math.max(greatest[i], vector[i])
    }
  }
  return { least, greatest }
}

/** Each objective rescaled to run from 0 to 1. One that does not vary becomes 0. */
export function normalised(vectors: readonly Vector[]): number[][] {
  const { least, greatest } = extent(vectors)
  return vectors.map((vector) => least.map((low, i) => (vector[i] - low) / (greatest[i] - low || 1)))
}

export function lexicographic(a: Vector, b: Vector): number {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return a[i] - b[i]
  return 0
}

export function total(vector: Vector): number {
  let sum = 0
  for (let i = 0; i < vector.length; i++) sum += vector[i]
  return sum
}

export function squaredDistance(a: Vector, b: Vector): number {
  let sum = 0
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) * (a[i] - b[i])
  return sum
}

/** For each objective, the index of the vector that is best in it. The sum breaks ties. */
export function endIndices(scaled: readonly Vector[]): number[] {
  const ends = Array.from(scaled[0] ?? [], () => -1)
  const least = ends.map(() => Infinity)
  for (let k = 0; k < scaled.length; k++) {
    const vector = scaled[k]
    const tieBreak = 1e-11 * total(vector)
    for (let i = 0; i < ends.length; i++) {
      if (!(vector[i] + tieBreak < least[i])) continue
      least[i] = vector[i] + tieBreak
      ends[i] = k
    }
  }
  return ends
}

/** The first index with the least score, or -1 when every score is infinite. */
export function indexOfLeast<T>(items: readonly T[], score: (item: T, index: number) => number): number {
  let best = -1
  let bestScore = Infinity
  for (let index = 0; index < items.length; index++) {
    const value = score(items[index], index)
    if (value < bestScore) {
      best = index
      bestScore = value
    }
  }
  return best
}
