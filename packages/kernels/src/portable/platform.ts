// What the portable source needs of its host. WebAssembly gets assembly/platform.ts in this file's place.

export {
  addCombination,
  addDiagonalTerms,
  addGram,
  addRows,
  addScaled,
  cholesky,
  dot,
  gather,
  maxNorm,
  multiply,
  solveCholesky,
  solvePivoted,
  subtractLdl,
} from '../twin.js'

export type int = number
export type Reals = Float64Array
export type Integers = Int32Array

export function reals(length: int): Reals {
  return new Float64Array(length)
}

export function integers(length: int): Integers {
  return new Int32Array(length)
}

export function copy(out: Reals, outAt: int, source: Reals, sourceAt: int, length: int): void {
  out.set(source.subarray(sourceAt, sourceAt + length), outAt)
}

/** The entries from `start` on, only to be passed straight to a kernel. */
export function tail(array: Reals, start: int): Reals {
  return array.subarray(start)
}

/** The place of the lowest bit that is set. */
export function lowestBit(bits: int): int {
  return 31 - Math.clz32(bits & -bits)
}

/** Bit k says whether entry `start` + k lies strictly between two values. There are at most 30. */
export function marksBetween(values: Reals, start: int, length: int, low: number, high: number): int {
  let marks = 0
  for (let k = 0; k < length; k++) if (values[start + k] > low && values[start + k] < high) marks |= 1 << k
  return marks
}
