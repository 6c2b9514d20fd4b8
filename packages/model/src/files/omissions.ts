import { quote } from '../fault.js'
import type { Cells, Line } from './cells.js'
import type { Body } from './heading.js'
import { isNumeral, isStandIn } from './numerals.js'

/** The lines that begin with # and yet have the form of a row with a label. */
export function rowsLikeComments({ comments }: Cells, { header, lines }: Body): Line[] {
  const width = lines[0].cells.length
  const isRow = ({ cells }: Line): boolean =>
    cells.length === width && width > 1 && cells[0] !== '#' && (isNumeral(cells[1]) || isStandIn(cells[1]))
  return comments.filter((line) => line.number > (header?.number ?? 0) && isRow(line))
}

export function refuseComment(table: Cells, line: Line): never {
  return table.fail(
    `${quote(line.cells[0])} may be a label or begin a comment. Beside file, add labels: true to read the line, or delete it.`,
    line,
  )
}

/**
 * Bare delimiters are a spreadsheet's blank line, but also pandas' row of missing values. Among rows with no labels
 * they pass only if nothing can be missing, as in a symmetric matrix. A lone "" is a missing value.
 */
export function requireNoGaps(table: Cells, { header, lines }: Body, rows: readonly number[][]): void {
  const [first, last] = [lines[0], lines[lines.length - 1]]
  const isLone = ({ text }: Line): boolean => /^\s*\0$/.test(text)
  const top = header?.number ?? 0
  const lone = rows[0].length === 1 && table.gaps.find((gap) => gap.number > top && isLone(gap))
  if (lone) table.fail('Cell 1 is empty. Fill in a number, or delete the line if it is only a blank one.', lone)
  const gap = table.gaps.find((line) => line.number > first.number && line.number < last.number && !isLone(line))
  const isSymmetric = (): boolean =>
    rows.length === rows[0].length &&
    rows.every((row, i) => row.every((value, j) => Math.abs(value - rows[j][i]) <= 1e-6 * Math.abs(value)))
  if (gap && !isSymmetric())
    table.fail('Every cell of this line is empty. Fill in its numbers, or delete it if it is only a blank line.', gap)
}
