import { type Approximation, InputError, type RunContext, type Surrogate } from '@majorant/core'
import { after, mirror, scaled } from '@majorant/core/plugin'
import { asSurrogate } from './adaptive.js'
import { costOf, type FunctionInput, isSurrogate, requireFunction } from './functions.js'
import { negativeOfQuadratic } from './quadratic.js'
import { withSafetyTerm } from './safety-term.js'

/** An objective to maximise. The run minimises its negative, and results show it in your sign. */
export function maximize(f: FunctionInput): Surrogate {
  requireFunction(f, 'maximize')
  if (isSurrogate(f) && f.maximized) throw new InputError('This function is maximised already. Use maximize once.')
  const surrogate = asSurrogate(f)
  const negative = negativeOfQuadratic(surrogate)
  if (negative) return { ...negative, maximized: true }
  return {
    kind: 'adaptive',
    maximized: true,
    ...costOf(surrogate),
    start: (run) => withSafetyTerm(negated(surrogate.start(run), run), run, 1),
  }
}

/** Local models of −f from those of f. */
function negated(approximation: Approximation, run: RunContext): Approximation {
  const derivatives = approximation.derivatives?.bind(approximation)
  return {
    value: (x) => after(approximation.value(x), (value) => -value),
    model: (y, value) =>
      after(approximation.model(y, -value), (model) => ({ ...mirror(model, run.scale), support: model.support })),
    derivatives:
      derivatives &&
      ((y, order) =>
        after(derivatives(y, order), ({ gradient, hessian }) => ({
          gradient: scaled(gradient, -1),
          hessian: hessian && { ...hessian, values: hessian.values.map((entry) => -entry) },
        }))),
    // The inner models' own safety terms are unused, so they hear only that a step was taken.
    review: (review) => approximation.review?.({ ...review, verdict: 'accepted', value: -review.value, excess: 0 }),
  }
}
