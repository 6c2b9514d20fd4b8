import type { Approximation, Model } from '@majorant/core'
import { after, difference, quadraticValue, recentre } from '@majorant/core/plugin'
import { addModels } from './add-models.js'
import type { Part } from './part.js'

/** x ↦ part(x) + term(x − y) for a quadratic term. The upper models of Examples 3.1 and 3.3 both have this form. */
export function plusTerm(part: Part, term: Model, y: Float64Array): Approximation {
  return {
    value: (x) => after(part.value(x), (value) => value + quadraticValue(term, difference(x, y))),
    model: (z) =>
      after(part.model(z), (model) =>
        addModels(model, z === y ? term : recentre(term, difference(z, y), part.scale), y.length),
      ),
    review: (review) => part.review(review),
  }
}
