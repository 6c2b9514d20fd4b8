import { InputError, type Place } from '@majorant/core'
import Papa from 'papaparse'
import { LIMITS, refusal } from '../limits.js'
import { delimiterOf } from './delimiter.js'
import { faultInQuotes } from './quotes.js'

/** Stands between the cells of a line that had quotes. No text file holds it. */
const UNQUOTED = '\0'
const COMMENT = /^\s*(#(\s|$|[a-z])|```)/

/** A line of a CSV file. It keeps only its text, since millions of cells as strings would fill the heap. */
export class Line {
  constructor(
    private readonly table: Cells,
    readonly number: number,
    readonly text: string,
  ) {}

  get cells(): string[] {
    return this.table.cellsOf(this)
  }

  /** Whether a space follows its first comma or semicolon, as in a sentence. */
  get isSpaced(): boolean {
    return /^[^,;\0]*[,;] /.test(this.text)
  }
}

/** A CSV file cut into trimmed cells, without blank lines and columns that are empty throughout. */
export class Cells {
  readonly delimiter: string
  readonly lines: Line[] = []
  readonly comments: Line[] = []
  /** Lines of nothing but delimiters or quotes. */
  readonly gaps: Line[] = []
  private columns = { from: Infinity, to: 0 }
  private isOneColumn = false
  private latest?: { line: Line; cells: string[] }

  /** A workbook's sheet comes as text with tabs, and its places are those of its cells. */
  constructor(
    private readonly text: string,
    readonly file?: string,
    private readonly isSheet = false,
  ) {
    const declared = isSheet ? undefined : /^"?sep=([^"\n])"?[^\S\n]*(\n|$)/i.exec(text)?.[1]
    const narrow = text.replace(/[０-９．]/g, (wide) => wide.normalize('NFKC'))
    this.requireFewLines()
    this.delimiter = isSheet ? '\t' : (declared ?? delimiterOf(narrow))
    const body = this.delimiter === ' ' ? narrow.replace(/ {2,}/g, ' ').replace(/^ | $/gm, '') : narrow
    this.requireFewCells(body)
    let [start, number] = [0, 1]
    Papa.parse<string[]>(body, {
      delimiter: this.delimiter,
      newline: '\n',
      step: ({ data, errors, meta }) => {
        const written = body.slice(start, meta.cursor)
        const fault =
          written.includes('"') || errors.length > 0 ? faultInQuotes(data, errors, this.delimiter) : undefined
        if (fault) throw new InputError(fault, { file, line: number, column: 1 })
        if (!(declared && number === 1)) this.add(number, written, data)
        for (let k = written.indexOf('\n'); k >= 0; k = written.indexOf('\n', k + 1)) number++
        start = meta.cursor
      },
    })
  }

  cellsOf(line: Line): string[] {
    if (this.latest?.line === line) return this.latest.cells
    const parts = line.text.split(line.text.includes(UNQUOTED) ? UNQUOTED : this.delimiter)
    if (line.text.endsWith(UNQUOTED)) parts.pop()
    const cells = parts.slice(this.columns.from, this.columns.to).map((cell) => cell.trim())
    this.latest = { line, cells: this.isOneColumn ? [cells.filter(Boolean).join(',')] : cells }
    return this.latest.cells
  }

  /** From now on each line is one cell, commas and all. */
  joinColumns(): void {
    this.isOneColumn = true
    this.latest = undefined
  }

  fail(reason: string, line: Line | undefined, cell = 0): never {
    throw this.errorAt(reason, line, cell)
  }

  errorAt(reason: string, line: Line | undefined, cell: number): InputError {
    return new InputError(reason, this.placeOf(line?.number ?? 1, line ? cell + this.columns.from : 0))
  }

  private add(number: number, written: string, cells: string[]): void {
    const line = new Line(this, number, written.includes('"') ? cells.join(UNQUOTED) + UNQUOTED : written)
    const isFilled = (cell: string): boolean => cell.trim() !== ''
    const from = cells.findIndex(isFilled)
    if (from < 0) {
      if (cells.length > 1 || written.includes('"')) this.gaps.push(line)
    } else if (COMMENT.test(written)) this.comments.push(line)
    else {
      this.lines.push(line)
      this.columns.from = Math.min(this.columns.from, from)
      this.columns.to = Math.max(this.columns.to, cells.findLastIndex(isFilled) + 1)
    }
  }

  private placeOf(line: number, cell: number): Place {
    if (this.isSheet) return { file: this.file, line, column: cell + 1 }
    const text = this.text.split('\n', line)[line - 1] ?? ''
    let [column, isQuoted] = [0, false]
    for (let left = cell; left > 0 && column < text.length; column++) {
      if (text[column] === '"') isQuoted = !isQuoted
      const isPadding = this.delimiter === ' ' && (text[column + 1] === ' ' || text.slice(0, column).trim() === '')
      if (text[column] === this.delimiter && !isQuoted && !isPadding) left--
    }
    return { file: this.file, line, column: column + 1 }
  }

  private requireFewLines(): void {
    let lines = 0
    for (let k = this.text.indexOf('\n'); k >= 0; k = this.text.indexOf('\n', k + 1))
      if (++lines > LIMITS.items) throw new InputError(refusal('items'), { file: this.file })
  }

  /** A rough count before any cell is made. It leaves room for labels and a header. */
  private requireFewCells(body: string): void {
    const delimiter = this.delimiter.charCodeAt(0)
    let [cells, quoted, isQuoted] = [0, 0, false]
    for (let k = 0; k < body.length; k++) {
      const code = body.charCodeAt(k)
      if (code === 34) isQuoted = !isQuoted
      else if (code === 10) isQuoted = false
      else if (code === delimiter && isQuoted) quoted++
      else if (code === delimiter) cells++
    }
    // A stray quote can hide delimiters, so the quoted ones have a bound too.
    if (Math.max(cells, quoted) > LIMITS.cells + LIMITS.items)
      throw new InputError(refusal('cells'), { file: this.file })
  }
}
