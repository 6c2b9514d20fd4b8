import { isNumeral } from './numerals.js'

const SAMPLE_LINES = 50

/** Judged by the last lines, since titles and headers may hold anything, and by several, since one may be cut short. */
export function delimiterOf(text: string): string {
  const sample = lastLines(text)
  const last = sample.find((line) => /\d/.test(line)) ?? sample.find((line) => /[,;\t|]/.test(line.trim())) ?? ''
  // A tab at either end of a line is padding, unless another line has one between its cells.
  const hasInnerTab = sample.some((line) => line.trim().includes('\t'))
  const isUsed = (sign: string): boolean =>
    (last.includes(sign) && (sign !== '\t' || hasInnerTab) && !isInNotes(sample, sign)) ||
    (sign !== ',' && separatesNumbers(sample, sign))
  return [';', '\t', '|', ','].find(isUsed) ?? (/[\d"] +[-+−.\d"]/.test(last.trim()) ? ' ' : ',')
}

/** From the end backwards, without comments and quoted text, and no longer than it takes to judge them. */
function lastLines(text: string): string[] {
  const lines: string[] = []
  for (let end = text.length, withDigits = 0; end > 0 && withDigits < SAMPLE_LINES; ) {
    const start = text.lastIndexOf('\n', end - 1) + 1
    const line = text.slice(start, Math.min(end, start + 1000))
    const hasDigits = /\d/.test(line)
    if (!line.startsWith('# ') && (hasDigits || lines.length < SAMPLE_LINES)) {
      lines.push(line.replace(/"[^"]*("|$)/g, (quoted) => (/\d/.test(quoted) ? '0' : '"')))
      if (hasDigits) withDigits++
    }
    end = start - 1
  }
  return lines
}

/** A sign that sets off no number, and is not in most lines, is punctuation in someone's notes. */
function isInNotes(lines: readonly string[], sign: string): boolean {
  const signed = lines.filter((line) => line.includes(sign))
  const others = lines.filter((line) => !line.includes(sign) && /[,;\t]/.test(line))
  if (sign === ',' || others.length === 0) return false
  const setsOffNumber = signed.some((line) => line.split(sign).some((cell) => isNumeral(cell.trim())))
  return !setsOffNumber && signed.every((line) => /[,;\t]/.test(line.replaceAll(sign, '')))
}

/** One line that begins with a word may be a title, but two are rows. */
function separatesNumbers(lines: readonly string[], sign: string): boolean {
  const rows = lines
    .map((line) => line.split(sign).map((cell) => cell.trim()))
    .filter(([first, second = '']) => first !== '' && isNumeral(second))
  return rows.length > 1 || rows.some(([first]) => isNumeral(first))
}
