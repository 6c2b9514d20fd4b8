import { Fault, quote } from '../fault.js'
import { type Axis, type Key, Labels, labelsOf } from './labels.js'
import {
  type ArrayValue,
  axisOf,
  dataOf,
  isItem,
  noted,
  notesOf,
  shapeOf,
  sizesOf,
  Texts,
  type Value,
} from './values.js'

/** What a loop runs over. */
export interface Members {
  readonly length: number
  at(k: number): Key | undefined
  readonly labels?: Labels
}

export function rangeOf(first: number, last: number): Members {
  return { length: Math.max(last - first + 1, 0), at: (k) => first + k }
}

/** The numbers of a vector, the texts of a list, or the rows of a table or a matrix. */
export function membersOf(value: Value): Members {
  if (value instanceof Texts) return labelled(asLabels(value))
  if (isItem(value)) throw new Fault(`Expected a set, such as 1..n or a table, but this is ${shapeOf(value)}.`)
  if (standsForRows(value)) {
    const { axis, length } = rowsOf(value)
    const labels = labelsOf(axis)
    return labels ? labelled(labels) : rangeOf(1, length)
  }
  const numbers = dataOf(value)
  if (!numbers) throw new Fault('A set cannot depend on a variable. For the labels of a variable x, write rows(x).')
  return numbers
}

export function standsForRows(value: ArrayValue): boolean {
  const notes = notesOf(value)
  return notes.table !== undefined || notes.standsForRows === true || sizesOf(value).length > 1
}

function labelled(labels: Labels): Members {
  return { length: labels.names.length, at: (k) => labels.names[k], labels }
}

/** The dimension that an array's name stands for as a set. A file of one unlabelled row is a list, by its headings. */
export function rowsOf(value: ArrayValue): { axis?: Axis; length: number } {
  const matrix = notesOf(value).table?.matrix
  const whole = matrix && (axisOf(matrix, 0) || matrix.rows > 1) ? matrix : value
  return { axis: axisOf(whole, 0), length: sizesOf(whole)[0] }
}

export function asLabels(texts: Texts): Labels {
  if (texts.labels) return texts.labels
  const labels = new Labels(filled(texts), texts.source)
  const repeated = labels.names.find((name, k) => labels.find(name) !== k)
  if (repeated !== undefined)
    throw new Fault(`${quote(repeated)} is twice among ${texts.source}. For each one once, write unique(...).`)
  texts.labels = labels
  return labels
}

function filled(texts: Texts): readonly string[] {
  const k = texts.entries.indexOf('')
  if (k >= 0) throw notesOf(texts).flawAt?.(k) ?? new Fault('A label cannot be empty.')
  return texts.entries
}

/** A dimension as a value: its labels, or its positions. */
function setOf(axis: Axis | undefined, length: number): ArrayValue {
  const labels = labelsOf(axis)
  if (!labels) return Float64Array.from({ length }, (_, k) => k + 1)
  const texts = noted(new Texts(labels.names, labels.source), { axes: [{ kind: 'named', labels }] })
  texts.labels = labels
  return texts
}

export function rows(value: Value): ArrayValue {
  if (isItem(value)) throw new Fault(`rows needs a table, a matrix or a vector, but has ${shapeOf(value)}.`)
  const { axis, length } = rowsOf(value)
  return setOf(axis, length)
}

/** Of a table, the columns of numbers. */
export function columns(value: Value): ArrayValue {
  const matrix = notesOf(value).table?.matrix ?? value
  if (sizesOf(matrix).length < 2) throw new Fault(`columns needs a table or a matrix, but has ${shapeOf(value)}.`)
  return setOf(axisOf(matrix, 1), sizesOf(matrix)[1])
}

/** In the order in which each first stands. */
export function unique(value: Value, warnings: Set<string>): ArrayValue {
  if (value instanceof Texts) {
    const texts = [...new Set(filled(value))]
    const [one, other] = lookAlikes(texts)
    if (other)
      warnings.add(
        `${quote(one)} and ${quote(other)}, among ${value.source}, count as two. If they are one, spell them alike.`,
      )
    return new Texts(texts, value.source)
  }
  const numbers = dataOf(value)
  if (!numbers) throw new Fault(`unique needs a column or a list of data, but has ${shapeOf(value)}.`)
  return Float64Array.from(new Set(numbers))
}

/** Two texts that differ only in letter case, spaces or a last point. */
function lookAlikes(texts: readonly string[]): string[] {
  const seen = new Map<string, string>()
  for (const text of texts) {
    const plain = text
      .normalize('NFKC')
      .toLowerCase()
      .replace(/\s|\.$/g, '')
    const earlier = seen.get(plain)
    if (earlier !== undefined) return [earlier, text]
    seen.set(plain, text)
  }
  return []
}
