import { quote } from '../fault.js'
import type { Document } from '../files/document.js'
import { itemsOf, type Tree } from '../files/tree.js'
import { type Axis, Labels, labelsOf } from '../formula/labels.js'
import { membersOf, standsForRows } from '../formula/sets.js'
import { axisOf, dataOf, isItem, notesOf, sizesOf, Texts, type Value } from '../formula/values.js'
import type { DataReader } from './data.js'

const isCount = (value: unknown): value is number => Number.isInteger(value) && (value as number) >= 1

export function lengthOf(axis: Axis): number {
  return axis.kind === 'open' ? axis.length : (axis.kind === 'slice' ? axis : axis.labels).names.length
}

/** A variable's dimensions, from its `size` or its `over`. A scalar has none. */
export function readAxes(
  document: Document,
  data: DataReader,
  name: string,
  keys: ReadonlyMap<string, Tree>,
  warnings: Set<string>,
): Axis[] {
  const [size, over] = [keys.get('size'), keys.get('over')]
  if (size && over) document.fail(`over gives ${quote(name)} its size. Leave size out.`, size.keyAt ?? size.at)
  if (size) {
    const value = data.read(size, 'size')
    const lengths = value instanceof Float64Array && !notesOf(value).standsForRows ? [...value] : [value]
    if (lengths.length > 0 && lengths.every(isCount)) return lengths.map((length) => ({ kind: 'open', length }))
    document.fail(
      `The size of ${quote(name)} must be a whole number of at least 1, or a list of them. For labels, write over.`,
      size.at,
    )
  }
  if (!over) return []
  const items = itemsOf(over) ?? [over]
  const refuse = ({ at }: Tree): never =>
    document.fail(
      `Each entry of over names a set that is not empty. List labels as a parameter, such as plants: [Leeds, York].`,
      at,
    )
  if (
    items.length === 0 ||
    (items[0] !== over && data.areTexts(items) && items.every(({ value }) => !data.isNear(String(value))))
  )
    refuse(over)
  return items.map((item) => {
    const set = data.read(item, 'over')
    const axis = document.within(item, () => axisOver(set, name)) ?? refuse(item)
    const { repeat } = notesOf(set)
    if (repeat && axis.kind === 'open') warnings.add(`${repeat} So ${quote(name)} is given by position.`)
    return lengthOf(axis) > 0 ? axis : refuse(item)
  })
}

function axisOver(set: Value, name: string): Axis | undefined {
  if (isItem(set)) return isCount(set) ? { kind: 'open', length: set } : undefined
  const { labels, length } = membersOf(set)
  if (labels) return { kind: 'named', labels }
  if (set instanceof Texts || standsForRows(set)) return { kind: 'open', length }
  const numbers = dataOf(set) ?? []
  const names = [...new Set(numbers)].map(String)
  const own = labelsOf(axisOf(set, 0))
  const areDistinct = names.length === sizesOf(set)[0]
  if (own && !(areDistinct && numbers.every(Number.isInteger))) return { kind: 'named', labels: own }
  return areDistinct ? { kind: 'named', labels: new Labels(names, `the labels of ${quote(name)}`, true) } : undefined
}
