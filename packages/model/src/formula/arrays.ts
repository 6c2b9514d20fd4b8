import { Fault } from '../fault.js'
import type { Algebra, Scalar } from '../graph/algebra.js'
import { type Axis, type Labels, labelsOf, meet } from './labels.js'
import {
  type ArrayValue,
  arrayOf,
  asScalar,
  axisOf,
  countOf,
  entryOf,
  flat,
  type Item,
  isItem,
  isScalar,
  itemOf,
  noted,
  notesOf,
  shapeOf,
  sizesOf,
  Texts,
  type Value,
  Variables,
} from './values.js'

/** Along one dimension: one place, which drops the dimension, or several, or all. */
export type Pick = number | readonly number[] | 'all'

/** Part of an array. A missing cell stays missing, since it may never be used. */
export function gather(
  algebra: Algebra,
  value: ArrayValue,
  picks: readonly Pick[],
  axes: readonly (Axis | undefined)[],
): ArrayValue {
  const whole = sizesOf(value)
  const sizes = whole.flatMap((size, d) => {
    const pick = picks[d] ?? 'all'
    return typeof pick === 'number' ? [] : pick === 'all' ? size : pick.length
  })
  const length = countOf(sizes)
  const entries = flat(value)
  const { flawAt } = notesOf(value)
  const isRun = picks.every(
    (pick, d) => pick === 'all' || (typeof pick === 'number' && typeof (picks[d - 1] ?? 0) === 'number'),
  )
  if (isRun && (entries instanceof Float64Array || entries instanceof Variables)) {
    const first = whole.reduce((offset, size, d) => offset * size + (typeof picks[d] === 'number' ? picks[d] : 0), 0)
    const run =
      entries instanceof Variables
        ? new Variables(entries.first + first, length)
        : entries.subarray(first, first + length)
    return arrayOf(sizes, run, { axes, flawAt: flawAt && ((k) => flawAt(first + k)) })
  }
  algebra.graph.budget.spend('loopSteps', length)
  let places = [0]
  for (const [d, size] of whole.entries()) {
    const pick = picks[d] ?? 'all'
    const along = pick === 'all' ? Array.from({ length: size }, (_, k) => k) : typeof pick === 'number' ? [pick] : pick
    const outer = places
    places = []
    for (const place of outer) for (const k of along) places.push(place * size + k)
  }
  return taken(algebra, value, places, sizes, axes)
}

/** The entries at these places, as an array of the given sizes. */
export function taken(
  algebra: Algebra,
  value: ArrayValue,
  places: readonly number[],
  sizes: readonly number[],
  axes: readonly (Axis | undefined)[],
): ArrayValue {
  const entries = flat(value)
  const { flawAt } = notesOf(value)
  const notes = { axes, flawAt: flawAt && ((k: number) => flawAt(places[k])) }
  if (value instanceof Texts)
    return noted(
      new Texts(
        places.map((k) => value.entries[k]),
        value.source,
      ),
      notes,
    )
  if (entries instanceof Float64Array) return arrayOf(sizes, Float64Array.from(places.map((k) => entries[k])), notes)
  return arrayOf(
    sizes,
    places.map((k) => itemOf(algebra, value, k)),
    notes,
  )
}

/** An array with its labelled dimensions put in the order of these axes, which they have met. */
export function inOrderOf<V extends Value>(
  algebra: Algebra,
  value: V,
  axes: readonly (Axis | undefined)[],
): V | ArrayValue {
  if (isItem(value)) return value
  const picks = axes.map((axis, d): Pick => {
    const own = labelsOf(axisOf(value, d))
    const places = own && axis?.labels && own.names !== axis.labels.names ? own.positionsOf(axis.labels) : undefined
    return places?.some((place, k) => place !== k) ? places : 'all'
  })
  if (picks.every((pick) => pick === 'all')) return value
  return gather(
    algebra,
    value,
    picks,
    sizesOf(value).map((_, d) => axes[d] ?? axisOf(value, d)),
  )
}

