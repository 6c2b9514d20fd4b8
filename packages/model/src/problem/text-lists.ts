import { Fault } from '../fault.js'
import type { Tree } from '../files/tree.js'
import { parseExpression } from '../formula/parser.js'
import { namesIn } from '../formula/syntax.js'

/** Dates, which would otherwise be differences. */
const DATE = /^\d{4}-(0[1-9]|1[0-2])(-[0-3]\d)?$/

/** Whether a list is one of labels, as `[Leeds, York]`, and not one of formulas, as `[a, 2*b]`. */
export function areTexts(items: readonly Tree[], isDeclared: (name: string) => boolean): boolean {
  const texts = items.flatMap(({ value }) => (typeof value === 'string' ? value : []))
  const areFlat = items.every(({ value }) => typeof value === 'string' || typeof value === 'number')
  if (!areFlat || 2 * texts.length <= items.length) return false
  if (texts.every((text) => DATE.test(text))) return texts.some((text) => /-0|-.*-/.test(text))
  const isKnown = (name: string): boolean =>
    /^(pi|π|inf|infinity)$/i.test(name) || [name, name.normalize('NFKC'), name.replace(/[₀-₉]+$/, '')].some(isDeclared)
  const kinds = texts.map((text) => kindOf(text, isKnown))
  return kinds.includes('label') && !kinds.includes('formula')
}

/** A parameter's bare name may be either, and so may a number. */
function kindOf(text: string, isKnown: (name: string) => boolean): 'label' | 'formula' | 'either' {
  if (!/\p{L}/u.test(text) || isKnown(text.replace(/^[-+−]/, ''))) return 'either'
  try {
    const names = [...namesIn(parseExpression(text))]
    if (names.length === 0) return 'either'
    return names.some(isKnown) || /[*^]/.test(text) ? 'formula' : 'label'
  } catch (error) {
    if (error instanceof Fault) return /[*^]/.test(text) ? 'formula' : 'label'
    throw error
  }
}
