import { count, Fault } from '../fault.js'
import type { Algebra, Scalar } from '../graph/algebra.js'

/** A vector of variables: a run of entries of x. */
export class Variables {
  constructor(
    readonly first: number,
    readonly length: number,
  ) {}
}

export class Matrix {
  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly entries: Float64Array,
  ) {}

  row(i: number): Float64Array {
    return this.entries.subarray(i * this.columns, (i + 1) * this.columns)
  }
}

/** Data and variables stay whole, so that dot and sum over them are one operation. */
export type Vector = Float64Array | Variables | Scalar[]
export type Value = Scalar | Vector | Matrix

export function isVector(value: Value): value is Vector {
  return typeof value === 'object' && 'length' in value
}

export function isScalar(value: Value): value is Scalar {
  return typeof value === 'number' || 'node' in value
}

/** For data from a file that could be read another way: how. It is told only when a size turns out wrong. */
export const DOUBTS: WeakMap<object, string> = new WeakMap()

export function doubtOn(value: Vector | Matrix): string {
  return DOUBTS.has(value) ? ` (${DOUBTS.get(value)})` : ''
}

export function shapeOf(value: Value): string {
  if (value instanceof Matrix) return `a ${value.rows} by ${value.columns} matrix${doubtOn(value)}`
  return isVector(value) ? `a vector of ${count(value.length, 'entry', 'entries')}${doubtOn(value)}` : 'one number'
}

export function entryOf(algebra: Algebra, vector: Vector, k: number): Scalar {
  return vector instanceof Variables ? algebra.variable(vector.first + k) : vector[k]
}

/** A vector's entries, or one number as a list of one. */
export function entriesOf(algebra: Algebra, value: Value): Scalar[] {
  if (value instanceof Matrix) throw new Fault(`Expected a vector, but this is ${shapeOf(value)}. Pick a row with [i].`)
  if (isScalar(value)) return [value]
  algebra.graph.budget.spend('loopSteps', value.length)
  return Array.from({ length: value.length }, (_, k) => entryOf(algebra, value, k))
}

/** Applies a function to numbers, or to vectors entry by entry, with a number standing for each entry. */
export function entrywise(algebra: Algebra, values: readonly Value[], apply: (entries: Scalar[]) => Scalar): Value {
  if (values.every(isScalar)) return apply(values as Scalar[])
  const lists = values.map((value) => entriesOf(algebra, value))
  const vectors = values.filter(isVector)
  const odd = vectors.find(({ length }) => length !== vectors[0].length)
  if (odd) throw new Fault(`The sizes do not match: ${shapeOf(vectors[0])} and ${shapeOf(odd)}.`)
  algebra.graph.budget.spend('loopSteps', vectors[0].length * values.length)
  return Array.from({ length: vectors[0].length }, (_, k) =>
    apply(lists.map((list, i) => list[isScalar(values[i]) ? 0 : k])),
  )
}