export interface Aligned {
  readonly operands: Value[]
  readonly sizes: readonly number[]
  readonly axes: readonly (Axis | undefined)[]
}

/** Arrays of one shape, with equal labels in equal places. One that holds variables keeps its order. */
export function aligned(algebra: Algebra, given: readonly Value[]): Aligned {
  const widest = given.find((value) => sizesOf(value).length > 1)
  const values = widest ? given.map((value) => spread(algebra, value, widest)) : given
  const arrays = values.filter((value): value is ArrayValue => !isItem(value))
  const isData = (value: ArrayValue): boolean => flat(value) instanceof Float64Array
  const ranked = arrays.toSorted((a, b) => Number(isData(a)) - Number(isData(b)))
  const sizes = sizesOf(arrays[0] ?? 0)
  const areAlike = arrays.every((value) => sizesOf(value).length === sizes.length)
  const axes = sizes.map((_, d) => (areAlike ? ranked.map((value) => axisOf(value, d)).reduce(meet) : undefined))
  const odd = arrays.find((value) => sizesOf(value).join() !== sizes.join())
  if (odd) throw new Fault(`The sizes do not match: ${shapeOf(arrays[0])} and ${shapeOf(odd)}.`)
  return { operands: values.map((value) => inOrderOf(algebra, value, axes)), sizes, axes }
}

/** A labelled vector stands for each row or each column of a matrix, whichever has its labels. */
function spread(algebra: Algebra, value: Value, over: Value): Value {
  const labels = labelsOf(axisOf(value, 0))
  if (!labels || isItem(value) || sizesOf(value).length > 1) return value
  const sizes = sizesOf(over)
  const axes = sizes.map((_, d) => axisOf(over, d))
  const orders = axes.map((axis) => labelsOf(axis) && labels.positionsOf(labelsOf(axis) as Labels))
  const d = orders.findIndex(Boolean)
  const order = orders[d]
  if (!order || orders.findLastIndex(Boolean) !== d) return value
  const [length, stride] = [sizes, sizes.slice(d + 1)].map(countOf)
  algebra.graph.budget.spend('loopSteps', length)
  const places = Array.from({ length }, (_, k) => order[Math.floor(k / stride) % sizes[d]])
  return value instanceof Texts ? value : taken(algebra, value, places, sizes, axes)
}

/** Applies a function to single items, or to arrays entry by entry, with a single item standing for each entry. */
export function itemwise(algebra: Algebra, values: readonly Value[], apply: (items: Item[]) => Item): Value {
  return mapped(algebra, values, (operands, k) =>
    apply(operands.map((value) => (isItem(value) ? value : itemOf(algebra, value, k)))),
  )
}

/** The same for a function of numbers. */
export function entrywise(algebra: Algebra, values: readonly Value[], apply: (entries: Scalar[]) => Scalar): Value {
  if (values.every(isScalar)) return apply(values as Scalar[])
  return mapped(algebra, values, (operands, k) => apply(entriesAt(algebra, operands, k)))
}

/** The k-th entry of each of some aligned operands. */
export function entriesAt(algebra: Algebra, operands: readonly Value[], k: number): Scalar[] {
  return operands.map((value) => (isItem(value) ? asScalar(value) : entryOf(algebra, value, k)))
}

function mapped(
  algebra: Algebra,
  values: readonly Value[],
  entryAt: (operands: readonly Value[], k: number) => Item,
): Value {
  if (values.every(isItem)) return entryAt(values, 0)
  const { operands, sizes, axes } = aligned(algebra, values)
  const length = countOf(sizes)
  algebra.graph.budget.spend('loopSteps', length * values.length)
  return arrayOf(
    sizes,
    Array.from({ length }, (_, k) => entryAt(operands, k)),
    { axes },
  )
}
