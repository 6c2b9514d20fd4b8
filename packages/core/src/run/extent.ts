import type { Model } from '../api/surrogate.js'
import { isFiniteVector, storedValues } from '../linalg/coefficients.js'
import type { Curvature } from '../linalg/quadratic.js'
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

/** A point, as every function's extent needs it. */
export interface Site {
  readonly x: Float64Array
  /** 0 for a variable that is fixed. */
  readonly scale: Float64Array
  /** The sign of a slope that presses the variable against a bound that it is on, or 0. */
  readonly pinning: Float64Array
}

export function siteAt({ definition: { lower, upper }, scales }: Run, x: Float64Array): Site {
  const [scale, pinning] = [new Float64Array(x.length), new Float64Array(x.length)]
  for (let j = 0; j < x.length; j++) {
    scale[j] = lower[j] < upper[j] ? scales.scale[j] : 0
    pinning[j] = x[j] === lower[j] ? 1 : x[j] === upper[j] ? -1 : 0
  }
  return { x, scale, pinning }
}

/** `known` is a curvature that has been found finite before. */
export function extentOf(model: Model, site: Site, known?: Curvature): Extent {
  const extent = planeExtent(model, site)
  if (
    !Number.isFinite(model.constant + (model.damping ?? 0)) ||
    (model.curvature !== known && !isFiniteCurvature(model.curvature))
  )
    extent.slope = Number.NaN
  if (!model.maxima) return extent
  for (const pieces of model.maxima) {
    const top = pieces.reduce((largest, piece) => Math.max(largest, piece.constant), -Infinity)
    const most = { slope: 0, freeSlope: 0, terms: 0 }
    for (const piece of pieces) {
      const own = extentOf(piece, site)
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

function planeExtent({ gradient }: Model, { x, scale, pinning }: Site): Extent {
  const values = storedValues(gradient)
  const indices = gradient instanceof Float64Array ? undefined : gradient.indices
  let whole = 0
  let free = 0
  let terms = 0
  for (let k = 0; k < values.length; k++) {
    const j = indices ? indices[k] : k
    const change = values[k] * scale[j]
    whole += change * change
    free += change * change * Number(change * pinning[j] <= 0)
    terms += Math.abs(values[k] * x[j])
  }
  return { slope: Math.sqrt(whole), freeSlope: Math.sqrt(free), terms }
}

/** A large matrix may serve many runs, and needs checking only once. */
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
