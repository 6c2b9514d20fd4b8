import type { Coefficients } from '@majorant/core'
import { addScaled, difference, dot, scaled, scaledLength, scaledSlope } from '@majorant/core/plugin'
import { asCurvatures, type SignedFactors, type SplitCurvature, splitLowRank } from '../curvature/split.js'
import { Bfgs } from './bfgs.js'
import type { Slope } from './differences.js'

/** The most directions of curvature to remember. */
const MEMORY = 40
/** With more variables than that, and up to `size`, an estimate of this rank goes on as a dense one. */
const DENSE = { rank: 12, size: 400 }
/** Below this cosine between the step and the surprise, a rank-one update would blow up. */
const MIN_COSINE = 1e-3
const MOST_OVERESTIMATE = 30

/**
 * Estimates a Hessian from gradients, by symmetric rank-one updates from zero. Unlike BFGS it may be indefinite, as a
 * constraint's Hessian often is, and it stays zero for a linear function and for variables that the function ignores.
 */
export class QuasiNewton {
  private estimate: SignedFactors = { positive: [], negative: [] }
  private dense?: Bfgs
  private previous?: { point: Float64Array; slope: Slope }

  constructor(private readonly scale: Float64Array) {}

  curvatureAt(point: Float64Array, slope: Slope): SplitCurvature {
    if (!slope.gradient.every(Number.isFinite)) return {}
    if (this.previous && this.previous.point !== point)
      this.learn(difference(point, this.previous.point), this.previous.slope, slope)
    this.previous = { point, slope }
    return this.dense ? { curvature: { dense: this.dense.matrix } } : asCurvatures(this.estimate)
  }

  private learn(step: Float64Array, from: Slope, to: Slope): void {
    const { scale } = this
    const change = difference(to.gradient, from.gradient)
    const noise = 4 * Math.sqrt(step.length) * (from.noise + to.noise + 1e-14 * scaledSlope(to.gradient, scale))
    if (this.dense) {
      if (scaledSlope(change, scale) > noise) this.dense.learn(step, change)
      return
    }
    const expected = new Float64Array(step.length)
    for (const factor of this.estimate.positive) addScaled(expected, dot(factor, step), factor)
    for (const factor of this.estimate.negative) addScaled(expected, -dot(factor, step), factor)
    // Curvature learnt where the function was far steeper would block the very steps that could correct it.
    const kept =
      Math.min(1, (MOST_OVERESTIMATE * (scaledSlope(change, scale) + noise)) / scaledSlope(expected, scale)) || 1
    const shrink = (factors: readonly Coefficients[]): Coefficients[] =>
      factors.map((factor) => scaled(factor, Math.sqrt(kept)))
    const [positive, negative] = [shrink(this.estimate.positive), shrink(this.estimate.negative)]
    const surprise = change.map((entry, j) => entry - kept * expected[j])
    for (let j = 0; j < step.length; j++) if (to.gradient[j] === 0 && from.gradient[j] === 0) step[j] = 0

    const size = scaledSlope(surprise, scale)
    const length = scaledLength(step, scale)
    if (size <= noise || length === 0) return
    const along = dot(surprise, step)
    if (Math.abs(along) >= MIN_COSINE * size * length) {
      const side = along > 0 ? positive : negative
      side.push(surprise.map((entry) => entry / Math.sqrt(Math.abs(along))))
    } else {
      // Powell's symmetric update (r sᵀ + s rᵀ) / |s|², written as a difference of two squares.
      const root = Math.sqrt(size / (2 * length))
      const mixed = (sign: number): Float64Array =>
        surprise.map((entry, j) => root * (entry / size + (sign * step[j]) / (length * scale[j] ** 2)))
      positive.push(mixed(1))
      negative.push(mixed(-1))
    }
    this.estimate = splitLowRank({ positive, negative }, scale, MEMORY)
    this.outgrowLowRank()
  }

  /** The directions that are still unknown start with the least curvature that has been seen. */
  private outgrowLowRank(): void {
    const { scale } = this
    const { positive } = this.estimate
    if (scale.length <= MEMORY || scale.length > DENSE.size || positive.length < DENSE.rank) return
    const least = Math.min(...positive.map((factor) => scaledSlope(factor, scale) ** 2))
    this.dense = new Bfgs(positive, least, scale)
  }
}
