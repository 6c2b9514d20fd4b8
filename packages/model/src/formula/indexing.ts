import { Fault, quote } from '../fault.js'
import { gather, type Pick } from './arrays.js'
import { type Axis, type Key, type Labels, labelsOf, named, numberOf, positionOf } from './labels.js'
import { placed, type Scope, wholeNumber } from './scope.js'
import { asLabels, membersOf, standsForRows } from './sets.js'
import type { Expression } from './syntax.js'
import {
  type ArrayValue,
  axisOf,
  doubtOn,
  entriesOf,
  isItem,
  isScalar,
  itemOf,
  notesOf,
  shapeOf,
  sizesOf,
  Texts,
  type Value,
} from './values.js'

/** An array at some indices. Each is a position, a label, a range, a list of those, or `:`. `name` is for messages. */
export function indexed(scope: Scope, value: Value, indices: readonly Expression[], name: string): Value {
  const keys = indices.map((index) => (index.kind === 'all' ? undefined : scope.value(index)))
  const { table } = notesOf(value)
  const [row, heading] = keys
  if (table && keys.length === 2 && typeof heading === 'string')
    return picked(
      scope,
      placed(indices[1], () => table.column(heading)),
      [row],
      indices,
      name,
    )
  const isByRow = keys.length === 2 || (typeof row === 'string' && positionOf(axisOf(value, 0), row, 0) === undefined)
  return picked(
    scope,
    table && isByRow && (keys.length === 2 || axisOf(table.matrix, 0)) ? table.matrix : value,
    keys,
    indices,
    name,
  )
}

/** `t.cost`: a table's column, or whatever has that label in an array's last dimension. */
export function column(scope: Scope, value: Value, heading: string, place: Expression): Value {
  const { table } = notesOf(value)
  if (table) return table.column(heading)
  const keys = sizesOf(value).map((_, d, { length }) => (d === length - 1 ? heading : undefined))
  if (!labelsOf(axisOf(value, keys.length - 1)))
    throw new Fault(`This is ${shapeOf(value)} with no headings, so it has no column ${quote(heading)}.`)
  return picked(
    scope,
    value,
    keys,
    keys.map(() => place),
    heading,
  )
}

function picked(
  scope: Scope,
  value: Value,
  keys: readonly (Value | undefined)[],
  indices: readonly Expression[],
  name: string,
): Value {
  const sizes = sizesOf(value)
  if (isItem(value) || keys.length > sizes.length)
    throw new Fault(`${quote(name)} has too many indices: it is ${shapeOf(value)}.`, indices[sizes.length]?.at)
  const picks: Pick[] = []
  const axes: (Axis | undefined)[] = []
  let place = 0
  for (let d = 0; d < sizes.length; d++) {
    const key = keys[d]
    const dimension = { value, d, length: sizes[d], name, index: indices[d] }
    if (key === undefined) {
      picks.push('all')
      axes.push(d < keys.length ? named(axisOf(value, d)) : axisOf(value, d))
    } else if (isItem(key) || isLone(key, indices[d])) {
      const k = positionIn(dimension, keyOf(isItem(key) ? key : itemOf(scope.algebra, key, 0), indices[d]))
      picks.push(k)
      place = place * sizes[d] + k
    } else {
      const places = keysIn(scope, key, indices[d]).map((each) => positionIn(dimension, each))
      picks.push(places)
      axes.push(axisPickedBy(key) ?? sliceOf(axisOf(value, d), places))
    }
  }
  return axes.length === 0 ? itemOf(scope.algebra, value, place) : gather(scope.algebra, value, picks, axes)
}

/** A vector of one number counts as that number, unless it is written as a range or a list. */
function isLone(key: ArrayValue, { kind }: Expression): boolean {
  return kind !== 'range' && kind !== 'list' && key instanceof Float64Array && key.length === 1
}

function keyOf(item: Value, index: Expression): Key {
  if (isScalar(item) && typeof item !== 'number')
    throw new Fault('An index cannot depend on a variable. For a lookup table, use interp.', index.at)
  return item as Key
}

function keysIn(scope: Scope, key: ArrayValue, index: Expression): readonly Key[] {
  if (key instanceof Texts) return key.entries
  if (isTableOfLabels(key)) return membersOf(key).labels?.names ?? []
  if (sizesOf(key).length > 1) throw new Fault(`An index cannot be ${shapeOf(key)}.`, index.at)
  return entriesOf(scope.algebra, key).map((entry) => keyOf(entry, index))
}

function isTableOfLabels(key: ArrayValue): boolean {
  return standsForRows(key) && membersOf(key).labels !== undefined
}

/** A column of labels looks up one entry for each of its own rows. A set labels its entries by itself. */
function axisPickedBy(key: ArrayValue): Axis | undefined {
  if (isTableOfLabels(key)) return { kind: 'named', labels: membersOf(key).labels as Labels }
  const own = named(axisOf(key, 0))
  if (own || !(key instanceof Texts) || notesOf(key).flawAt) return own
  return new Set(key.entries).size === key.entries.length ? { kind: 'named', labels: asLabels(key) } : undefined
}

function sliceOf(axis: Axis | undefined, places: readonly number[]): Axis | undefined {
  if (axis?.kind !== 'named' || places.some((place, k) => place <= places[k - 1])) return undefined
  return { kind: 'slice', names: places.map((place) => axis.labels.names[place]) }
}

interface Dimension {
  readonly value: ArrayValue
  readonly d: number
  readonly length: number
  readonly name: string
  readonly index: Expression
}

function positionIn({ value, d, length, name, index }: Dimension, key: Key): number {
  const axis = axisOf(value, d)
  const found = positionOf(axis, key, length)
  if (found !== undefined) return found
  const labels = labelsOf(axis)
  const fail = (fault: Fault): never => {
    fault.offset = index.at
    throw fault
  }
  if (typeof key === 'string' && labels) return fail(labels.lacks(key))
  if (typeof key === 'string') {
    const advice = axis
      ? 'Give the variable over in place of size.'
      : (notesOf(value).repeat ?? 'Use a position, or read it from a table with labels.')
    return fail(new Fault(`${quote(name)} has no labels, so ${quote(key)} picks nothing. ${advice}`))
  }
  const k = wholeNumber(key, 'An index', index)
  const rounded = positionOf(axis, k, length)
  if (rounded !== undefined) return rounded
  if (labels && labels.numbered.size > 0) return fail(labels.lacks(String(k)))
  const isLabel = labels?.names.some((label) => numberOf(label) === k)
  const advice = isLabel
    ? `For the label, write "${k}".`
    : k < 1
      ? 'Indices count from 1.'
      : 'Check the size, and the ends of any loop.'
  return fail(new Fault(`Index ${k} of ${quote(name)} is outside 1..${length}${doubtOn(value)}. ${advice}`))
}
