import type { InputError } from '@majorant/core'
import { count, quote } from '../fault.js'
import type { Body } from './body.js'
import type { Cells, Line } from './cells.js'
import { type Field, tidy } from './columns.js'
import { decimalMarkOf } from './decimals.js'
import { type DecimalMark, isBrokenNumber, isMissing, isNumeral, numberIn } from './numerals.js'

export interface ContentsOptions {
  readonly header?: boolean | number
  readonly labels?: boolean
  readonly decimal?: DecimalMark
  /** The heading of the row labels. */
  readonly key?: string
  readonly missing?: 'drop' | number
}

export interface Column extends Field {
  /** Its cells, unless it holds numbers. */
  readonly texts?: string[]
}

/** Turns lines into rows of numbers and columns of text. */
export class RowReader {
  readonly columns: Column[]
  readonly numeric: Column[]
  lines: readonly Line[]
  rows: number[][]
  hasFlaws = false
  private readonly decimal: DecimalMark

  constructor(
    readonly table: Cells,
    private readonly body: Body,
    private readonly fields: readonly Field[],
    private readonly options: ContentsOptions,
  ) {
    const all = fields.map((field): Column => (field.kind === 'numbers' ? field : { ...field, texts: [] }))
    this.numeric = all.filter(({ kind }) => kind !== 'text')
    this.columns = [...this.numeric, ...all.filter(({ kind }) => kind === 'text')]
    this.lines = body.lines
    const cells = this.numeric.map(({ cell }) => cell)
    this.decimal = options.decimal ?? decimalMarkOf(table, body.lines, cells)
    const worded = all.filter(({ texts }) => texts)
    this.rows = body.lines.map((line) => {
      this.requireWidth(line)
      for (const { texts, cell } of worded) texts?.push(tidy(line.cells[cell] ?? ''))
      return cells.map((cell) => this.numberAt(line, cell))
    })
  }

  keep(isKept: (line: Line, row: number) => boolean): void {
    const kept = this.lines.map(isKept)
    const filtered = <T>(list: readonly T[]): T[] => list.filter((_, i) => kept[i])
    for (const column of this.columns) if (column.texts) Object.assign(column, { texts: filtered(column.texts) })
    ;[this.lines, this.rows] = [filtered(this.lines), filtered(this.rows)]
  }

  /** Drops the rows that lack a number, and says so. */
  dropIncomplete(): string | undefined {
    if (!this.hasFlaws) return undefined
    const { lines } = this
    const gapIn = ({ cells }: Line): Column | undefined => this.numeric.find(({ cell }) => isMissing(cells[cell]))
    this.keep((line) => !gapIn(line))
    if (this.lines.length === 0)
      this.table.fail('Every row has a missing cell, so missing: drop leaves none.', lines[0], gapIn(lines[0])?.cell)
    const dropped = lines.length - this.lines.length
    return dropped > 0 ? `Left out for a missing cell: ${dropped} of ${count(lines.length, 'row')}.` : undefined
  }

  flawAt(line: Line, cell: number): InputError {
    const text = line.cells[cell]
    const cause = text === '' ? 'is empty' : `is ${quote(text)}, which is not a finite number`
    const { heading } = this.fields[cell]
    const label = this.fields[0].kind === 'text' ? line.cells[0] : ''
    const names = [label, heading].flatMap((name) => (name ? quote(name) : [])).join(', ')
    const reason = `Cell ${cell + 1} ${cause}${names && ` (${names})`}. ${this.adviceOn(line, cell)}`
    return this.table.errorAt(reason, line, cell)
  }

  private adviceOn(line: Line, cell: number): string {
    const { body, fields, options } = this
    const text = line.cells[cell]
    const mayBeLabel = cell === 0 && fields.length > 1 && options.labels === undefined && text !== ''
    const mayBeHeader = !body.header || !this.numeric.some((column) => isNumeral(line.cells[column.cell]))
    if (isMissing(text) && !mayBeLabel) return 'Fill in a number, or beside file add missing: drop or missing: 0.'
    if (isBrokenNumber(text) && !mayBeLabel) return 'Write a plain number.'
    if (line === body.lines[0] && mayBeHeader && options.header !== false)
      return `Write a number, or if this line is the header, add header: ${line.number} beside file.`
    return mayBeLabel
      ? 'Write a number, or if this column holds labels, add labels: true beside file.'
      : 'Write a number with no unit or currency sign.'
  }

  private numberAt(line: Line, cell: number): number {
    const text = line.cells[cell]
    const value = numberIn(text, this.decimal)
    if (Number.isFinite(value)) return value
    const { missing } = this.options
    if (isMissing(text) && typeof missing === 'number') return missing
    // Such a word may be a heading or a label, and then the other cells are out of place too.
    if (!isMissing(text) && (cell === 0 || !this.body.header)) {
      const first = this.body.lines.find(({ cells }) => cells[cell] !== '' && !isNumeral(cells[cell]))
      throw this.flawAt(first && first.number < line.number ? first : line, cell)
    }
    this.hasFlaws = true
    return Number.NaN
  }

  private requireWidth(line: Line): void {
    const { length } = line.cells
    const width = this.fields.length
    if (length === width || (length < width && length > (this.numeric.at(-1)?.cell ?? 0))) return
    const advice = this.table.delimiter === ',' ? ', and with decimal commas, separate the cells by semicolons' : ''
    const full = this.body.lines.find(({ cells }) => cells.length === width)
    this.table.fail(
      `This line has ${count(length, 'cell')}, but line ${full?.number} has ${width}. Give each line the same cells${advice}.`,
      line,
      Math.min(width, length),
    )
  }
}
