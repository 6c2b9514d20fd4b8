import type { Rows } from '../../report/tables.js'

/** Aligned columns: the first `leftColumns` to the left, and the rest, which are numbers, to the right. */
export function table(rows: Rows, leftColumns = 1): string {
  const widths = rows[0].map((_, k) => rows.reduce((most, row) => Math.max(most, row[k].length), 0))
  const line = (row: string[]): string =>
    row
      .map((cell, k) => (k < leftColumns ? cell.padEnd(widths[k]) : cell.padStart(widths[k])))
      .join('  ')
      .trimEnd()
  return rows.map(line).join('\n')
}
