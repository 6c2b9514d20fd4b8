import { quote } from '../fault.js'
import { type Body, heads, isUnits } from './body.js'
import type { Cells, Line } from './cells.js'
import { isMissing, isNumeral, isSheetError, isSpoiltNumber, isStandIn, isWord } from './numerals.js'

const NOTES = /^(notes?|comments?|remarks?|descriptions?|source)$/i
/** Single letters are left out, since those are as often headings. */
const UNIT = /^(-|%|\p{Sc}|[mck]m|[km]g|ms|min|kN|[kMG]?Pa|[kMG]Wh?|[kM]J|k?Hz|kcal|°C|EUR|USD|GBP)([23²³]|\/.+)?$/u
/** A column that begins with this many numbers is one of numbers. */
const SAMPLE_LINES = 200

/** A column of the file, by its place in a line. */
export interface Field {
  readonly cell: number
  readonly heading?: string
  /** `spoilt` holds such as `5 kg`. It keeps its place among the numbers, so that no later column takes it. */
  readonly kind: 'numbers' | 'text' | 'spoilt'
  readonly warning?: string
}

/** A heading or a label as it can be typed. */
export function tidy(cell: string): string {
  return /^[!#-~]*$/.test(cell)
    ? cell
    : cell
        .replace(/^"([^"]*)"$/, '$1')
        .replace(/\s+/g, ' ')
        .normalize()
}

export function hasLabelColumn({ header, lines }: Body): boolean {
  if (header && /^(Unnamed|$)/.test(header.cells[0])) return true
  const { cells } = lines[0]
  if (cells.length < 2) return false
  const headings = header?.cells.slice(1) ?? []
  if (headings.length === lines.length && lines.every((line, k) => line.cells[0] === headings[k])) return true
  if (lines.length === 1 && isSpoiltNumber(cells[0])) return false
  const isLabel = ({ cells: [cell] }: Line): boolean => isWord(cell) && !isStandIn(cell)
  if (!header) return isLabel(lines[0]) && lines.filter(isLabel).length * 2 > lines.length
  return lines.reduce((lead, line) => lead + (isLabel(line) ? 1 : line.cells[0] === '' ? 0 : -1), 0) > 0
}

/** Sorts the columns into numbers and text. The first is text only if `hasLabels`. */
export function fieldsOf(table: Cells, body: Body, hasLabels: boolean): Field[] {
  const { header, lines } = body
  const headed = header?.cells.length ?? 0
  // A line may leave out the empty notes at its end.
  const isShort = headed > lines[0].cells.length && lines.some(({ cells }) => cells.length === headed)
  const width = isShort ? headed : lines[0].cells.length
  const headings = headingsOf(table, body, width, hasLabels)
  const doubtful = new Set<number>()
  for (const { cells } of lines.slice(0, SAMPLE_LINES))
    for (let k = 1; k < width; k++) if (!isNumeral(cells[k] ?? '')) doubtful.add(k)
  const tallies = new Map([...doubtful].map((k) => [k, { numbers: 0, spoilt: 0, words: 0 }]))
  for (const { cells } of doubtful.size > 0 ? lines : []) {
    for (const [k, tally] of tallies) {
      const cell = cells[k] ?? ''
      if (!isMissing(cell) && !isSheetError(cell))
        tally[isNumeral(cell) ? 'numbers' : isSpoiltNumber(cell) ? 'spoilt' : 'words']++
    }
  }
  return Array.from({ length: width }, (_, cell): Field => {
    const [heading, tally] = [headings[cell], tallies.get(cell)]
    if (body.isText || (cell === 0 && hasLabels)) return { cell, heading, kind: 'text' }
    if (!tally || (!header && lines.length < 2)) return { cell, heading, kind: 'numbers' }
    const { numbers, spoilt, words } = tally
    const isEmpty = numbers + spoilt + words === 0
    if (isEmpty ? heading === '' || NOTES.test(heading ?? '') : NOTES.test(heading ?? '') && words + spoilt > 0)
      return { cell, heading, kind: 'text' }
    // One word in one row of numbers is as likely a slip as a label.
    if (words <= numbers + spoilt || (lines.length === 1 && !hasLabels))
      return { cell, heading, kind: numbers === 0 && !isEmpty ? 'spoilt' : 'numbers' }
    const name = heading ? quote(heading) : cell + 1
    const warning = numbers > 0 ? `Column ${name} holds numbers among its text, and is read as text.` : undefined
    return { cell, heading, kind: 'text', warning }
  })
}

function headingsOf(table: Cells, { header, lines }: Body, width: number, hasLabels: boolean): (string | undefined)[] {
  const cells = (lineOverUnits(table, lines[0], width) ?? header)?.cells
  if (!cells) return []
  if (cells.length >= width) return cells.slice(width).every((cell) => NOTES.test(cell)) ? cells : cells.slice(-width)
  // R leaves out the heading of the labels, and people that of their notes.
  const endsInNotes = lines.some((line) => !line.cells[width - 1])
  if (endsInNotes) return [...cells, ...new Array<string>(width - cells.length).fill('')]
  return hasLabels && cells.length === width - 1 ? [undefined, ...cells] : []
}

/** The line of headings, if a line of units stands between it and the data. */
function lineOverUnits({ lines }: Cells, first: Line, width: number): Line | undefined {
  const k = lines.indexOf(first)
  const [above, units] = [lines[k - 2] as Line | undefined, lines[k - 1]]
  if (width < 2 || !heads(above, width) || !above.cells.slice(1).every(isWord) || above.isSpaced !== units.isSpaced)
    return undefined
  const isUnlabelled = units.cells[0] === '' && (above.cells[0] !== '' || units.cells.includes('-'))
  const isLikely = isUnlabelled || units.cells.slice(1).includes('-') || units.cells.every((cell) => UNIT.test(cell))
  return isUnits(units.cells) || (isLikely && units.number === above.number + 1) ? above : undefined
}
