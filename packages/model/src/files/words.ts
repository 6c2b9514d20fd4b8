import { quote } from '../fault.js'
import { type Body, CORNER, heads } from './body.js'
import type { Cells, Line } from './cells.js'
import { isMissing, isNumeral, isSpoiltNumber, isWord } from './numerals.js'

const SAMPLE_LINES = 50

/** Whether no column holds numbers, as in a list of tickers and their sectors. A label may still look like one. */
export function holdsOnlyText(lines: readonly Line[]): boolean {
  if (lines.length < 2) return false
  const rows = lines.slice(Math.max(1, lines.length - SAMPLE_LINES)).map(({ cells }) => cells)
  const last = rows[rows.length - 1]
  const isText = (cell = ''): boolean => isWord(cell) && !isSpoiltNumber(cell)
  const isNumber = (cell = ''): boolean => !isText(cell) && !isMissing(cell)
  // Titles are text too, so only the lines from the first number on can tell.
  const first = rows.findIndex((row) => row.length >= last.length && row.some(isNumber))
  const judged = rows.slice(Math.max(first, 0))
  const columns = Array.from({ length: Math.max(...judged.map(({ length }) => length)) }, (_, k) => k)
  const share = (among: string[][], k: number, is: (cell?: string) => boolean): number =>
    among.filter((row) => is(row[k])).length
  const isTextIn = (among: string[][], k: number): boolean => share(among, k, isText) >= share(among, k, isNumber)
  const others = columns.length > 1 ? columns.slice(1) : columns
  return (
    isTextIn(rows, 0) &&
    others.every((k) => isTextIn(judged, k)) &&
    others.some((k) => share(judged, k, isText) > 0) &&
    !lines.slice(0, SAMPLE_LINES).some(({ cells }, k) => k > 0 && cells.length > 1 && cells.slice(1).every(isNumeral))
  )
}

/** With no numbers to go by, the header is the first line that spans the columns and does not stand apart as a title. */
export function splitText({ lines }: Cells, hasHeader: boolean | undefined): Body {
  const width = Math.max(...lines.slice(-SAMPLE_LINES).map(({ cells }) => cells.length))
  const isTitle = (line: Line, k: number): boolean => {
    const below = lines[k + 1] as Line | undefined
    if (!heads(line, width) || (width > 1 && line.cells.filter(Boolean).length < 2 && line.cells[0] !== '')) return true
    if (!below || k + 2 >= lines.length) return false
    const standsApart = below.number > line.number + 1 && lines[k + 2].number === below.number + 1
    return (line.isSpaced && !below.isSpaced) || (standsApart && !CORNER.test(line.cells[0]))
  }
  const start = Math.max(
    0,
    lines.slice(0, Math.min(lines.length - 1, 5)).findIndex((line, k) => !isTitle(line, k)),
  )
  if (hasHeader === false) return { lines: lines.slice(start), isText: true }
  const [heading] = lines[start].cells
  const isPlain = hasHeader || width > 1 || CORNER.test(heading)
  const warning = `${quote(heading)} is taken for a heading. Beside file, add header: false if it is a label, or header: true.`
  return { header: lines[start], lines: lines.slice(start + 1), isText: true, warning: isPlain ? undefined : warning }
}
