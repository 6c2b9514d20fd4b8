import { InputError, type Place } from '@majorant/core'
import Papa from 'papaparse'
import { LIMITS, refusal } from '../limits.js'
import { delimiterOf } from './delimiter.js'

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

  constructor(
    private readonly text: string,
    readonly file?: string,
  ) {
    const declared = /^"?sep=(.)"?[^\S\n]*(\n|$)/i.exec(text)?.[1]
    const narrow = text.replace(/[０-９．]/g, (wide) => wide.normalize('NFKC'))
    this.requireFewLines()
    this.delimiter = declared ?? delimiterOf(narrow)
    const body = this.delimiter === ' ' ? narrow.replace(/ {2,}/g, ' ').replace(/^ | $/gm, '') : narrow
    this.requireFewCells(body)
    let [start, number] = [0, 1]
    Papa.parse<string[]>(body, {
      delimiter: this.delimiter,
      newline: '\n',
      step: ({ data, errors, meta }) => {
        if (errors.some(({ code }) => code === 'MissingQuotes'))
          throw new InputError('A quotation mark is not closed.', { file, line: number, column: 1 })
        const written = body.slice(start, meta.cursor)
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
    throw new InputError(reason, this.placeOf(line?.number ?? 1, line ? cell + this.columns.from : 0))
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
