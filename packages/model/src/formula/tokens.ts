import { Fault, quote } from '../fault.js'
import { LIMITS, refusal } from '../limits.js'

export interface Token {
  readonly kind: 'number' | 'name' | 'sign' | 'end'
  readonly text: string
  readonly at: number
}

/** Signs as papers and word processors write them. */
const SPELLINGS = new Map(
  Object.entries({ '-': '−–‐‑﹣', '*': '×·⋅∗∙•', '/': '÷∕', '<=': '≤⩽≦', '>=': '≥⩾≧', '==': '=', '..': '…' }).flatMap(
    ([sign, forms]) => [...forms].map((form) => [form, sign]),
  ),
).set('**', '^')

export const NO_TRANSPOSE = 'There is no transpose: write dot(a, x), quad(x, Q), or a loop over A[j, i].'
const ADVICE = new Map([
  ['|', ' Write abs(...).'],
  ['∈', ' Write a range as a <= x <= b, and a loop as for i in 1..n.'],
])

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺'
const TOKEN = new RegExp(
  [
    String.raw`([\s\u200b\u2060\ufeff]+)`,
    String.raw`((?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][-+−]?\d+)?)`,
    String.raw`([\p{L}_][\p{L}\p{M}\d_\u2080-\u2089]*)`,
    '([⁻⁺]?[⁰¹²³⁴-⁹]+)',
    String.raw`(\*\*|<=|>=|==|!=|\.\.|[^])`,
  ].join('|'),
  'uy',
)
const SIGNS = new Set('+ - * / ^ ( ) [ ] , <= >= == .. √'.split(' '))

export function tokenize(written: string): Token[] {
  // A word processor curls the quotes around a formula. Anywhere else they may mean a transpose.
  const formula = written.replace(/^(\s*)[“”„‘‚](.*)[“”‘’](\s*)$/s, '$1 $2 $3')
  const tokens: Token[] = []
  TOKEN.lastIndex = 0
  for (let match = TOKEN.exec(formula); match; match = TOKEN.exec(formula)) {
    const [text, space, number, name, superscript] = match
    const at = match.index
    if (tokens.length > LIMITS.formulaTokens) throw new Fault(refusal('formulaTokens'), at)
    if (number) tokens.push({ kind: 'number', text: text.replace('−', '-'), at })
    else if (name) tokens.push({ kind: 'name', text, at })
    else if (superscript) {
      const exponent = [...text].map((digit) => '0123456789-+'[SUPERSCRIPTS.indexOf(digit)]).join('')
      tokens.push({ kind: 'sign', text: '^', at }, { kind: 'number', text: exponent, at })
    } else if (!space) tokens.push({ kind: 'sign', text: signOf(text, at), at })
  }
  tokens.push({ kind: 'end', text: '', at: formula.trimEnd().length })
  return tokens
}

function signOf(text: string, at: number): string {
  const sign = SPELLINGS.get(text) ?? text
  if (SIGNS.has(sign)) return sign
  if (sign === '<' || sign === '>')
    throw new Fault(`A strict ${sign} is not allowed, since an optimum may lie on the limit. Write ${sign}=.`, at)
  if (sign === '!=' || sign === '≠') throw new Fault('A constraint cannot say "not equal". Use <=, >= or ==.', at)
  if (/\p{C}/u.test(sign)) {
    const code = sign.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')
    throw new Fault(`The formula holds the invisible character U+${code}. Delete it.`, at)
  }
  const advice = /['’‘′´`]/.test(sign) ? ` ${NO_TRANSPOSE}` : (ADVICE.get(sign) ?? '')
  throw new Fault(`${quote(text)} has no meaning in a formula.${advice}`, at)
}
