import { InputError } from '@majorant/core'
import type { Budget } from '../budget.js'
import { count, Fault, quote } from '../fault.js'
import type { Document } from '../files/document.js'
import { parseTable, type Table, type TableOptions } from '../files/table.js'
import type { Source } from '../files/text.js'
import { itemsOf, type Tree } from '../files/tree.js'
import { Expander } from '../formula/expander.js'
import { parseExpression } from '../formula/parser.js'
import { DOUBTS, entriesOf, isScalar, Matrix, type Value } from '../formula/values.js'
import { Algebra } from '../graph/algebra.js'
import { Graph } from '../graph/graph.js'

export type Data = number | Float64Array | Matrix

/** Gives a data file's contents and its name for messages. It throws an `InputError` if there is no such file. */
export type FileReader = (name: string) => { source: Source; file: string }

/** Reads numbers, lists, matrices and CSV files. A number may be a formula of the parameters above it. */
export class DataReader {
  private readonly expander: Expander

  constructor(
    private readonly document: Document,
    names: Map<string, Value>,
    private readonly budget: Budget,
    private readonly readFile: FileReader,
    upcoming?: ReadonlyMap<string, Tree>,
  ) {
    this.expander = new Expander(new Algebra(new Graph(new Float64Array(), new Float64Array(), budget)), names)
    if (upcoming) this.expander.upcoming = upcoming
  }

  read(tree: Tree, what: string): Data {
    return this.document.within(tree, () => {
      const data =
        tree.value instanceof Map
          ? this.table(tree, what)
          : Array.isArray(tree.value)
            ? this.list(tree, what)
            : this.single(tree, what)
      if (typeof data !== 'number')
        this.budget.spend('coefficients', data instanceof Matrix ? data.entries.length : data.length)
      return data
    })
  }

  private single({ value }: Tree, what: string): Data {
    if (typeof value === 'number' && !Number.isNaN(value)) return value
    if (typeof value !== 'string') throw new Fault(`${what} must be a number, but is ${value ?? 'empty'}.`)
    if (/^[-+−]?(inf|infinity|∞)$/i.test(value)) return /^[-−]/.test(value) ? -Infinity : Infinity
    if (/\.(csv|tsv|txt|dat|xlsx?)$/i.test(value))
      throw new Fault(`To read ${what} from a CSV file, write { file: ${quote(value)} }.`)
    if (/^[-+−\d.eE\s]+$/.test(value)) requireOneEntry(value)
    const result = this.expander.value(parseExpression(value))
    if (result instanceof Matrix || result instanceof Float64Array) return result
    return isScalar(result)
      ? (result as number)
      : Float64Array.from(entriesOf(this.expander.algebra, result) as number[])
  }

  private list(tree: Tree, what: string): Data {
    const items = itemsOf(tree) ?? []
    if (items.length === 0) throw new Fault(`${what} is an empty list.`)
    for (const item of items) {
      const { value } = item
      if (typeof value === 'string') this.document.within(item, () => requireOneEntry(value))
    }
    const entries = items.map((item) =>
      typeof item.value === 'number' && !Number.isNaN(item.value) ? item.value : this.read(item, `An entry of ${what}`),
    )
    if (entries.every((entry) => typeof entry === 'number')) return Float64Array.from(entries)
    const lengthOf = (entry: Data): number => (entry instanceof Float64Array ? entry.length : Number.NaN)
    const odd = entries.findIndex((entry) => lengthOf(entry) !== lengthOf(entries[0]))
    if (odd < 0) return matrixOf(entries as Float64Array[])
    const cause = Number.isNaN(lengthOf(entries[odd]) + lengthOf(entries[0]))
      ? 'must be a list of numbers, as must all its rows'
      : `has ${count(lengthOf(entries[odd]), 'entry', 'entries')}, but row 1 has ${lengthOf(entries[0])}`
    return this.document.fail(`Row ${odd + 1} of ${what} ${cause}.`, items[odd].at)
  }

  private table(tree: Tree, what: string): Data {
    const keys = this.document.mapping(tree, what, ['file', 'header', 'labels', 'decimal'])
    const [name, header, labels, decimal] = ['file', 'header', 'labels', 'decimal'].map(
      (key) => keys.get(key)?.value ?? undefined,
    )
    if (typeof name !== 'string') throw new Fault(`${what} needs the name of a CSV file, as in { file: data.csv }.`)
    if (header !== undefined && typeof header !== 'boolean' && !(Number.isInteger(header) && Number(header) >= 1))
      throw new Fault('header must be true, false, or the number of its line, counted from 1.')
    if (labels !== undefined && typeof labels !== 'boolean') throw new Fault('labels must be true or false.')
    if (decimal !== undefined && decimal !== '.' && decimal !== ',')
      throw new Fault('decimal must be "." or ",", in quotes.')
    const { source, file } = this.contentsOf(name, keys.get('file') as Tree)
    const options = { file, header, labels, decimal } as TableOptions
    const table = parseTable(source, options)
    const matrix = matrixOf(table.rows)
    const data = matrix.rows === 1 || matrix.columns === 1 ? matrix.entries : matrix
    const doubts = otherReadings(table, options)
    if (doubts.length > 0) DOUBTS.set(data, `for ${quote(name)}, add ${doubts.join(', or ')}`)
    return data
  }

  private contentsOf(name: string, { at }: Tree): ReturnType<FileReader> {
    try {
      return this.readFile(name)
    } catch (error) {
      if (error instanceof InputError) this.document.fail(`Cannot read ${quote(name)}. ${error.reason}`, at)
      throw error
    }
  }
}

/** A sign with a space before it and none after begins a new entry in MATLAB, and subtracts here. */
function requireOneEntry(formula: string): void {
  const match = /(?<=[\p{L}\d.)\]])\s+(?=[-+−–][^\s])/u.exec(formula)
  if (!match) return
  throw new Fault(
    `${quote(formula)} may be one number or several. Write a list with commas, as [1, -2], or a difference as 1 - 2.`,
    match.index + match[0].length,
  )
}

/** Whole numbers may be headings, labels or the halves of decimals, and the file cannot show it. */
function otherReadings({ header, rows }: Table, options: TableOptions): string[] {
  const width = rows[0].length
  const mayBeHeaded = options.header === undefined && !header && rows.length > 1 && rows[0].every(Number.isInteger)
  const mayBeLabelled = options.labels === undefined && width > 1 && rows.every(([first]) => Number.isInteger(first))
  const mayBeSplit = !options.decimal && !header && width === 2 && rows.every((row) => row.every(Number.isInteger))
  return [
    mayBeHeaded && 'header: true if its first row holds headings',
    mayBeLabelled && 'labels: true if its first column holds labels',
    mayBeSplit && 'decimal: "," if it has decimal commas',
  ].filter((reading) => reading !== false)
}

function matrixOf(rows: readonly ArrayLike<number>[]): Matrix {
  const entries = new Float64Array(rows.length * rows[0].length)
  for (const [i, row] of rows.entries()) entries.set(row, i * row.length)
  return new Matrix(rows.length, rows[0].length, entries)
}
