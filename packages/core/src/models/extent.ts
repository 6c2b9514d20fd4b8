import type { Model } from '../api/surrogate.js'
import { isFiniteVector, type SparseVector, storedValues } from '../linalg/coefficients.js'
import type { Curvature } from '../linalg/quadratic.js'
import { pool } from '../linalg/vector-pool.js'

const { abs } = Math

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
  for (let j = 0, { length } = x; j < length; j++) {
    site.scale[j] = lower[j] < upper[j] ? scale[j] : 0
    site.pinning[j] = x[j] === lower[j] ? 1 : x[j] === upper[j] ? -1 : 0
  }
  return site
}

/** `finite` is a curvature that is known to be so. Many surrogates hand back the same one at each point. */
export function extentOf(model: Model, site: Site, finite?: Curvature): Extent {
  const { gradient, curvature, constant, damping = 0 } = model
  const extent = { slope: 0, freeSlope: 0, terms: 0 }
  const values = storedValues(gradient)
  const indices = values === gradient ? undefined : (gradient as SparseVector).indices
  for (let from = 0, { length } = values; from < length; from += BLOCK)
    addBlock(extent, values, indices, from, Math.min(from + BLOCK, length), site)
  extent.slope = Math.sqrt(extent.slope)
  extent.freeSlope = Math.sqrt(extent.freeSlope)
  if (!Number.isFinite(constant + damping) || (curvature !== finite && !isFiniteCurvature(curvature)))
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

/** V8 would compile one long loop while it runs, and discard that code at each later exit. */
const BLOCK = 256

function addBlock(
  sums: Extent,
  values: Float64Array,
  indices: Int32Array | undefined,
  from: number,
  to: number,
  { x, scale, pinning }: Site,
): void {
  let { slope, freeSlope, terms } = sums
  for (let k = from; k < to; k++) {
    const j = indices === undefined ? k : indices[k]
    const value = values[k]
    const change = value * scale[j]
    // Without a branch, which random signs would defeat: `pressed` is |change| or 0.
    const inward = change * pinning[j]
    const pressed = (inward + abs(inward)) * 0.5
    slope += change * change
    freeSlope += change * change - pressed * pressed
    terms += abs(value * x[j])
  }
  sums.slope = slope
  sums.freeSlope = freeSlope
  sums.terms = terms
}

/** A matrix may outlast the curvature that holds it, and the run too. */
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
