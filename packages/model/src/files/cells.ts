import { InputError, type Place } from '@majorant/core'
import Papa from 'papaparse'
import { LIMITS, refusal } from '../limits.js'

/** A line of a CSV file that holds something. */
export interface Line {
  readonly number: number
  readonly cells: string[]
}

/** A CSV file cut into trimmed cells, without blank lines, comment lines and columns that are empty throughout. */
export class Cells {
  readonly delimiter: string
  lines: Line[]
  private readonly texts: string[]
  private dropped = 0

  constructor(
    text: string,
    readonly file?: string,
  ) {
    this.requireModestSize(text)
    this.texts = text.split('\n')
    const declared = /^"?sep=(.)"?\s*$/i.exec(this.texts[0])?.[1]
    this.delimiter = declared ?? delimiterOf(this.texts)
    const narrow = text.replace(/[０-９．]/g, (wide) => wide.normalize('NFKC'))
    const body = this.delimiter === ' ' ? narrow.replace(/ +/g, ' ').replace(/^ | $/gm, '') : narrow
    const { data, errors } = Papa.parse<string[]>(body, { delimiter: this.delimiter, newline: '\n' })
    const unclosed = errors.find(({ code }) => code === 'MissingQuotes')
    if (unclosed)
      throw new InputError('A quotation mark is not closed.', { file, line: (unclosed.row ?? 0) + 1, column: 1 })
    this.lines = data
      .map((cells, index) => ({ number: index + 1, cells: cells.map((cell) => cell.trim()) }))
      .filter(
        ({ number, cells }) =>
          cells.some(Boolean) && !/^(#(\s|$|[a-z])|```)/.test(cells[0]) && !(declared && number === 1),
      )
    this.dropEmptyColumns()
  }

  fail(reason: string, line: Line | undefined, cell = 0): never {
    throw new InputError(reason, this.placeOf(line, cell))
  }

  private placeOf(line: Line | undefined, cell: number): Place {
    const before = (this.texts[(line?.number ?? 1) - 1] ?? '').split(this.delimiter).slice(0, cell + this.dropped)
    return {
      file: this.file,
      line: line?.number ?? 1,
      column: before.reduce((column, text) => column + text.length + 1, 1),
    }
  }

  private requireModestSize(text: string): void {
    let [cells, lines] = [0, 0]
    for (let k = 0; k < text.length; k++) {
      const code = text.charCodeAt(k)
      if (code === 10) lines++
      else if (code === 44 || code === 59 || code === 9 || code === 32 || code === 124) cells++
    }
    if (lines > LIMITS.items) throw new InputError(refusal('items'), { file: this.file })
    if (cells > 2 * LIMITS.cells) throw new InputError(refusal('cells'), { file: this.file })
  }

  private dropEmptyColumns(): void {
    const { lines } = this
    const width = lines.reduce((most, { cells }) => Math.max(most, cells.findLastIndex(Boolean) + 1), 0)
    this.dropped = lines.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), width)
    this.lines = lines.map(({ number, cells }) => ({ number, cells: cells.slice(this.dropped, width) }))
  }
}

/** Judged by the last line that has digits, since titles and headers may hold anything. */
function delimiterOf(lines: readonly string[]): string {
  const line = (lines.findLast((text) => /\d/.test(text)) ?? '').replace(/"[^"]*"/g, '"')
  const inner = line.trim()
  return (
    [';', '\t', '|', ','].find((sign) => (sign === '\t' ? inner : line).includes(sign)) ??
    (/[\d"] +[-+.\d"]/.test(inner) ? ' ' : ',')
  )
}
