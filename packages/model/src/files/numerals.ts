import { quote } from '../fault.js'
import type { Cells, Line } from './cells.js'

export type DecimalMark = '.' | ','

const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$/
const NUMERAL = /^[-+−–]?[\d.,][\d.,' ]*([eE][-+−]?\d+)? ?%?$/
/** One mark before three digits may group thousands or begin the decimals. */
const EITHER = /^[-+−–]?[1-9]\d{0,2}[.,]\d{3} ?%?$/

export function isNumeral(cell: string): boolean {
  return NUMERAL.test(cell) && /\d/.test(cell)
}

/** Text that stands where a number was meant, and so is no heading or label. */
export function isBrokenNumber(cell: string): boolean {
  return /^([-+−]?\d*[.,]\d(?!.*[./-]\d+$)|#(n\/a|ref|value|div|num|name)|[-+]?(nan|inf|infinity|null|none|n\/a|na)$)/i.test(
    cell,
  )
}

/** In one column with decimal commas, each number looks like two whole ones. Rejoins them where that is plain to see. */
export function rejoinDecimals(table: Cells, isCertain: boolean): void {
  const pairs = table.lines.filter(({ cells }) => isNumeral(cells[0]))
  const isSplit = ({ cells }: Line): boolean =>
    cells.length === 1 ||
    (cells.length === 2 && /^[-+−]?\d+$/.test(cells[0]) && /^\d+([eE][-+]?\d+)?%?$/.test(cells[1]))
  if (table.delimiter !== ',' || !pairs.every(isSplit) || pairs.every(({ cells }) => cells.length === 1)) return
  const isTelling = ({ cells }: Line): boolean => cells[0] === '-0' || /^0\d|\d[eE]-/.test(cells[1] ?? '')
  if (!isCertain && !pairs.some(isTelling) && !(pairs.length > 2 && pairs.every(({ cells }) => cells[0] === '0')))
    return
  table.lines = table.lines.map(({ number, cells }) => ({ number, cells: [cells.join(',')] }))
}

/** The file's decimal mark, by the first number that can be read only one way. */
export function decimalMarkOf(table: Cells, lines: readonly Line[], firstColumn: number): DecimalMark {
  let doubt: [Line, number] | undefined
  for (const line of lines) {
    for (let k = firstColumn; k < line.cells.length; k++) {
      const cell = line.cells[k]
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

/** A cell's value, or NaN. */
export function numberIn(cell: string, decimal: DecimalMark): number {
  if (decimal === '.' && PLAIN.test(cell)) return Number(cell)
  const [whole, ...rest] = cell.replace(/[−–]/g, '-').replace(/ ?%$/, 'e-2').split(decimal)
  const isGrouped = /^[-+]?[1-9]\d{0,2}([.,' ]\d{3})+$/.test(whole)
  const plain = [isGrouped ? whole.replace(/[.,' ]/g, '') : whole.replace('.', '!'), ...rest].join('.')
  return PLAIN.test(plain) ? Number(plain) : Number.NaN
}
