import type { Variable } from '@majorant/core'
import type { Budget } from '../budget.js'
import { quote } from '../fault.js'
import type { Document } from '../files/document.js'
import type { Tree } from '../files/tree.js'
import { Matrix, shapeOf } from '../formula/values.js'
import type { DataReader } from './data.js'
import { DISCRETE_KEYS, readAllowedValues, refuseOtherSpellings } from './discrete.js'

export interface Declaration {
  readonly variable: Variable
  readonly lower: Float64Array
  readonly upper: Float64Array
  readonly start?: Float64Array
}

export function readVariable(
  document: Document,
  data: DataReader,
  budget: Budget,
  name: string,
  tree: Tree,
): Declaration {
  const what = `the variable ${quote(name)}`
  refuseOtherSpellings(document, name, tree)
  if (tree.value !== null && !(tree.value instanceof Map) && !/^\w+:\S/.test(String(tree.value)))
    document.fail(`Describe ${what} as { min: 0, max: 1, start: 0.5 }, or as {}.`, tree.at)
  const keys = document.mapping(tree, what, ['size', 'min', 'max', 'start', ...DISCRETE_KEYS, 'description'])
  const sizeTree = keys.get('size')
  const size = sizeTree && data.read(sizeTree, 'size')
  if (sizeTree && !(typeof size === 'number' && Number.isInteger(size) && size >= 1)) {
    document.fail(`The size of ${quote(name)} must be a whole number of at least 1.`, sizeTree.at)
  }
  const length = (size as number | undefined) ?? 1
  document.within(sizeTree ?? tree, () => budget.spend('variables', length))

  const numbers = (key: string, missing: number): Float64Array | undefined => {
    const given = keys.get(key)
    if (!given || given.value === null) return undefined
    // A null in a list of bounds is no bound, since JSON has no infinity.
    const filled = Array.isArray(given.value)
      ? given.value.map((item) =>
          typeof item === 'object' && item.value === null ? { ...item, value: missing } : item,
        )
      : given.value
    const value = data.read({ ...given, value: filled as Tree['value'] }, key)
    if (typeof value === 'number') return new Float64Array(length).fill(value)
    if (!(value instanceof Matrix) && value.length === length) return value
    return document.fail(
      `${key} of ${quote(name)} is ${shapeOf(value)}, but ${sizeTree ? `its size is ${length}` : 'it has no size. Add size'}.`,
      given.at,
    )
  }
  const allowed = readAllowedValues(document, data, name, keys)
  const least = allowed.values?.reduce((a, b) => Math.min(a, b)) ?? -Infinity
  const greatest = allowed.values?.reduce((a, b) => Math.max(a, b)) ?? Infinity
  const lower = numbers('min', least) ?? new Float64Array(length).fill(least)
  const upper = numbers('max', greatest) ?? new Float64Array(length).fill(greatest)
  if (allowed.step && !lower.every(Number.isFinite))
    document.fail(`Steps are counted from min. Give ${quote(name)} a finite min.`, (keys.get('step') as Tree).at)
  const start = numbers('start', Number.NaN)
  const k = lower.findIndex((bound, j) => bound > upper[j] || bound === Infinity || upper[j] === -Infinity)
  if (k >= 0) {
    const entry = quote(sizeTree ? `${name}[${k + 1}]` : name)
    document.fail(
      `${entry} has min ${lower[k]} above max ${upper[k]}, which no value meets. Are they swapped?`,
      (keys.get('min') ?? tree).at,
    )
  }
  if (start?.some((entry) => !Number.isFinite(entry)))
    document.fail(`The start of ${quote(name)} must be finite.`, (keys.get('start') ?? tree).at)
  return { variable: { name, ...(size === undefined ? {} : { size: length }), ...allowed }, lower, upper, start }
}
