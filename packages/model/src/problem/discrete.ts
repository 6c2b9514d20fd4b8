import type { Variable } from '@majorant/core'
import { quote } from '../fault.js'
import type { Document } from '../files/document.js'
import type { Tree } from '../files/tree.js'
import { dataOf } from '../formula/values.js'
import type { DataReader } from './data.js'

export const DISCRETE_KEYS = ['integer', 'step', 'values'] as const

const OTHER_SPELLINGS = /^(integer|int|integral|binary|bool|boolean|discrete)$/i

/** Which values a variable may take, when not all between its bounds. */
export function readAllowedValues(
  document: Document,
  data: DataReader,
  name: string,
  keys: ReadonlyMap<string, Tree>,
): Pick<Variable, (typeof DISCRETE_KEYS)[number]> {
  const isGiven = (key: string): boolean => {
    const value = keys.get(key)?.value ?? null
    return value !== null && !(key === 'integer' && value === false)
  }
  const [key, second] = DISCRETE_KEYS.filter(isGiven)
  if (key === undefined) return {}
  const tree = keys.get(key) as Tree
  if (second) document.fail(`Give ${quote(name)} only one of integer, step and values.`, (keys.get(second) as Tree).at)
  if (key === 'integer')
    return tree.value === true ? { integer: true } : document.fail('integer must be true or false.', tree.at)
  const value = data.read(tree, key)
  if (key === 'step') {
    if (typeof value === 'number' && value > 0 && value < Infinity) return { step: value }
    return document.fail(`The step of ${quote(name)} must be one number above 0.`, tree.at)
  }
  const values = value instanceof Float64Array && dataOf(value)
  if (values && values.length > 0 && values.every(Number.isFinite)) return { values: [...values] }
  return document.fail(`The values of ${quote(name)} must be a list of finite numbers, such as [4, 6, 10].`, tree.at)
}

/** Other tools write `type: integer` or `binary: true`. */
export function refuseOtherSpellings(document: Document, name: string, { value, at }: Tree): void {
  const entries: [string, Tree][] = value instanceof Map ? [...value] : [['', { value, at }]]
  const isOther = ([key, entry]: [string, Tree]): boolean =>
    (key !== 'integer' && OTHER_SPELLINGS.test(key)) ||
    (/^(|type|kind|domain|vtype|cat)$/.test(key) && OTHER_SPELLINGS.test(String(entry.value)))
  const found = entries.find(isOther)
  if (found)
    document.fail(
      `To make ${quote(name)} a whole number, write integer: true. For 0 or 1, add min: 0 and max: 1.`,
      found[1].keyAt ?? at,
    )
}
