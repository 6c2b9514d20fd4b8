import { quote } from '../fault.js'
import type { Cells, Line } from './cells.js'

const WORDS = 'totals?|totale|totaal|sum|summe|somme|suma|gesamt|gesamtsumme|insgesamt|合計|合计|итого'
const TOTAL = new RegExp(`^(${WORDS})(?![\\p{L}\\d_])|[ -](${WORDS})[:*. ]*$|^subtotal`, 'iu')
const SUBTOTAL = /^(sub[ -]?total\b|(grand )?totals?:?$)/i

/** Whether the last row holds totals, by its label in `cell`. One so called that does not add up is refused. */
export function endsInTotals(
  table: Cells,
  lines: readonly Line[],
  rows: readonly number[][],
  headings: readonly string[],
  cell: number,
): boolean {
  if (lines.length < 2) return false
  // In a covariance matrix, Total is the name of a firm.
  const isName = (label: string): boolean => headings.includes(label)
  const labelOf = ({ cells }: Line): string => cells[cell] ?? ''
  const last = lines[lines.length - 1]
  const inner = lines.find((line) => line !== last && /total/i.test(line.text) && SUBTOTAL.test(labelOf(line)))
  if (inner && !isName(labelOf(inner)))
    table.fail(
      `${quote(labelOf(inner))} may be a total or data. Delete the line, or rename it if it is data.`,
      inner,
      cell,
    )
  const label = labelOf(last)
  if (label !== '' && !TOTAL.test(label)) return false
  const isOdd = (total: number, k: number): boolean => !Number.isNaN(total) && !addsUp(rows.map((row) => row[k] || 0))
  const odd = rows[rows.length - 1].findIndex(isOdd)
  if (odd < 0) return label !== '' || lines.length > 2
  if (label === '' || isName(label) || TOTAL.test(labelOf(lines[0]))) return false
  return table.fail(
    `${quote(label)} is not the sum of the lines above it. Delete the line, or rename it if it is data.`,
    last,
    cell === 0 ? odd + 1 : cell,
  )
}

/** Whether the last column is called a total, and is one. */
export function hasTotalColumn(rows: readonly number[][], headings: readonly string[]): boolean {
  return headings.length > 2 && TOTAL.test(headings[headings.length - 1]) && rows.every(addsUp)
}

/** Whether the last value is the sum of the others, given that each was rounded to the digits shown. */
function addsUp(values: readonly number[]): boolean {
  const parts = values.slice(0, -1)
  const size = parts.reduce((sum, value) => sum + Math.abs(value), 0)
  const gap = Math.abs(parts.reduce((rest, value) => rest - value, values[parts.length]))
  const isUnit = (unit: number): boolean =>
    values.every((value) => Math.abs(value / unit - Math.round(value / unit)) < 1e-6)
  if (gap <= 1e-3 * size) return true
  const unit = [1, 0.1, 0.01, 1e-3, 1e-4, 1e-5, 1e-6].find(isUnit) ?? 0
  return gap <= Math.min((values.length * unit) / 2, 0.05 * size)
}
