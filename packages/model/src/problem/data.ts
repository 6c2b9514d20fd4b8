import { didYouMean } from '@majorant/core/internal'
import type { Budget } from '../budget.js'
import { count, Fault, quote } from '../fault.js'
import type { Document } from '../files/document.js'
import { itemsOf, type Tree } from '../files/tree.js'
import { isLabelOf } from '../formula/advice.js'
import { Expander } from '../formula/expander.js'
import { Labels } from '../formula/labels.js'
import { stacked } from '../formula/lists.js'
import { parseExpression } from '../formula/parser.js'
import { axisOf, flat, isItem, Matrix, noted, notesOf, Texts, type Value } from '../formula/values.js'
import { Algebra } from '../graph/algebra.js'
import { Graph } from '../graph/graph.js'
import { DATA_FILE, type FileReader, namesFile, readFileParameter } from './file-parameter.js'
import type { Tables } from './table.js'
import { areTexts } from './text-lists.js'

/** What all the readers of one problem's data share. */
export interface DataContext {
  readonly budget: Budget
  readonly readFile: FileReader
  readonly tables: Tables
  readonly warnings: Set<string>
}

/** Reads numbers, lists, matrices, sets and files. Any of them may be a formula of the parameters above it. */
export class DataReader {
  readonly algebra: Algebra
  private readonly expander: Expander

  constructor(
    private readonly document: Document,
    names: Map<string, Value>,
    private readonly context: DataContext,
    upcoming?: ReadonlyMap<string, Tree>,
  ) {
    this.algebra = new Algebra(new Graph(new Float64Array(), new Float64Array(), context.budget))
    this.expander = new Expander(this.algebra, names, context.warnings)
    if (upcoming) this.expander.upcoming = upcoming
  }

  read(tree: Tree, what: string): Value {
    return this.document.within(tree, () => {
      const data = this.valueOf(tree, what)
      if (!isItem(data)) this.context.budget.spend('coefficients', flat(data).length)
      return data
    })
  }

  private valueOf(tree: Tree, what: string): Value {
    const { readFile, tables } = this.context
    if (namesFile(tree)) return readFileParameter(this.document, tree, what, readFile, tables)
    if (tree.value instanceof Map) return this.byLabel(tree.value, what)
    return Array.isArray(tree.value) ? this.list(itemsOf(tree) ?? [], what) : this.single(tree, what)
  }

  private single({ value }: Tree, what: string): Value {
    if (typeof value === 'number' && !Number.isNaN(value)) return value
    if (typeof value !== 'string') throw new Fault(`${what} must be a number, but is ${value ?? 'empty'}.`)
    if (/^[-+−]?(inf|infinity|∞)$/i.test(value)) return /^[-−]/.test(value) ? -Infinity : Infinity
    if (DATA_FILE.test(value) && !this.expander.names.has(value.replace(DATA_FILE, '')))
      throw new Fault(`To read ${what} from a file, write { file: ${quote(value)} }.`)
    if (/^[-+−\d.eE\s]+$/.test(value)) requireOneEntry(value)
    try {
      return this.expander.value(parseExpression(value))
    } catch (error) {
      // YAML drops the quotes around a text, so a label of the tables above needs none.
      const { names, upcoming } = this.expander
      if (
        error instanceof Fault &&
        !upcoming.has(value) &&
        [...names.values()].some((known) => isLabelOf(known, value))
      )
        return value
      throw error
    }
  }

  private list(items: readonly Tree[], what: string): Value {
    if (items.length === 0) throw new Fault(`${what} is an empty list.`)
    const [{ value: first }] = items
    // Without quotes, YAML reads [formula for ...] as a list of one text.
    if (items.length === 1 && typeof first === 'string' && /\sfor\s+\S+\s+in\s/.test(first))
      return this.expander.value(parseExpression(`[${first}]`))
    if (this.areTexts(items))
      return new Texts(
        items.map(({ value }) => String(value)),
        `the labels of ${what}`,
      )
    for (const item of items) {
      const { value } = item
      if (typeof value === 'string') this.document.within(item, () => requireOneEntry(value))
    }
    const entries = items.map((item) =>
      typeof item.value === 'number' && !Number.isNaN(item.value) ? item.value : this.read(item, `An entry of ${what}`),
    )
    if (entries.every((entry) => typeof entry === 'number')) return Float64Array.from(entries)
    if (
      entries.some((entry) => axisOf(entry, 0) || notesOf(entry).flawAt) ||
      !entries.some((entry) => entry instanceof Float64Array)
    )
      return stacked(this.algebra, entries)
    const lengthOf = (entry: Value): number => (entry instanceof Float64Array ? entry.length : Number.NaN)
    const odd = entries.findIndex((entry) => lengthOf(entry) !== lengthOf(entries[0]))
    if (odd < 0) return matrixOf(entries as Float64Array[])
    const cause = Number.isNaN(lengthOf(entries[odd]) + lengthOf(entries[0]))
      ? 'must be a list of numbers, as must all its rows'
      : `has ${count(lengthOf(entries[odd]), 'entry', 'entries')}, but row 1 has ${lengthOf(entries[0])}`
    return this.document.fail(`Row ${odd + 1} of ${what} ${cause}.`, items[odd].at)
  }

  /** `{ oats: 0.18, rice: 0.22 }`, which may nest. */
  private byLabel(mapping: ReadonlyMap<string, Tree>, what: string): Value {
    const items = [...mapping.values()]
    const labels = new Labels([...mapping.keys()], `the labels of ${what}`, true)
    const entries = this.areTexts(items)
      ? items.map(({ value }) => String(value))
      : [...mapping].map(([label, item]) => this.read(item, `${quote(label)} in ${what}`))
    const value = stacked(this.algebra, entries, { kind: 'named', labels })
    return noted(value, { ...notesOf(value), standsForRows: !(value instanceof Texts) })
  }

  /** Whether a word may be a parameter's name, misspelt. */
  isNear(word: string): boolean {
    return didYouMean(word, this.expander.names.keys()) !== ''
  }

  areTexts(items: readonly Tree[]): boolean {
    const { names, upcoming } = this.expander
    return areTexts(items, (name) => names.has(name) || upcoming.has(name))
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

function matrixOf(rows: readonly Float64Array[]): Matrix {
  const entries = new Float64Array(rows.length * rows[0].length)
  for (const [i, row] of rows.entries()) entries.set(row, i * row.length)
  return new Matrix(rows.length, rows[0].length, entries)
}
