import type { Approximation, Model } from '@majorant/core'
import { addCurvatureTimes, after, difference, quadraticValue, toDense } from '@majorant/core/plugin'
import { addModels } from './curvature/add.js'
import type { Part } from './part.js'

/** x ↦ part(x) + term(x − y) for a quadratic term. The upper models of Examples 3.1 and 3.3 both have this form. */
export function plusTerm(part: Part, term: Model, y: Float64Array): Approximation {
  return {
    value: (x) => after(part.value(x), (value) => value + quadraticValue(term, difference(x, y))),
    model: (z) =>
      after(part.model(z), (model) => addModels(model, z === y ? term : recentred(term, difference(z, y)), y.length)),
    review: (review) => part.review(review),
  }
}

function recentred(term: Model, offset: Float64Array): Model {
  const gradient = toDense(term.gradient, offset.length)
  if (term.curvature) addCurvatureTimes(gradient, 1, term.curvature, offset)
  return { ...term, constant: quadraticValue(term, offset), gradient }
}
