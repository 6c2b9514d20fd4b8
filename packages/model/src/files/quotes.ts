import type { ParseError } from 'papaparse'
import { isNumeral } from './numerals.js'

const FIX = 'Put the whole cell in quotes, and double each quotation mark within it, as in """Big"" Co".'

/** Why a line's cells cannot be trusted, if so. A misplaced quotation mark makes one cell of all up to the next one. */
export function faultInQuotes(
  cells: readonly string[],
  errors: readonly ParseError[],
  delimiter: string,
): string | undefined {
  const codes = new Set(errors.map(({ code }) => code))
  const runsOn = (cell: string): boolean =>
    cell.includes('"') && (cell.includes('\n') || cell.includes(`${delimiter}"`))
  // Quotes within a quoted cell that are not doubled do no harm, as long as the cell ends where it should.
  if (codes.delete('InvalidQuotes') && (codes.size > 0 || cells.some(runsOn)))
    return `Text follows a closing quotation mark. ${FIX}`
  if (codes.has('MissingQuotes')) return 'A quotation mark is not closed.'
  if (codes.size > 0) return `This line cannot be read as CSV: ${errors[0].message}.`
  const isRow = (line: string): boolean => {
    const parts = line.split(delimiter)
    return parts.length === cells.length && parts.slice(1).some(isNumeral)
  }
  if (cells.some((cell) => cell.includes('\n') && isRow(cell.slice(0, cell.indexOf('\n')))))
    return `A quotation mark here is not closed until a later row. ${FIX}`
  return undefined
}
