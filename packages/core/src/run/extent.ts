import { isFiniteVector, storedValues } from '../algebra/coefficients.js'
import type { Curvature } from '../algebra/quadratic.js'
import type { Model } from '../seams/surrogate.js'
import type { Run } from './run.js'

/** How large a model is around its point. */
export interface Extent {
  /** Its change over a typical step, to first order. NaN if any part of the model is not finite. */
  slope: number
  /** The same, without the variables that it only presses against their bounds. */
  freeSlope: number
  /** The size of the terms that make up its value. */
  terms: number
}

export function extentOf(run: Run, model: Model, x: Float64Array): Extent {
  const extent = planeExtent(run, model, x)
  if (!Number.isFinite(model.constant + (model.damping ?? 0)) || !isFiniteCurvature(model.curvature))
    extent.slope = Number.NaN
  if (!model.maxima) return extent
  for (const pieces of model.maxima) {
    const top = pieces.reduce((largest, piece) => Math.max(largest, piece.constant), -Infinity)
    const most = { slope: 0, freeSlope: 0, terms: 0 }
    for (const piece of pieces) {
      const own = extentOf(run, piece, x)
      // A piece far below the top one says nothing of the function here.
      if (!piece.maxima && top - piece.constant > 0.1 * own.slope) continue
      most.slope = Math.max(most.slope, own.slope)
      most.freeSlope = Math.max(most.freeSlope, own.freeSlope)
      most.terms = Math.max(most.terms, own.terms + Math.abs(piece.constant))
    }
    extent.slope = Math.sqrt(extent.slope ** 2 + most.slope ** 2)
    extent.freeSlope = Math.sqrt(extent.freeSlope ** 2 + most.freeSlope ** 2)
    extent.terms += most.terms
  }
  return extent
}

function planeExtent({ definition, scales }: Run, { gradient }: Model, x: Float64Array): Extent {
  const { lower, upper } = definition
  const { scale } = scales
  const values = storedValues(gradient)
  const indices = gradient instanceof Float64Array ? undefined : gradient.indices
  let free = 0
  let pinned = 0
  let terms = 0
  for (let k = 0; k < values.length; k++) {
    const j = indices ? indices[k] : k
    const change = values[k] * scale[j]
    if (x[j] !== lower[j] && x[j] !== upper[j]) free += change * change
    else if (lower[j] === upper[j]) pinned += 0 * change
    else if (change > 0 === (x[j] === lower[j])) pinned += change * change
    else free += change * change
    terms += Math.abs(values[k] * x[j])
  }
  return { slope: Math.sqrt(free + pinned), freeSlope: Math.sqrt(free), terms }
}

/** Surrogates often hand back the same matrix, which then needs checking only once. */
const checked = new WeakSet<Float64Array>()

function isFiniteCurvature(curvature: Curvature | undefined): boolean {
  if (!curvature) return true
  const { diagonal = 0, factors, dense } = curvature
  if (!(typeof diagonal === 'number' ? Number.isFinite(diagonal) : isFiniteVector(storedValues(diagonal)))) return false
  if (factors) for (const factor of factors) if (!isFiniteVector(storedValues(factor))) return false
  if (!dense || checked.has(dense)) return true
  if (!isFiniteVector(dense)) return false
  checked.add(dense)
  return true
}
