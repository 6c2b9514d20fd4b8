import { count, Fault, quote } from '../fault.js'
import type { Algebra, Scalar } from '../graph/algebra.js'
import { type Axis, type Labels, numberOf } from './labels.js'

/** A vector of variables: a run of entries of x. */
export class Variables {
  constructor(
    readonly first: number,
    readonly length: number,
  ) {}
}

/** A matrix of data. */
export class Matrix {
  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly entries: Float64Array,
  ) {}
}

/** Any other array of two or more dimensions, row by row. */
export class Grid {
  constructor(
    readonly sizes: readonly number[],
    readonly entries: Vector,
  ) {}
}

/** A column or a list of text. `source` completes "among …". */
export class Texts {
  /** The same as a set, once it has been used as one. */
  labels?: Labels

  constructor(
    readonly entries: readonly string[],
    readonly source: string,
    /** For a column of such as `5 kg`: the error for using its k-th entry as a number. */
    readonly spoiltAt?: (k: number) => Error,
  ) {}
}

/** Data and variables stay whole, so that dot and sum over them are one operation. */
export type Vector = Float64Array | Variables | Scalar[]
export type ArrayValue = Vector | Matrix | Grid | Texts
export type Item = Scalar | string
export type Value = Item | ArrayValue

/** What a file holds beside the vector or matrix that its name stands for. */
export interface Table {
  readonly file: string
  /** Its numbers, even when they are one row or one column. */
  readonly matrix: Matrix
  /** Its columns of text. */
  readonly texts: readonly Texts[]
  hasColumn(heading: string): boolean
  column(heading: string): ArrayValue
}

/** What is known of an array beside its entries. */
export interface Notes {
  readonly axes?: readonly (Axis | undefined)[]
  /** The error for using the k-th entry, when that is a cell with nothing in it. Such a number is NaN. */
  readonly flawAt?: (k: number) => Error
  /** For a file that could be read another way: how. It is told only when a size turns out wrong. */
  readonly doubt?: string
  /** Why a table's rows have no labels, when that may be a slip. */
  readonly repeat?: string
  readonly table?: Table
  /** As a set, it stands for its labels and not its numbers, as a table does. */
  readonly standsForRows?: boolean
}

const NOTES = new WeakMap<object, Notes>()
const NO_NOTES: Notes = {}

export function noted<T extends ArrayValue>(value: T, notes: Notes): T {
  NOTES.set(value, notes)
  return value
}

export function notesOf(value: Value): Notes {
  return (typeof value === 'object' && NOTES.get(value)) || NO_NOTES
}

export function axisOf(value: Value, dimension: number): Axis | undefined {
  return notesOf(value).axes?.[dimension]
}

export function isVector(value: Value): value is Vector {
  return typeof value === 'object' && 'length' in value
}

export function isScalar(value: Value): value is Scalar {
  return typeof value === 'number' || (typeof value === 'object' && 'node' in value)
}

export function isItem(value: Value): value is Item {
  return typeof value !== 'object' || 'node' in value
}

/** The length of each dimension. */
export function sizesOf(value: Value): readonly number[] {
  if (isItem(value)) return []
  if (value instanceof Matrix) return [value.rows, value.columns]
  return value instanceof Grid ? value.sizes : [flat(value).length]
}

/** How many entries an array of these sizes has. */
export function countOf(sizes: readonly number[]): number {
  return sizes.reduce((product, size) => product * size, 1)
}

/** An array's entries, row by row. */
export function flat(value: ArrayValue): Vector | readonly string[] {
  return isVector(value) ? value : value.entries
}

export function doubtOn(value: Value): string {
  const { doubt } = notesOf(value)
  return doubt ? ` (${doubt})` : ''
}

export function shapeOf(value: Value): string {
  if (isItem(value)) return typeof value === 'string' ? `the text ${quote(value)}` : 'one number'
  const sizes = sizesOf(value)
  if (value instanceof Texts) return `a list of ${count(sizes[0], 'text')}`
  if (sizes.length === 1) return `a vector of ${count(sizes[0], 'entry', 'entries')}${doubtOn(value)}`
  return `a ${sizes.join(' by ')} ${sizes.length > 2 ? 'array' : 'matrix'}${doubtOn(value)}`
}

/** The k-th entry, row by row. */
export function itemOf(algebra: Algebra, value: ArrayValue, k: number): Item {
  const entries = flat(value)
  if (entries instanceof Variables) return algebra.variable(entries.first + k)
  if (Number.isNaN(entries[k])) throw notesOf(value).flawAt?.(k) ?? new Fault('This is not a number.')
  return entries[k]
}

/** An item as a number. A label such as 2024 is one. */
export function asScalar(item: Item, source?: string): Scalar {
  if (typeof item !== 'string') return item
  if (!Number.isNaN(numberOf(item))) return Number(item)
  const advice = source
    ? 'Use it in a condition, or as a set'
    : 'Use it as an index or in a condition. To step from row to row, loop over 1..len(t)'
  throw new Fault(`${quote(item)}${source ? `, among ${source},` : ''} is text and not a number. ${advice}.`)
}

export function entryOf(algebra: Algebra, value: ArrayValue, k: number): Scalar {
  if (value instanceof Texts && value.spoiltAt) throw value.spoiltAt(k)
  return asScalar(itemOf(algebra, value, k), value instanceof Texts ? value.source : undefined)
}

/** An array's entries, or one number as a list of one. */
export function entriesOf(algebra: Algebra, value: Value): Scalar[] {
  if (isItem(value)) return [asScalar(value)]
  const { length } = flat(value)
  const { table } = notesOf(value)
  if (table && length === 0) throw new Fault(`${quote(table.file)} holds only text, and no numbers.`)
  algebra.graph.budget.spend('loopSteps', length)
  return Array.from({ length }, (_, k) => entryOf(algebra, value, k))
}

/** An array's numbers, with none missing. Nothing if it holds text or variables. */
export function dataOf(value: Value): Float64Array | undefined {
  const entries = isItem(value) ? undefined : flat(value)
  if (!(entries instanceof Float64Array)) return undefined
  const { flawAt } = notesOf(value)
  const k = flawAt ? entries.findIndex(Number.isNaN) : -1
  if (k >= 0) throw flawAt?.(k)
  return entries
}

/** An array of these entries, in its narrowest form. */
export function arrayOf(sizes: readonly number[], items: Vector | Item[], notes: Notes = NO_NOTES): ArrayValue {
  const value = Array.isArray(items) ? packed(sizes, items) : shaped(sizes, items)
  return notes.flawAt || notes.axes?.some(Boolean) ? noted(value, notes) : value
}

function packed(sizes: readonly number[], items: Item[]): ArrayValue {
  if (items.every((item) => typeof item === 'number')) return shaped(sizes, Float64Array.from(items))
  if (items.every(isScalar)) return shaped(sizes, items)
  if (sizes.length === 1 && items.every((item) => typeof item === 'string')) return new Texts(items, 'the list')
  return packed(
    sizes,
    items.map((item) => asScalar(item)),
  )
}

function shaped(sizes: readonly number[], entries: Vector): ArrayValue {
  if (sizes.length === 1) return entries
  return sizes.length === 2 && entries instanceof Float64Array
    ? new Matrix(sizes[0], sizes[1], entries)
    : new Grid(sizes, entries)
}
