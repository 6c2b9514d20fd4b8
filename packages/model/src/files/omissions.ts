import { quote } from '../fault.js'
import type { Body } from './body.js'
import type { Cells, Line } from './cells.js'
import { isNumeral, isStandIn } from './numerals.js'

const isLone = ({ text }: Line): boolean => /^\s*\0$/.test(text)

/** The lines that begin with # and yet have the form of a row with a label. */
export function rowsLikeComments({ comments }: Cells, { header, lines }: Body): Line[] {
  const width = lines[0].cells.length
  const k = Math.max(
    1,
    lines[0].cells.findIndex((cell, j) => j > 0 && isNumeral(cell)),
  )
  const isRow = ({ cells }: Line): boolean =>
    cells.length === width && width > 1 && cells[0] !== '#' && (isNumeral(cells[k]) || isStandIn(cells[k]))
  return comments.filter((line) => line.number > (header?.number ?? 0) && isRow(line))
}

export function refuseComment(table: Cells, line: Line): never {
  return table.fail(
    `${quote(line.cells[0])} may be a label or begin a comment. Beside file, add labels: true to read the line, or delete it.`,
    line,
  )
}

/** The lines among the rows that may be rows of missing values. */
export function gapsAmong({ gaps }: Cells, { header, lines }: Body): Line[] {
  const [first, last] = [lines[0], lines[lines.length - 1]]
  const isOneColumn = first.cells.length === 1
  return gaps.filter((gap) =>
    isLone(gap)
      ? isOneColumn && gap.number > (header?.number ?? 0)
      : gap.number > first.number && gap.number < last.number,
  )
}

/**
 * Bare delimiters are a spreadsheet's blank line, but also pandas' row of missing values. Among rows with no labels
 * they pass only if nothing can be missing, as in a symmetric matrix. A lone "" is a missing value.
 */
export function requireNoGaps(table: Cells, body: Body, rows: readonly number[][]): void {
  const gaps = gapsAmong(table, body)
  const [gap, lone] = [gaps[0], gaps.find(isLone)]
  if (lone) table.fail('Cell 1 is empty. Fill in a number, or delete the line if it is only a blank one.', lone)
  const isSymmetric = (): boolean =>
    rows.length === rows[0].length &&
    rows.every((row, i) => row.every((value, j) => Math.abs(value - rows[j][i]) <= 1e-6 * Math.abs(value)))
  if (gap && !isSymmetric())
    table.fail('Every cell of this line is empty. Fill in its numbers, or delete it if it is only a blank line.', gap)
}
