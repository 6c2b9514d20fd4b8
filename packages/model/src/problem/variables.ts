import type { Variable } from '@majorant/core'
import type { Budget } from '../budget.js'
import { quote } from '../fault.js'
import type { Document } from '../files/document.js'
import type { Tree } from '../files/tree.js'
import { Matrix, shapeOf } from '../formula/values.js'
import type { DataReader } from './data.js'

export interface Declaration extends Variable {
  readonly lower: Float64Array
  readonly upper: Float64Array
  readonly start?: Float64Array
}

const INTEGER_KEYS = /^(integer|int|integral|binary|bool|boolean|discrete)$/i

export function readVariable(
  document: Document,
  data: DataReader,
  budget: Budget,
  name: string,
  tree: Tree,
): Declaration {
  const what = `the variable ${quote(name)}`
  refuseIntegers(document, name, tree)
  if (tree.value !== null && !(tree.value instanceof Map) && !/^\w+:\S/.test(String(tree.value)))
    document.fail(`Describe ${what} as { min: 0, max: 1, start: 0.5 }, or as {}.`, tree.at)
  const keys = document.mapping(tree, what, ['size', 'min', 'max', 'start', 'description'])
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
  const lower = numbers('min', -Infinity) ?? new Float64Array(length).fill(-Infinity)
  const upper = numbers('max', Infinity) ?? new Float64Array(length).fill(Infinity)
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
  return { name, size: size as number | undefined, lower, upper, start }
}

function refuseIntegers(document: Document, name: string, { value, at }: Tree): void {
  const entries: [string, Tree][] = value instanceof Map ? [...value] : [['', { value, at }]]
  const found = entries.find(
    ([key, entry]) =>
      INTEGER_KEYS.test(key) ||
      (key !== 'description' && typeof entry.value === 'string' && INTEGER_KEYS.test(entry.value)),
  )
  if (!found) return
  const advice = 'Solve with it continuous and round, or fix it to each whole value in turn.'
  document.fail(
    `Integer variables are not supported: ${quote(name)} must be continuous. ${advice}`,
    found[1].keyAt ?? at,
  )
}
