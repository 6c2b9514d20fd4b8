import { Fault, quote } from '../fault.js'
import { LIMITS, refusal } from '../limits.js'

export interface Token {
  readonly kind: 'number' | 'name' | 'text' | 'column' | 'sign' | 'end'
  /** As written, so that a text keeps its quotes and a column its point. */
  readonly text: string
  readonly at: number
}

/** Signs as papers and word processors write them. */
const SPELLINGS = new Map(
  Object.entries({
    '-': '−–‐‑﹣',
    '*': '×·⋅∗∙•',
    '/': '÷∕',
    '<=': '≤⩽≦',
    '>=': '≥⩾≧',
    '==': '=',
    '!=': '≠',
    '..': '…',
  }).flatMap(([sign, forms]) => [...forms].map((form) => [form, sign])),
)
  .set('**', '^')
  .set('<>', '!=')

export const NO_TRANSPOSE = 'There is no transpose sign: write dot(a, x), quad(x, Q) or transpose(A).'
const ADVICE = new Map([
  ['|', ' Write abs(...).'],
  ['||', ' Write or.'],
  ['&', ' Write and.'],
  ['!', ' Write not, or != for unequal.'],
  ['%', ' Write mod(a, b) for a remainder, and 0.05 for 5%.'],
  ['.', ' Write a column as t.cost, or as t[:, "any heading"].'],
  ['∈', ' Write a range as a <= x <= b, and a loop as for i in 1..n.'],
])

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺'
const TOKEN = new RegExp(
  [
    String.raw`([\s\u200b\u2060\ufeff]+)`,
    String.raw`((?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][-+−]?\d+)?)`,
    String.raw`([\p{L}_][\p{L}\p{M}\d_\u2080-\u2089]*)`,
    '([⁻⁺]?[⁰¹²³⁴-⁹]+)',
    String.raw`(\.[\p{L}_][\p{L}\p{M}\d_\u2080-\u2089]*)`,
    String.raw`(\*\*|<=|>=|==|!=|<>|\|\||\.\.|[^])`,
  ].join('|'),
  'uy',
)
const SIGNS = new Set('+ - * / ^ ( ) [ ] , : < > <= >= == != .. √'.split(' '))
/** Within a text, its own kind of quotation mark is doubled. */
const TEXT = /"[^"]*(?:""[^"]*)*"|'[^']*(?:''[^']*)*'|[“„][^“”]*[“”]|‘[^‘’]*’/y

export function tokenize(written: string): Token[] {
  // A word processor curls the quotes around a formula. Anywhere else they may mean a transpose.
  const formula = written.replace(/^(\s*)[“”„‘‚](.*)[“”‘’](\s*)$/s, '$1 $2 $3')
  const tokens: Token[] = []
  TOKEN.lastIndex = 0
  for (let match = TOKEN.exec(formula); match; match = TOKEN.exec(formula)) {
    const [text, space, number, name, superscript, column] = match
    const at = match.index
    if (tokens.length > LIMITS.formulaTokens) throw new Fault(refusal('formulaTokens'), at)
    if (number) tokens.push({ kind: 'number', text: text.replace('−', '-'), at })
    else if (name) tokens.push({ kind: 'name', text, at })
    else if (column) tokens.push({ kind: 'column', text, at })
    else if (/["'“„‘]/.test(text) && !isTranspose(tokens.at(-1), at)) {
      const quoted = textAt(formula, at)
      tokens.push({ kind: 'text', text: quoted, at })
      TOKEN.lastIndex = at + quoted.length
    } else if (superscript) {
      const exponent = [...text].map((digit) => '0123456789-+'[SUPERSCRIPTS.indexOf(digit)]).join('')
      tokens.push({ kind: 'sign', text: '^', at }, { kind: 'number', text: exponent, at })
    } else if (!space) tokens.push({ kind: 'sign', text: signOf(text, at), at })
  }
  tokens.push({ kind: 'end', text: '', at: formula.trimEnd().length })
  return tokens
}

/** A quotation mark right after a value opens no text. */
function isTranspose(before: Token | undefined, at: number): boolean {
  if (!before || before.at + before.text.length < at) return false
  return before.kind !== 'sign' || before.text === ')' || before.text === ']'
}

function textAt(formula: string, at: number): string {
  TEXT.lastIndex = at
  const [quoted] = TEXT.exec(formula) ?? []
  if (quoted) return quoted
  throw new Fault(
    'A quotation mark is not closed. If the formula has a comma and stands within { }, put it in quotes.',
    at,
  )
}

export function unquoted(text: string): string {
  return text
    .slice(1, -1)
    .replaceAll(text[0] + text[0], text[0])
    .normalize()
}

function signOf(text: string, at: number): string {
  const sign = SPELLINGS.get(text) ?? text
  if (SIGNS.has(sign)) return sign
  if (/\p{C}/u.test(sign)) {
    const code = sign.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')
    throw new Fault(`The formula holds the invisible character U+${code}. Delete it.`, at)
  }
  const advice = /['’‘′´`]/.test(sign) ? ` ${NO_TRANSPOSE}` : (ADVICE.get(sign) ?? '')
  throw new Fault(`${quote(text)} has no meaning in a formula.${advice}`, at)
}
