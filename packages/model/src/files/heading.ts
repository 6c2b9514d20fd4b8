import { quote } from '../fault.js'
import { type Body, CORNER, heads, isUnits } from './body.js'
import type { Cells, Line } from './cells.js'
import { isNumeral, isSpoiltNumber, isWhole, isWord } from './numerals.js'
import { holdsOnlyText, splitText } from './words.js'

const isYear = (cell: string): boolean => /^(19\d\d|20\d\d|2100)$/.test(cell)
const isWords = ({ cells }: Line): boolean => cells.every((cell) => cell === '' || isWord(cell))
const filled = ({ cells }: Line): number => cells.filter(Boolean).length
const countsUp = (cells: readonly string[]): boolean =>
  /^[01]$/.test(cells[0]) && cells.every((cell, k) => cell === String(Number(cells[0]) + k))

/** Lines of words at the top are titles, and the last of them is the header if it spans the columns. */
export function splitHeader(table: Cells, given: boolean | number | undefined): Body {
  const isText = holdsOnlyText(table.lines)
  if (typeof given === 'number') return { ...splitAtLine(table, given), isText }
  if (isText) return splitText(table, given)
  let start = table.lines.findIndex((_, k) => !isTitle(table.lines, k, given))
  if (start < 0) refuseWords(table)
  while (start > 0 && isDamagedData(table.lines, start - 1, given)) start--
  const lines = table.lines.slice(start)
  const [first] = lines
  const width = first.cells.length
  const above = table.lines[start - 1] as Line | undefined
  if (given === false || isWords(first)) return { header: heads(above, width) ? above : undefined, lines }

  const isHeaded = heads(above, width)
  // R leaves out the heading of the labels.
  const spans = above !== undefined && filled(above) >= Math.max(width - 1, 1)
  const asHeader = { header: first, lines: lines.slice(1) }
  if (!given && !isHeaded && lines.length > 1 && isNumericHeader(lines)) return asHeader
  if (given && spans && filled(above) === 1 && above.cells[0] !== '' && mayBeHeadings(lines)) {
    table.fail(
      `The header may be line ${above.number} or this one. Beside file, write header: ${above.number} or header: ${first.number}.`,
      first,
    )
  }
  if (given && !isHeaded && !(spans && (width > 2 || isWord(first.cells[0])))) {
    const comment = table.comments.findLast(({ number }) => number < first.number)
    if (heads(comment, width) && width > 1 && !comment.isSpaced) return { header: comment, lines }
    if (lines.length > 1) return asHeader
  }
  if (!given && !isHeaded && mayBeHeadings(lines)) {
    table.fail(
      `This line is ambiguous: ${quote(first.cells[width - 1])} may be a heading or data. Beside file, add header: ${spans ? first.number : true} or header: false.`,
      first,
      width - 1,
    )
  }
  return { header: spans ? above : undefined, lines }
}

function refuseWords(table: Cells): never {
  const line = table.lines.find(({ cells }) => cells.some(isSpoiltNumber))
  if (!line) return table.fail('The file holds no numbers.', table.lines[0])
  const k = line.cells.findLastIndex(isSpoiltNumber)
  return table.fail(
    `The file holds no plain numbers. Write ${quote(line.cells[k])} and the like with no unit.`,
    line,
    k,
  )
}

function splitAtLine(table: Cells, number: number): Body {
  const header = [...table.lines, ...table.comments].find((line) => line.number === number)
  const lines = table.lines.filter((line) => line.number > number)
  if (!header || lines.length === 0)
    table.fail(`header is ${number}, but that is no line of headings with numbers below it.`, header)
  return { header, lines }
}

/** A title may hold numbers after its first word. Then something must set it apart from a row with a label. */
function isTitle(lines: readonly Line[], k: number, hasHeader: boolean | undefined): boolean {
  const [line, below] = [lines[k], lines[k + 1] as Line | undefined]
  if (isWords(line)) return true
  const { cells } = line
  if (!below || !isWord(cells[0]) || (cells.length > 1 && heads(lines[k - 1], below.cells.length))) return false
  const isShort = cells.findLastIndex(Boolean) + 1 < below.cells.length - 1
  const isSentence = line.isSpaced && !below.isSpaced
  const isDated = cells.every((cell) => cell === '' || isWord(cell) || isYear(cell))
  const isAboveRow = isWord(below.cells[0]) && (!isWords(below) || below.cells.slice(1).some(isSpoiltNumber))
  if (isShort) return !isAboveRow || isSentence || hasHeader === true || below.number > line.number + 1
  if (!isDated || hasHeader === false) return false
  if (isAboveRow) return isSentence && !hasHeader && standsOut(lines.slice(k, k + 100))
  return isSentence || isWords(below) || (!hasHeader && cells.length > below.cells.length)
}

