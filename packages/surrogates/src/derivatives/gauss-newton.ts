import type { Coefficients } from '@majorant/core'
import { addScaled, curvatureAlong, difference, dot, scaled, scaledLength, toDense } from '@majorant/core/plugin'
import { asCurvatures, type SplitCurvature } from '../curvature/split.js'
import { MOST_PARAMETERS, TriangularFactor } from '../curvature/triangular-factor.js'

/** Residuals and their Jacobian at a point, with the gradient 2 Jᵀr of their sum of squares. */
export interface Linearisation {
  readonly point: Float64Array
  readonly residuals: Float64Array
  readonly rows: readonly Coefficients[]
  readonly gradient: Float64Array
}

/**
 * The Hessian 2 JᵀJ + S of a sum of squares. S = 2 Σ r ∇²r matters when the residuals stay large. It is estimated by
 * the sized secant update of Dennis, Gay and Welsch, and is used only while it predicts better than 0 would.
 */
export class GaussNewton {
  private readonly rest?: Float64Array
  private isRestUsed = false
  private latest?: Linearisation

  /** Over a step shorter than `shortest`, in typical sizes, a change in the Jacobian is mostly its error. */
  constructor(
    private readonly scale: Float64Array,
    private readonly shortest: number,
  ) {
    if (scale.length <= MOST_PARAMETERS) this.rest = new Float64Array(scale.length ** 2)
  }

  curvatureAt(here: Linearisation): SplitCurvature {
    const { rest, latest, scale } = this
    if (!rest) return { curvature: { factors: here.rows.map((row) => scaled(row, Math.SQRT2)) } }
    if (latest) this.update(rest, latest, here)
    this.latest = here
    const factor = new TriangularFactor(scale.length)
    for (const row of here.rows) factor.addRow(toDense(scaled(row, Math.SQRT2), scale.length))
    return asCurvatures(this.isRestUsed ? factor.splitWith(rest, scale) : { positive: factor.rows(), negative: [] })
  }

  private update(rest: Float64Array, from: Linearisation, to: Linearisation): void {
    const n = this.scale.length
    const step = difference(to.point, from.point)
    if (!(scaledLength(step, this.scale) > this.shortest)) return
    const predicted = from.residuals.map((residual, i) => residual + dot(from.rows[i], step))
    const missed = dot(to.residuals, to.residuals) - dot(predicted, predicted)
    const bend = curvatureAlong({ dense: rest }, step)
    this.isRestUsed = Math.abs(missed - bend / 2) < Math.abs(missed)

    const image = new Float64Array(n)
    for (const [i, residual] of predicted.entries()) {
      addScaled(image, 2 * residual, to.rows[i])
      addScaled(image, -2 * residual, from.rows[i])
    }
    const change = difference(to.gradient, from.gradient)
    const along = dot(change, step)
    const sizing = bend === 0 ? 1 : Math.min(1, Math.abs(dot(image, step) / bend))
    if (!(along > 0 && along < Infinity && sizing >= 0)) return
    for (let k = 0; k < rest.length; k++) rest[k] *= sizing
    const error = image.map((entry, i) => entry - dot(rest.subarray(i * n, (i + 1) * n), step))
    const overlap = dot(error, step) / along
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++)
        rest[i * n + j] += (error[i] * change[j] + change[i] * error[j] - overlap * (change[i] * change[j])) / along
    }
  }
}
