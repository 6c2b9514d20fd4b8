import type { Model } from '../api/surrogate.js'
import { isFiniteVector, storedValues } from '../linalg/coefficients.js'
import type { Curvature } from '../linalg/quadratic.js'
import { pool } from '../linalg/vector-pool.js'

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

export function siteAt(
  x: Float64Array,
  scale: Float64Array,
  { lower, upper }: Record<'lower' | 'upper', Float64Array>,
): Site {
  const site = { x, scale: pool.zeros(x.length), pinning: pool.zeros(x.length) }
  for (let j = 0; j < x.length; j++) {
    site.scale[j] = lower[j] < upper[j] ? scale[j] : 0
    site.pinning[j] = x[j] === lower[j] ? 1 : x[j] === upper[j] ? -1 : 0
  }
  return site
}

export function extentOf(model: Model, site: Site): Extent {
  const extent = planeSquares(model, site)
  extent.slope = Math.sqrt(extent.slope)
  extent.freeSlope = Math.sqrt(extent.freeSlope)
  if (!Number.isFinite(model.constant + (model.damping ?? 0)) || !isFiniteCurvature(model.curvature))
    extent.slope = Number.NaN
  if (!model.maxima) return extent
  for (const pieces of model.maxima) {
    const most = { slope: 0, freeSlope: 0, terms: 0 }
    forEachNearPiece(pieces, site, (piece, own) => {
      most.slope = Math.max(most.slope, own.slope)
      most.freeSlope = Math.max(most.freeSlope, own.freeSlope)
      most.terms = Math.max(most.terms, own.terms + Math.abs(piece.constant))
    })
    extent.slope = Math.sqrt(extent.slope ** 2 + most.slope ** 2)
    extent.freeSlope = Math.sqrt(extent.freeSlope ** 2 + most.freeSlope ** 2)
    extent.terms += most.terms
  }
  return extent
}

/** Leaves out the pieces of a maximum that lie far below the top one, which say nothing of the function here. */
export function forEachNearPiece(
  pieces: readonly Model[],
  site: Site,
  visit: (piece: Model, extent: Extent) => void,
): void {
  const top = pieces.reduce((largest, piece) => Math.max(largest, piece.constant), -Infinity)
  for (const piece of pieces) {
    const extent = extentOf(piece, site)
    if (piece.maxima || !(top - piece.constant > 0.1 * extent.slope)) visit(piece, extent)
  }
}

/** Nothing follows the loop: V8 compiles it during a first long gradient, and would discard that code at each later exit. */
function planeSquares({ gradient }: Model, { x, scale, pinning }: Site): Extent {
  const values = storedValues(gradient)
  const indices = gradient instanceof Float64Array ? undefined : gradient.indices
  const squares = { slope: 0, freeSlope: 0, terms: 0 }
  for (let k = 0; k < values.length; k++) {
    const j = indices ? indices[k] : k
    const change = values[k] * scale[j]
    squares.slope += change * change
    squares.freeSlope += change * pinning[j] <= 0 ? change * change : 0
    squares.terms += Math.abs(values[k] * x[j])
  }
  return squares
}

/** Many surrogates hand back the same matrix each time, which then needs checking only once. */
const checked = new WeakSet<object>()

function isFiniteCurvature(curvature: Curvature | undefined): boolean {
  if (!curvature) return true
  const { diagonal = 0, factors, dense, sparse } = curvature
  if (!(typeof diagonal === 'number' ? Number.isFinite(diagonal) : isFiniteVector(storedValues(diagonal)))) return false
  if (sparse && !isFiniteVector(sparse.values)) return false
  if (factors) for (const factor of factors) if (!isFiniteVector(storedValues(factor))) return false
  if (!dense || checked.has(dense)) return true
  if (!isFiniteVector(dense)) return false
  checked.add(dense)
  return true
}
