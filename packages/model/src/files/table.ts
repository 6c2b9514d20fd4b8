import { count, quote } from '../fault.js'
import { LIMITS, refusal } from '../limits.js'
import { Cells, type Line } from './cells.js'
import { type DecimalMark, decimalMarkOf, isBrokenNumber, isNumeral, numberIn, rejoinDecimals } from './numerals.js'
import { decodeText, type Source } from './text.js'

/** What is not given is worked out from the file. */
export interface TableOptions {
  /** For messages. */
  readonly file?: string
  /** Whether a row of headings stands above the numbers. */
  readonly header?: boolean
  /** Whether the first column holds labels. */
  readonly labels?: boolean
  readonly decimal?: DecimalMark
}

export interface Table {
  /** One heading for each column of numbers. */
  readonly header?: string[]
  readonly rows: number[][]
}

const isWord = (cell: string): boolean => cell !== '' && !isNumeral(cell) && !isBrokenNumber(cell)
const isWhole = (cell: string): boolean => /^\d+$/.test(cell)
const countsUp = (cells: readonly string[]): boolean =>
  /^[01]$/.test(cells[0]) && cells.every((cell, k) => cell === String(Number(cells[0]) + k))

/** The numbers in a CSV file as spreadsheets and pandas save it: with any title, header row and label column set aside. */
export function parseTable(source: Source, options: TableOptions = {}): Table {
  const table = new Cells(decodeText(source, options.file), options.file)
  if (options.decimal !== '.') rejoinDecimals(table, options.decimal === ',')
  const { header, lines } = splitHeader(table, options.header)
  const hasLabels =
    options.labels ??
    (header?.cells[0] === '' || /^Unnamed/.test(header?.cells[0] ?? '') || hasLabelColumn(lines, header))
  const first = hasLabels ? 1 : 0
  const width = lines[0].cells.length
  if (width * lines.length > LIMITS.cells) table.fail(refusal('cells'), lines[0])
  if (width === first) table.fail('The file holds no numbers.', lines[0])
  const decimal = options.decimal ?? decimalMarkOf(table, lines, first)
  const rows = lines.map((line) => {
    if (line.cells.length !== width) {
      const advice = table.delimiter === ',' ? ' With decimal commas, separate the cells by semicolons.' : ''
      table.fail(
        `This line has ${count(line.cells.length, 'cell')}, but line ${lines[0].number} has ${width}.${advice}`,
        line,
        Math.min(width, line.cells.length),
      )
    }
    return line.cells.slice(first).map((cell, k) => {
      const value = numberIn(cell, decimal)
      if (Number.isFinite(value)) return value
      const cause = cell === '' ? 'is empty. Fill in a number' : `is ${quote(cell)}, which is not a finite number`
      return table.fail(`Cell ${first + k + 1} ${cause}.`, line, first + k)
    })
  })
  if (hasLabels && isTotal(lines[lines.length - 1], rows)) rows.pop()
  return {
    header: header && header.cells.length >= width - first ? header.cells.slice(first - width) : undefined,
    rows,
  }
}

/** Lines of words at the top are titles, and the last of them is the header if it spans the columns. */
function splitHeader(table: Cells, isGiven: boolean | undefined): { header?: Line; lines: Line[] } {
  const isWords = ({ cells }: Line): boolean => cells.every((cell) => cell === '' || isWord(cell))
  const isTitle = (line: Line, k: number): boolean => {
    const below = table.lines[k + 1]?.cells
    return (
      isWords(line) ||
      (isWord(line.cells[0]) && below !== undefined && line.cells.findLastIndex(Boolean) + 1 < below.length - 1)
    )
  }
  let start = table.lines.findIndex((line, k) => !isTitle(line, k))
  if (start < 0) table.fail('The file holds no numbers.', table.lines[0])
  while (start > 0 && isDamagedData(table.lines, start - 1)) start--
  const lines = table.lines.slice(start)
  const above = table.lines[start - 1] as Line | undefined
  const spans = above !== undefined && above.cells.filter(Boolean).length >= Math.max(lines[0].cells.length - 1, 1)
  const isFirstHeader =
    lines.length > 1 && (isGiven === undefined ? !spans && isNumericHeader(lines) : isGiven && !spans)
  if (isFirstHeader) return { header: lines[0], lines: lines.slice(1) }
  return { header: spans ? above : undefined, lines }
}

/** Whether a line of words is the first line of data with its numbers spoilt or missing. It must not pass for a title. */
function isDamagedData(lines: readonly Line[], k: number): boolean {
  const [{ cells }, below] = [lines[k], lines[k + 1].cells]
  if (cells.length !== below.length || (cells.length > 1 && !(isWord(cells[0]) && isWord(below[0])))) return false
  const numbers = cells.length > 1 ? cells.slice(1) : cells
  const hasHeader = k > 0 && lines[k - 1].cells.length === cells.length && lines[k - 1].cells.slice(1).every(Boolean)
  return numbers.every((cell) => /^\D{0,8}\d+[.,]\d+\D{0,8}$/.test(cell) || (cell === '' && hasHeader))
}

/** A last line that is called a total, and is one. */
function isTotal({ cells }: Line, rows: readonly number[][]): boolean {
  const sumOf = (k: number, size: (value: number) => number): number =>
    rows.slice(0, -1).reduce((sum, row) => sum + size(row[k]), 0)
  const isSum = (value: number, k: number): boolean => Math.abs(value - sumOf(k, Number)) <= 1e-3 * sumOf(k, Math.abs)
  return /^(grand )?(totals?|sum)$/i.test(cells[0]) && rows.length > 2 && rows[rows.length - 1].every(isSum)
}

/** Headings that are numbers: pandas' default ones, or codes that the first column repeats. */
function isNumericHeader([{ cells }, ...rest]: Line[]): boolean {
  const labels = rest.map((line) => line.cells[0])
  const headings = cells.slice(1)
  if (cells[0] === '' || isWord(cells[0])) {
    const isEchoed =
      headings.length === labels.length && headings.every((cell, k) => cell === labels[k] && !cell.includes('.'))
    return (
      isEchoed ||
      (cells[0] === '' && headings.every(isWhole) && (labels.every(isWord) || (countsUp(headings) && countsUp(labels))))
    )
  }
  const hasFractions = rest.some((line) => !line.cells.every(isWhole))
  return cells.length > 1 && cells[0] === '0' && countsUp(cells) && rest.length === cells.length && hasFractions
}

function hasLabelColumn(lines: readonly Line[], header: Line | undefined): boolean {
  const labels = lines.map(({ cells }) => cells[0])
  if (lines[0].cells.length < 2) return false
  const isEchoed = header !== undefined && header.cells.slice(1).join() === labels.join()
  return isEchoed || (isWord(labels[0]) && labels.filter(isWord).length * 2 > labels.length)
}
