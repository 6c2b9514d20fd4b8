import { type Integers, type int, integers, type Reals, reals } from './platform.js'

export function least(a: int, b: int): int {
  return a < b ? a : b
}

export function most(a: int, b: int): int {
  return a > b ? a : b
}

export function even(count: int): int {
  return count + (count & 1)
}

export function clamp(value: number, lower: number, upper: number): number {
  if (value < lower) return lower
  if (value > upper) return upper
  return value
}

export function filledReals(length: int, value: number): Reals {
  return reals(length).fill(value)
}

export function filledIntegers(length: int, value: int): Integers {
  return integers(length).fill(value)
}

/** Turns the lengths of lists, held from index 1 on, into where each list starts. Returns their total. */
export function accumulate(starts: Integers): int {
  for (let k = 1; k < starts.length; k++) starts[k] += starts[k - 1]
  return starts[starts.length - 1]
}

/** A copy, cut or padded with zeros. */
export function resized(source: Integers, length: int): Integers {
  const out = integers(length)
  const count = least(length, source.length)
  for (let k = 0; k < count; k++) out[k] = source[k]
  return out
}

export function areEqual(a: Integers, b: Integers): boolean {
  const length = a.length
  if (length !== b.length) return false
  for (let k = 0; k < length; k++) if (a[k] !== b[k]) return false
  return true
}
