import { type Approximation, type Awaitable, InputError, type Model, type Surrogate } from '@majorant/core'
import { after, dot, scaled } from '@majorant/core/plugin'
import { plusTerm } from './convex-model.js'
import { costOf, type FunctionInput, isSurrogate, requireFunction } from './functions.js'
import { Part } from './part.js'

/** Example 3.3, for convex − subtracted with both parts convex: the second part is replaced by its tangent. */
export function dc(convex: FunctionInput, subtracted: FunctionInput): Surrogate {
  requireFunction(convex, 'dc')
  requireFunction(subtracted, 'dc')
  if ([convex, subtracted].some((part) => isSurrogate(part) && part.maximized))
    throw new InputError('dc cannot hold maximize(...). To maximise g − h, minimise dc(h, g).')
  const isQuadratic = isSurrogate(convex) && convex.exact
  return {
    kind: 'dc',
    ...costOf(convex, subtracted),
    start(run) {
      const kept = Part.of(convex, run)
      const linearised = Part.firstOrder(subtracted, run)
      /** Makes up for a subtracted part that turns out not to be convex. */
      let repair = 0

      const convexModel = (y: Float64Array): Awaitable<Approximation> =>
        after(linearised.tangent(y), (plane) => {
          const gradient = scaled(plane.gradient, -1)
          const curvature = repair > 0 ? { diagonal: repair } : undefined
          const support = curvature ? undefined : plane.support
          const term: Model = { constant: -plane.constant, gradient, curvature, support, tied: plane.tied }
          return plusTerm(kept, term, y)
        })
      const warnOf = (part: string): void =>
        run.warn(`The ${part} part of ${run.name} is not convex, as dc needs it to be. The run added a safety term.`)

      return {
        value: (x) => after(kept.value(x), (first) => after(linearised.value(x), (second) => first - second)),
        model: (y, value) => after(convexModel(y), (upper) => upper.model(y, value)),
        convexModel: isQuadratic ? undefined : convexModel,
        review(review) {
          kept.review(review)
          linearised.review(review)
          if (review.verdict === 'non-finite') return
          if (!isQuadratic && kept.concavityAlong(review) > 0) warnOf('first')
          if (review.excess <= 0) return
          const needed = linearised.concavityAlong(review)
          if (needed > 0) warnOf('subtracted')
          if (needed > repair) repair = 1.5 * needed
          else if (isQuadratic && review.verdict === 'too-optimistic')
            repair += (4 * review.excess) / dot(review.step, review.step)
        },
      }
    },
  }
}
