import { addMagnitudes, addSquares, dot } from '../linalg/coefficients.js'
import type { Curvature } from '../linalg/quadratic.js'
import type { SparseSymmetric } from '../linalg/sparse-symmetric.js'
import { pool } from '../linalg/vector-pool.js'
import { forEachNearPiece, type Site, siteAt } from '../models/extent.js'
import type { LocalModel, LocalModels } from '../models/local-models.js'
import type { Box } from '../problem/box.js'

/** By variable, and then by function: ∂²f/∂x_j², from the true functions. */
export type MeasuredCurvatures = ReadonlyMap<number, Float64Array>

/**
 * How strongly some weighted functions depend on each variable, by their models. Nothing in it depends on the
 * variables' scales, so it can tell when those are wrong.
 */
export class Influence {
  /** Σ |weight · ∂f/∂x_j| */
  readonly slope: Float64Array
  /** |Σ weight · ∂²f/∂x_j²|, without the safety terms. */
  readonly curvature: Float64Array
  /** The largest change that one variable makes over its own size, or the objectives' value or a violation if that is more. */
  readonly magnitude: number

  constructor(
    local: LocalModels,
    readonly weights: Float64Array,
    box: Box,
    objectiveCount: number,
    measured?: MeasuredCurvatures,
  ) {
    const { x, values } = local.point
    this.slope = pool.zeros(x.length)
    this.curvature = pool.zeros(x.length)
    const site = siteAt(x, local.scale, box)
    let objectives = 0
    let violation = 0
    for (let k = 0; k < weights.length; k++) {
      if (weights[k] === 0 || !local.models[k]) continue
      this.add(local.models[k], weights[k], site)
      if (k < objectiveCount) objectives += Math.abs(weights[k] * values[k])
      else violation = Math.max(violation, weights[k] * values[k])
    }
    if (measured) for (const [j, curvatures] of measured) this.curvature[j] = dot(weights, curvatures)
    this.magnitude = this.largestChange(site, Math.max(objectives, violation))
  }

  private add({ gradient, curvature, concavity, hessian, maxima }: LocalModel, weight: number, site: Site): void {
    addMagnitudes(this.slope, Math.abs(weight), gradient)
    if (curvature) addDiagonal(this.curvature, weight, curvature)
    if (concavity) addDiagonal(this.curvature, -weight, concavity)
    if (hessian) addSparseDiagonal(this.curvature, weight, hessian)
    if (maxima) this.addPieces(maxima, weight, site)
  }

  private addPieces(maxima: readonly (readonly LocalModel[])[], weight: number, site: Site): void {
    for (const pieces of maxima) forEachNearPiece(pieces, site, (piece) => this.add(piece, weight, site))
  }

  /** It also drops the curvatures' signs. */
  private largestChange({ x, scale }: Site, least: number): number {
    let largest = least
    for (let j = 0, { length } = x; j < length; j++) {
      this.curvature[j] = Math.abs(this.curvature[j])
      const change = this.over(j, x[j])
      if (scale[j] > 0 && change > largest) largest = change
    }
    return largest
  }

  /** The change that a move of variable j makes. */
  over(j: number, move: number): number {
    return this.slope[j] * Math.abs(move) + this.curvature[j] * move * move
  }

  /** How far variable j must move to make a change of `magnitude`. */
  length(j: number): number {
    return Math.min(this.magnitude / this.slope[j], Math.sqrt(this.magnitude / this.curvature[j]))
  }
}

function addDiagonal(out: Float64Array, weight: number, { diagonal, factors, dense, sparse }: Curvature): void {
  if (typeof diagonal === 'number') for (let j = 0; j < out.length; j++) out[j] += weight * diagonal
  else if (diagonal) addMagnitudes(out, weight, diagonal)
  if (factors) for (let k = 0; k < factors.length; k++) addSquares(out, weight, factors[k])
  if (dense) for (let j = 0; j < out.length; j++) out[j] += weight * dense[j * out.length + j]
  if (sparse) addSparseDiagonal(out, weight, sparse)
}

function addSparseDiagonal(out: Float64Array, weight: number, { rows, columns, values }: SparseSymmetric): void {
  for (let k = 0; k < values.length; k++) if (rows[k] === columns[k]) out[rows[k]] += weight * values[k]
}
