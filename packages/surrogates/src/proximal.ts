import type { Model, Surrogate } from '@majorant/core'
import { plusTerm } from './convex-model.js'
import {
  costOf,
  type FunctionInput,
  isKnownConvex,
  isSurrogate,
  requireConstant,
  requireFunction,
} from './functions.js'
import { Part } from './part.js'

/** Example 3.1: f(x) + alpha |x − y|² / 2, which is convex when alpha is at least f's weak-convexity modulus. */
export function proximal(f: FunctionInput, alpha: number): Surrogate {
  requireFunction(f, 'proximal')
  requireConstant(alpha, 'The proximal constant')
  const isQuadratic = isSurrogate(f) && f.exact
  return {
    kind: 'proximal',
    convex: isKnownConvex(f),
    maximized: isSurrogate(f) && f.maximized,
    ...costOf(f),
    start(run) {
      const part = Part.of(f, run)
      const term: Model = { constant: 0, gradient: new Float64Array(run.size), curvature: { diagonal: alpha } }
      return {
        value: (x) => part.value(x),
        derivatives: part.derivatives,
        model: (y, value) => plusTerm(part, term, y).model(y, value),
        convexModel: isQuadratic ? undefined : (y) => plusTerm(part, term, y),
        review(review) {
          part.review(review)
          const modulus = part.concavityAlong(review)
          if (modulus <= 1.001 * alpha) return
          run.warn(
            `The proximal constant of ${run.name}, ${alpha}, is too small to make its model convex: a step needed at least ${Number(modulus.toPrecision(4))}. The run bounded the model by a convex one.`,
          )
        },
      }
    },
  }
}
