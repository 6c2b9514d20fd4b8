/** A number for each member of a family, or one number for them all. */
export type Column = Float64Array

export const ZERO: Column = Float64Array.of(0)
export const ONE: Column = Float64Array.of(1)

/** Member k's entry is at k & mask, whichever the column's length. */
export const maskOf = (column: Column): number => (column.length === 1 ? 0 : -1)

export const entryOf = (column: Column, member: number): number => column[member & maskOf(column)]

export const isZero = (column: Column): boolean => column.length === 1 && column[0] === 0

export function uniform(value: number): Column {
  const column = new Float64Array(1)
  column[0] = value
  return column
}

/** One number, if all are the same. */
export function shortened(column: Column): Column {
  return column.length > 1 && column.every((entry) => entry === column[0]) ? uniform(column[0]) : column
}

/** a + weight · b */
export function plus(a: Column, b: Column, weight = 1): Column {
  if (isZero(b)) return a
  const sum = new Float64Array(Math.max(a.length, b.length))
  for (let k = 0, i = maskOf(a), j = maskOf(b); k < sum.length; k++) sum[k] = a[k & i] + weight * b[k & j]
  return sum
}

export function times(a: Column, b: Column): Column {
  if (a === ONE || b === ONE) return a === ONE ? b : a
  if (isZero(a) || isZero(b)) return ZERO
  const product = new Float64Array(Math.max(a.length, b.length))
  for (let k = 0, i = maskOf(a), j = maskOf(b); k < product.length; k++) product[k] = a[k & i] * b[k & j]
  return product
}

export function over(a: Column, b: Column): Column {
  const quotient = new Float64Array(Math.max(a.length, b.length))
  for (let k = 0, i = maskOf(a), j = maskOf(b); k < quotient.length; k++) quotient[k] = a[k & i] / b[k & j]
  return quotient
}

export function mapped(apply: (a: number, b: number) => number, a: Column, b: Column = ZERO): Column {
  const values = new Float64Array(Math.max(a.length, b.length))
  for (let k = 0, i = maskOf(a), j = maskOf(b); k < values.length; k++) values[k] = apply(a[k & i], b[k & j])
  return values
}

/** The entries of some members, in that order. */
export function picked(column: Column, members: Int32Array): Column {
  if (column.length === 1) return column
  const entries = new Float64Array(members.length)
  for (let k = 0; k < members.length; k++) entries[k] = column[members[k]]
  return entries
}

/** The signs that a column's entries have, of 1 and −1. */
export function signsOf(column: Column): number[] {
  let [low, high] = [0, 0]
  for (let k = 0; k < column.length; k++) {
    if (column[k] > 0) high = 1
    else if (column[k] < 0) low = -1
  }
  return [high, low].filter((sign) => sign !== 0)
}
