export type DecimalMark = '.' | ','

const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$/
const NUMERAL = /^[-+−–]?[\d.,][\d.,' ]*([eE][-+−]?\d+)? ?%?$/
const DATE = /^\d\d?\.\d\d?\.(\d\d|\d{4})$/

export function isNumeral(cell: string): boolean {
  return NUMERAL.test(cell) && /\d/.test(cell) && !DATE.test(cell)
}

/** Text that stands where a number was meant, and so is no heading or label. */
export function isBrokenNumber(cell: string): boolean {
  return /^([-+−]?\d*[.,]\d(?!.*[./-]\d+$)|#(n\/a|ref|value|div|num|name)|[-+]?(nan|inf|infinity|null|none|n\/a|na)$)/i.test(
    cell,
  )
}

/** What a spreadsheet shows for a formula that has failed. */
export function isSheetError(cell: string): boolean {
  return /^#(ref!|value!|div\/0!|num!|name\?|null!|spill!|calc!)$/i.test(cell)
}

export function isWord(cell: string): boolean {
  return cell !== '' && !isNumeral(cell) && !isBrokenNumber(cell)
}

export function isWhole(cell: string): boolean {
  return /^\d+$/.test(cell)
}

/** What people write for a number that they do not have, or a sum of money. */
export function isStandIn(cell: string): boolean {
  return (
    /^([-–—−]|\?+|tb[acd]|todo|missing|unknown|pending|n\.[ad]\.?)$/i.test(cell) ||
    /^[-−(]?(\p{Sc} ?-?\d[\d.,' ]*|\d[\d.,' ]*\p{Sc})\)?$/u.test(cell)
  )
}

/** An empty cell, or what programs and people write in place of a number that they do not have. */
export function isMissing(cell: string): boolean {
  return /^(|[-–—−]|\?+|\.\.?|#?n\/a|na|nan|null|none|n\.[ad]\.?|tb[acd]|todo|missing|unknown|pending)$/i.test(cell)
}

/** A word that is more like a number: `$5`, `5 kg`, `(5)`, `1/2` or `about 0.5`, but not a term such as `10Y`. */
export function isSpoiltNumber(cell: string): boolean {
  if (/^(\d+ ?([dwmyq]|yrs?|mo|st|nd|rd|th)|(19|20)\d\d\D.*|\d+[-/.]\d+[-/.]\d+)$/i.test(cell)) return false
  return (
    isStandIn(cell) ||
    /^([^\p{L}\d]{0,3}|(USD|EUR|GBP|CHF|JPY) ?)\d[^\p{L}]*\p{L}{0,3}$/u.test(cell) ||
    /^\D{0,8}\d+[.,]\d+\D{0,8}$/.test(cell)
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
