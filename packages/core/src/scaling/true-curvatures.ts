import type { Evaluator } from '../evaluation/evaluator.js'
import { dot } from '../linalg/coefficients.js'
import { pool } from '../linalg/vector-pool.js'
import { isFinitePoint, type LocalModels, type Point } from '../models/local-models.js'
import { scaledLength, tangent } from '../models/model.js'
import type { Box, Nearby } from '../problem/box.js'
import { PARAMETERS as CALIBRATION } from './calibration.js'
import type { MeasuredCurvatures } from './influence.js'
import { Probe } from './probing.js'

const PARAMETERS = {
  /** How far to look, in typical sizes. The result holds that far too. */
  distance: 0.01,
}

/** How the true functions bend. A model's curvature may be left from far away, or hold only very near. */
export class TrueCurvatures {
  private secant?: { readonly x: Float64Array; readonly curvatures: Float64Array }
  private measured?: { readonly point: Point; readonly curvatures: MeasuredCurvatures }

  constructor(
    private readonly evaluator: Evaluator,
    private readonly box: Box,
    private readonly scale: Float64Array,
    private readonly nearby: Nearby,
  ) {}

  alongVariables(point: Point): MeasuredCurvatures | undefined {
    return this.measured?.point === point ? this.measured.curvatures : undefined
  }

  /** Each of the variables is moved by at least its entry of `lengths`. */
  async measureAlongVariables(point: Point, lengths: ReadonlyMap<number, number>): Promise<void> {
    const probe = new Probe(this.evaluator, this.box, point)
    const curvatures = new Map(this.alongVariables(point))
    for (const [j, least] of lengths.size > CALIBRATION.mostProbed ? [] : lengths) {
      if (least === 0 && curvatures.has(j)) continue
      const size = Math.min(this.scale[j], 10 * Math.abs(point.x[j])) || this.scale[j]
      curvatures.set(j, await probe.curvatures(j, Math.max(PARAMETERS.distance * size, least)))
    }
    this.measured = { point, curvatures }
  }

  /** By function: its curvature over a typical step, if that has been measured near x. */
  secantAt(x: Float64Array): Float64Array | undefined {
    const { secant } = this
    const isNear = secant && scaledLength(pool.difference(x, secant.x), this.scale) <= PARAMETERS.distance
    return isNear ? secant.curvatures : undefined
  }

  /**
   * At a function's own minimum the slope vanishes, and is no unit for the residual. The unit is then how far the true
   * function leaves its tangent over a typical step, which no model can overstate.
   */
  async measureSecant({ point, models }: LocalModels): Promise<void> {
    const { scale } = this
    const curvatures = pool.zeros(point.values.length)
    for (const distance of [PARAMETERS.distance, PARAMETERS.distance / 100]) {
      const [near] = await this.evaluator.probe([this.nearby(point.x, distance)])
      const step = pool.difference(near.x, point.x)
      const squared = scaledLength(step, scale) ** 2
      for (let k = 0; k < models.length; k++) {
        const rise = near.values[k] - point.values[k] - dot(tangent(models[k], scale).gradient, step)
        if (Number.isFinite(rise / squared)) curvatures[k] ||= (2 * Math.abs(rise)) / squared
      }
      if (isFinitePoint(near)) break
    }
    this.secant = { x: point.x, curvatures }
  }

  /** It is in the old scales. */
  forgetSecant(): void {
    this.secant = undefined
  }
}
