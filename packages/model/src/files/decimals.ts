import { quote } from '../fault.js'
import type { Cells, Line } from './cells.js'
import { type DecimalMark, isNumeral } from './numerals.js'

/** One mark before three digits may group thousands or begin the decimals. */
const EITHER = /^[-+−–]?[1-9]\d{0,2}[.,]\d{3} ?%?$/

/** In one column with decimal commas, each number looks like two whole ones. Rejoins them where that is plain to see. */
export function rejoinDecimals(table: Cells, isCertain: boolean): void {
  const isSplit = ({ cells }: Line): boolean =>
    !isNumeral(cells[0]) ||
    cells.length === 1 ||
    (cells.length === 2 && /^[-+−]?\d+$/.test(cells[0]) && /^\d+([eE][-+]?\d+)?%?$/.test(cells[1]))
  if (table.delimiter !== ',' || !table.lines.every(isSplit)) return
  const numbers = table.lines.filter(({ cells }) => isNumeral(cells[0]))
  const pair = numbers.find(({ cells }) => cells.length === 2)
  if (pair && (isCertain || showsDecimals(table, numbers, pair))) table.joinColumns()
}

function showsDecimals(table: Cells, numbers: readonly Line[], pair: Line): boolean {
  const above = table.lines[table.lines.indexOf(numbers[0]) - 1] as Line | undefined
  const hasTwoHeadings = above?.cells.length === 2 && above.cells[1] !== ''
  if (hasTwoHeadings && !above.isSpaced) return false
  if (numbers.some(({ cells }) => cells[0] === '-0' || /^0\d|\d\d[eE]-/.test(cells[1] ?? ''))) return true
  const areFractions = numbers.length > 2 && numbers.every(({ cells }) => cells[0] === '0')
  if (!areFractions && !numbers.some(({ cells }) => /\d[eE]-/.test(cells[1] ?? ''))) return false
  if (hasTwoHeadings ? isNumeral(above.cells[1]) : areFractions || above) return true
  return table.fail(
    `${quote(pair.cells.join())} is ambiguous: it may be one number or two. Beside file, add decimal: "," for one or decimal: "." for two.`,
    pair,
  )
}

/** The file's decimal mark, by the first number that can be read only one way. */
export function decimalMarkOf(table: Cells, lines: readonly Line[], columns: readonly number[]): DecimalMark {
  let doubt: [Line, number] | undefined
  for (const line of lines) {
    const { cells } = line
    for (const k of columns) {
      const cell = cells[k] ?? ''
      const marks = isNumeral(cell) ? (cell.match(/[.,]/g) ?? []) : []
      const last = marks.at(-1) as DecimalMark | undefined
      if (!last) continue
      if (marks.length > 1 && marks[0] === last) return last === '.' ? ',' : '.'
      if (!EITHER.test(cell)) return last
      if (last === ',' || table.delimiter === ';') doubt ??= [line, k]
    }
  }
  if (!doubt) return '.'
  const cell = quote(doubt[0].cells[doubt[1]])
  return table.fail(
    `${cell} is ambiguous: its mark may group thousands or begin the decimals. Beside file, add decimal: "." or decimal: ",".`,
    ...doubt,
  )
}