/** Whether a line of words is the first line of data with its numbers spoilt or missing. It must not pass for a title. */
function isDamagedData(lines: readonly Line[], k: number, hasHeader: boolean | undefined): boolean {
  const [above, line, below] = [lines[k - 1] as Line | undefined, lines[k], lines[k + 1]]
  const { cells } = line
  const width = below.cells.length
  if (!isWords(line)) return false
  if (cells.length !== width) return cells.every((cell) => !/\p{L}/u.test(cell) && isSpoiltNumber(cell))
  const hasLabel = width > 1 && isWord(below.cells[0])
  if (heads(above, width) && lacksOnlyNumbers(line, lines.slice(k + 1, k + 100))) return true
  if (width > 1 && cells[0] === '') return false
  const numbers = hasLabel ? cells.slice(1) : cells
  if (hasHeader === false && numbers.every(Boolean)) return true
  const isUnderHeader = heads(above, width)
  if (hasLabel && numbers[0] === below.cells[0]) return false
  if (numbers.every((cell) => isSpoiltNumber(cell) || (cell === '' && isUnderHeader)))
    return isUnderHeader || !hasHeader
  if (hasHeader || !hasLabel || !isUnderHeader) return false
  const isUnderTitle = (above.isSpaced && !line.isSpaced) || !isWords(above) || line.number > above.number + 1
  return !isUnits(cells) && !isUnderTitle && !CORNER.test(cells[0])
}

/** Among rows with text beyond their first cell: whether a line has nothing, or no plain number, where they have numbers. */
function lacksOnlyNumbers({ cells }: Line, below: readonly Line[]): boolean {
  const rows = below.map((line) => line.cells)
  const isNumeric = cells.map((_, k) => rows.some((row) => isNumeral(row[k] ?? '')))
  const hasText = isNumeric.some((is, k) => k > 0 && !is && rows.some((row) => isWord(row[k] ?? '')))
  return hasText && cells.every((cell, k) => !isNumeric[k] || cell === '' || isSpoiltNumber(cell) || / \d+$/.test(cell))
}

/** Headings that are numbers: pandas' default ones, or codes that the first column repeats. */
function isNumericHeader([{ cells }, ...rest]: Line[]): boolean {
  const headings = cells.slice(1)
  if (cells[0] === '' || isWord(cells[0])) {
    if (cells[0] !== '' && headings.length !== rest.length) return false
    const labels = rest.map((line) => line.cells[0])
    const isEchoed =
      headings.length === labels.length && headings.every((cell, k) => cell === labels[k] && !cell.includes('.'))
    return (
      isEchoed ||
      (cells[0] === '' && headings.every(isWhole) && (labels.every(isWord) || (countsUp(headings) && countsUp(labels))))
    )
  }
  const isSquare = cells.length > 1 && rest.length === cells.length
  return isSquare && cells[0] === '0' && countsUp(cells) && rest.some((line) => !line.cells.every(isWhole))
}

/** Numbers in the first line that are as likely headings as data: years, or a count, unlike the numbers below. */
function mayBeHeadings(all: readonly Line[]): boolean {
  const lines = all.slice(0, 100)
  const { cells } = lines[0]
  const hasLabel = cells.length > 1 && !isNumeral(cells[0])
  const numbers = (hasLabel ? cells.slice(1) : cells).filter((cell) => !isWord(cell))
  if (lines.length < 2 || numbers.length === 0 || !numbers.every(isWhole) || new Set(numbers).size < numbers.length)
    return false
  if (numbers.every(isYear)) {
    const isRun = numbers.length > 1 && numbers.every((cell, k) => Number(cell) === Number(numbers[0]) + k)
    return isRun || CORNER.test(cells[0]) || standsOut(lines)
  }
  const areFractions = lines.slice(1).every((line) => !line.cells.some(isWhole))
  return areFractions && (CORNER.test(cells[0]) || (numbers.length > 2 && numbers[0] === '0' && countsUp(numbers)))
}

/** Whether no number below the first line is near the size of a year. */
function standsOut(lines: readonly Line[]): boolean {
  const isNear = (cell: string): boolean => /^[-+−]?([2-9]\d\d|\d{4}|1\d{4})([.,]\d*)?$/.test(cell)
  return !lines.slice(1).some(({ cells }) => cells.slice(cells.length > 1 ? 1 : 0).some(isNear))
}
