import type { Surrogate } from '@majorant/core'
import { didYouMean } from '@majorant/core/internal'
import { lipschitz, proximal } from '@majorant/surrogates'
import { Fault, quote } from '../fault.js'
import type { Document } from '../files/document.js'
import type { Tree } from '../files/tree.js'
import type { Expander } from '../formula/expander.js'
import type { Expression } from '../formula/syntax.js'
import type { Scalar } from '../graph/algebra.js'
import type { DataReader } from './data.js'
import type { Formulas } from './formulas.js'

/** The surrogate that a file names for a function. */
export type Choice =
  | { readonly kind: 'adaptive' | 'dc' | 'equality' }
  | { readonly kind: 'lipschitz' | 'proximal'; readonly constant: number }

/** An equality has no choice. Its formula is modelled on both sides. */
export const EQUALITY: Choice = { kind: 'equality' }

const KINDS = ['adaptive', 'dc', 'lipschitz', 'proximal']

export function readChoice(document: Document, data: DataReader, tree: Tree | undefined): Choice | undefined {
  if (!tree) return undefined
  const [kind, constantTree] =
    tree.value instanceof Map && tree.value.size === 1 ? [...tree.value][0] : [tree.value, undefined]
  if (typeof kind !== 'string' || !KINDS.includes(kind)) {
    const unknown = typeof kind === 'string' ? `Unknown surrogate ${quote(kind)}.${didYouMean(kind, KINDS)} ` : ''
    return document.fail(`${unknown}A surrogate is adaptive, dc, { lipschitz: L } or { proximal: alpha }.`, tree.at)
  }
  if (kind === 'adaptive' || kind === 'dc')
    return constantTree ? document.fail(`${kind} takes no constant. Write surrogate: ${kind}.`, tree.at) : { kind }
  const constant = constantTree && data.read(constantTree, kind)
  if (typeof constant === 'number' && constant >= 0 && constant < Infinity)
    return { kind: kind as 'lipschitz' | 'proximal', constant }
  return document.fail(
    `${kind} needs a finite constant of at least 0, as in { ${kind}: 10 }.`,
    (constantTree ?? tree).at,
  )
}

/** The surrogate of plus − minus. For `dc`, those are its two convex parts. */
export function surrogateOf(formulas: Formulas, choice: Choice | undefined, plus: Scalar, minus: Scalar): Surrogate {
  if (choice?.kind === 'dc') return formulas.difference(plus, minus)
  const whole = formulas.algebra.difference(plus, minus)
  if (choice?.kind === 'lipschitz') return lipschitz(formulas.firstOrder(whole), choice.constant)
  const automatic = formulas.automatic(whole, choice === EQUALITY)
  return choice?.kind === 'proximal' ? proximal(automatic, choice.constant) : automatic
}

/** A formula as plus − minus, split at its last top-level minus. */
export function splitAtMinus(expander: Expander, expression: Expression): [plus: Scalar, minus: Scalar] {
  const terms = expression.kind === 'sum' ? expression.terms : []
  const last = terms.findLastIndex(({ isInverse }) => isInverse)
  if (last < 0) return [expander.scalar(expression), 0]
  const others = terms.filter((_, k) => k !== last)
  return [expander.scalar({ kind: 'sum', terms: others, at: expression.at }), expander.scalar(terms[last].expression)]
}

/** The text of a formula. A number is one too. */
export function formulaIn({ value }: Tree): string {
  if (typeof value === 'string' || typeof value === 'number') return String(value)
  throw new Fault(
    value === null
      ? 'The formula is missing. If it has a comma and stands within { }, put it in quotes.'
      : 'Expected a formula. If it begins with [ or {, put it in quotes.',
  )
}
