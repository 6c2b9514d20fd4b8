import { count, quote } from '../fault.js'
import { LIMITS, refusal } from '../limits.js'
import { Cells, type Line } from './cells.js'
import { type Body, splitHeader } from './heading.js'
import {
  type DecimalMark,
  decimalMarkOf,
  isBrokenNumber,
  isNumeral,
  isSpoiltNumber,
  isStandIn,
  isWord,
  numberIn,
  rejoinDecimals,
} from './numerals.js'
import { refuseComment, requireNoGaps, rowsLikeComments } from './omissions.js'
import { decodeText, type Source } from './text.js'
import { endsInTotals, hasTotalColumn } from './totals.js'

/** What is not given is worked out from the file. */
export interface TableOptions {
  /** For messages. */
  readonly file?: string
  /** Whether a row of headings stands above the numbers, or the number of its line. */
  readonly header?: boolean | number
  /** Whether the first column holds labels. */
  readonly labels?: boolean
  readonly decimal?: DecimalMark
}

export interface Table {
  /** One heading for each column of numbers. */
  readonly header?: string[]
  readonly rows: number[][]
}

/** The numbers in a CSV file as spreadsheets and pandas save it: with any title, header row and label column set aside. */
export function parseTable(source: Source, options: TableOptions = {}): Table {
  const table = new Cells(decodeText(source, options.file), options.file)
  if (options.decimal !== '.') rejoinDecimals(table, options.decimal === ',')
  const body = splitHeader(table, options.header)
  const { header } = body
  const hasLabels = options.labels ?? hasLabelColumn(body)
  const unsure = hasLabels ? rowsLikeComments(table, body) : []
  if (unsure.length > 0 && !options.labels) refuseComment(table, unsure[0])
  const lines = unsure.length > 0 ? [...body.lines, ...unsure].sort((a, b) => a.number - b.number) : body.lines
  const rows = numbersOf(table, lines, hasLabels ? 1 : 0, options)
  const width = rows[0].length
  const headings = header && header.cells.length >= width ? header.cells.slice(-width) : undefined
  if (!hasLabels) requireNoGaps(table, body, rows)
  else if (endsInTotals(table, lines, rows, headings ?? [])) rows.pop()
  if (headings && hasLabels && hasTotalColumn(rows, headings)) for (const row of [headings, ...rows]) row.pop()
  return { header: headings, rows }
}

function numbersOf(table: Cells, lines: readonly Line[], first: number, options: TableOptions): number[][] {
  const width = lines[0].cells.length
  if ((width - first) * lines.length > LIMITS.cells) table.fail(refusal('cells'), lines[0])
  if (width === first) table.fail('The file holds no numbers.', lines[0])
  const decimal = options.decimal ?? decimalMarkOf(table, lines, first)
  const adviceFor = (line: Line, column: number): string => {
    if (isBrokenNumber(line.cells[column]) && (column > 0 || width === 1)) return 'Write a plain number.'
    if (line === lines[0] && !line.cells.slice(first).some(isNumeral) && options.header !== false)
      return `Write a number, or if this line is the header, add header: ${line.number} beside file.`
    return column === 0 && width > 1 && options.labels === undefined
      ? 'Write a number, or if this column holds labels, add labels: true beside file.'
      : 'Write a plain number, with no unit.'
  }
  return lines.map((line) => {
    const { cells } = line
    if (cells.length !== width) {
      const advice = table.delimiter === ',' ? ', and with decimal commas, separate the cells by semicolons' : ''
      table.fail(
        `This line has ${count(cells.length, 'cell')}, but line ${lines[0].number} has ${width}. Give each line the same cells${advice}.`,
        line,
        Math.min(width, cells.length),
      )
    }
    return cells.slice(first).map((cell, k) => {
      const value = numberIn(cell, decimal)
      if (Number.isFinite(value)) return value
      const cause =
        cell === ''
          ? 'is empty. Fill in a number.'
          : `is ${quote(cell)}, which is not a finite number. ${adviceFor(line, first + k)}`
      return table.fail(`Cell ${first + k + 1} ${cause}`, line, first + k)
    })
  })
}

function hasLabelColumn({ header, lines }: Body): boolean {
  if (header && /^(Unnamed|$)/.test(header.cells[0])) return true
  const { cells } = lines[0]
  if (cells.length < 2) return false
  const headings = header?.cells.slice(1) ?? []
  if (headings.length === lines.length && lines.every((line, k) => line.cells[0] === headings[k])) return true
  if (lines.length === 1 && isSpoiltNumber(cells[0])) return false
  const isLabel = ({ cells: [cell] }: Line): boolean => isWord(cell) && !isStandIn(cell)
  return isLabel(lines[0]) && lines.filter(isLabel).length * 2 > lines.length
}
