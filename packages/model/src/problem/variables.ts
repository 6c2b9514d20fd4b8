import type { Variable } from '@majorant/core'
import { entryNames } from '@majorant/core/internal'
import { Fault, quote } from '../fault.js'
import type { Document } from '../files/document.js'
import type { Tree } from '../files/tree.js'
import { aligned } from '../formula/arrays.js'
import { type Axis, labelsOf } from '../formula/labels.js'
import {
  type ArrayValue,
  arrayOf,
  axisOf,
  countOf,
  dataOf,
  entriesOf,
  isItem,
  shapeOf,
  sizesOf,
  Variables,
} from '../formula/values.js'
import type { DataContext, DataReader } from './data.js'
import { DISCRETE_KEYS, readAllowedValues, refuseOtherSpellings } from './discrete.js'
import { namesFile } from './file-parameter.js'
import { lengthOf, readAxes } from './shape.js'

export interface Declaration {
  readonly variable: Variable
  readonly axes: readonly Axis[]
  readonly lower: Float64Array
  readonly upper: Float64Array
  readonly start?: Float64Array
}

const KEYS = ['size', 'over', 'min', 'max', 'start', ...DISCRETE_KEYS, 'description']

/** The entries of x from `first` on, as formulas see them. */
export function arrayOfVariables(first: number, axes: readonly Axis[]): ArrayValue {
  const sizes = axes.map(lengthOf)
  return arrayOf(sizes, new Variables(first, countOf(sizes)), { axes })
}

export function readVariable(
  document: Document,
  data: DataReader,
  context: DataContext,
  name: string,
  tree: Tree,
): Declaration {
  const what = `the variable ${quote(name)}`
  refuseOtherSpellings(document, name, tree)
  if (tree.value !== null && !(tree.value instanceof Map) && !/^\w+:\S/.test(String(tree.value)))
    document.fail(`Describe ${what} as { min: 0, max: 1, start: 0.5 }, or as {}.`, tree.at)
  const keys = document.mapping(tree, what, KEYS)
  const placeOf = (key: string): number => (keys.get(key) ?? tree).at
  const axes = readAxes(document, data, name, keys, context.warnings)
  const length = axes.reduce((product, axis) => product * lengthOf(axis), 1)
  document.within(keys.get('size') ?? keys.get('over') ?? tree, () => context.budget.spend('variables', length))
  const allowed = readAllowedValues(document, data, name, keys)
  const variable = { name, ...shapeKeys(axes, length), ...allowed }

  const numbers = (key: string, defaults: Float64Array, none: number): Float64Array => {
    const given = keys.get(key)
    if (given) fill(defaults, axes, given, { document, data, key, name, none })
    return defaults
  }
  const least = allowed.values?.reduce((a, b) => Math.min(a, b)) ?? -Infinity
  const greatest = allowed.values?.reduce((a, b) => Math.max(a, b)) ?? Infinity
  const lower = numbers('min', new Float64Array(length).fill(least), least)
  const upper = numbers('max', new Float64Array(length).fill(greatest), greatest)
  const k = lower.findIndex((bound, j) => bound > upper[j] || bound === Infinity || upper[j] === -Infinity)
  if (k >= 0)
    document.fail(
      `${quote(entryNames(variable)[k])} has min ${lower[k]} above max ${upper[k]}, which no value meets. Are they swapped?`,
      placeOf('min'),
    )
  if (allowed.step && !lower.every(Number.isFinite))
    document.fail(`Steps are counted from min. Give ${quote(name)} a finite min.`, placeOf('step'))

  if ((keys.get('start')?.value ?? null) === null) return { variable, axes, lower, upper }
  const middle = lower.map((bound, j) => (Number.isFinite(upper[j] - bound) ? bound / 2 + upper[j] / 2 : 0))
  const start = numbers('start', middle, Number.NaN)
  if (!start.every(Number.isFinite)) document.fail(`The start of ${quote(name)} must be finite.`, placeOf('start'))
  return { variable, axes, lower, upper, start }
}

function shapeKeys(axes: readonly Axis[], size: number): Pick<Variable, 'size' | 'over'> {
  if (axes.length === 0) return {}
  if (axes.length === 1 && axes[0].kind === 'open') return { size }
  return { size, over: axes.map((axis) => labelsOf(axis)?.names ?? lengthOf(axis)) }
}

interface Reading {
  readonly document: Document
  readonly data: DataReader
  readonly key: string
  readonly name: string
  /** What a null in a list stands for, since JSON has no infinity. */
  readonly none: number
}

/** Writes a bound or a start. Given by label, it may leave labels out. */
function fill(entries: Float64Array, axes: readonly Axis[], tree: Tree, reading: Reading): void {
  const { document, data, key, name, none } = reading
  const labels = labelsOf(axes[0])
  if (tree.value === null) return
  if (labels && tree.value instanceof Map && !namesFile(tree)) {
    const width = entries.length / labels.names.length
    for (const [label, part] of tree.value) {
      const k = labels.find(label) ?? document.fail(labels.lacks(label).message, part.keyAt ?? part.at)
      fill(entries.subarray(k * width, (k + 1) * width), axes.slice(1), part, reading)
    }
    return
  }
  const value = data.read(withoutNulls(tree, none), key)
  document.within(tree, () => {
    const sizes = axes.length > 0 ? axes.map(lengthOf) : [1]
    const isLabelled = axes.some(labelsOf) && labelsOf(axisOf(value, 0)) !== undefined
    if (!isItem(value) && !isLabelled && sizesOf(value).join() !== sizes.join()) {
      const size = axes.length > 0 ? `its size is ${sizes.join(' by ')}` : 'it has no size. Add size'
      throw new Fault(`${key} of ${quote(name)} is ${shapeOf(value)}, but ${size}.`)
    }
    const ordered = axes.length > 0 ? aligned(data.algebra, [arrayOfVariables(0, axes), value]).operands[1] : value
    const numbers = dataOf(ordered) ?? (entriesOf(data.algebra, ordered) as number[])
    if (isItem(value)) entries.fill(numbers[0])
    else entries.set(numbers)
  })
}

function withoutNulls(tree: Tree, none: number): Tree {
  const { value } = tree
  if (value === null) return { ...tree, value: none }
  const isPacked = !Array.isArray(value) || typeof value[0] === 'number'
  return isPacked ? tree : { ...tree, value: (value as Tree[]).map((item) => withoutNulls(item, none)) }
}
