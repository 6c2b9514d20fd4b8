import type { RunContext } from '@majorant/core'
import { difference, inTurn } from '@majorant/core/plugin'
import { type Order, OrderOfAccuracy } from './order-of-accuracy.js'
import { precisionOf } from './precision.js'

/** A step, in typical sizes, over which even a rounded value changes. */
const PROBE = 0.01
/** The most coordinates that one batch of points may hold. */
const MOST_BATCH_NUMBERS = 4e6
/** After this many gradients of order 4, the user is told. */
const MANY_FINEST = 100

export interface Slope {
  readonly gradient: Float64Array
  /** The error to expect in the gradient, in scaled variables. */
  readonly noise: number
}

interface Sample {
  readonly offset: number
  readonly values: ArrayLike<number>
}

/** Finite differences of one or more functions that are evaluated together. They never leave the bounds. */
export class Differences {
  private latest?: { point: Float64Array; scale: Float64Array; order: Order; slopes: Promise<Slope[]> }
  private readonly accuracy = new OrderOfAccuracy()
  private finestGradients = 0
  /** Relative, of the coarsest value. Unknown until the first slopes. */
  private precision?: number

  constructor(
    private readonly evaluate: (x: Float64Array) => ArrayLike<number> | Promise<ArrayLike<number>>,
    private readonly run: RunContext,
  ) {}

  slopes(y: Float64Array, values: ArrayLike<number>): Promise<Slope[]> {
    const { latest } = this
    const { scale } = this.run
    if (latest && latest.point !== y) this.noteStep(difference(y, latest.point))
    const isInScale =
      latest?.point === y && latest.scale.every((size, j) => size < 20 * scale[j] && scale[j] < 20 * size)
    if (isInScale && latest.order >= this.accuracy.order) return latest.slopes
    this.latest = {
      point: y,
      scale: scale.slice(),
      order: this.accuracy.order,
      slopes: this.measure(y, values, this.accuracy.order),
    }
    return this.latest.slopes
  }

  noteStep(step: Float64Array): void {
    this.accuracy.noteStep(step, this.run.scale)
  }

  private async measure(y: Float64Array, values: ArrayLike<number>, wanted: Order): Promise<Slope[]> {
    const gradients = Array.from(values, () => new Float64Array(y.length))
    this.precision ??= await this.findPrecision(y, values)
    const { precision } = this
    const order = precision > Number.EPSILON ? 2 : wanted
    // These steps, relative to a variable's scale, balance truncation against round-off.
    const step = order === 1 ? Math.sqrt(precision) : (order * precision ** (1 / 3)) / 4
    const samples = await this.sample(y, step, order)
    for (const [j, along] of samples.entries()) {
      if (this.run.lower[j] === this.run.upper[j]) continue
      for (const [i, gradient] of gradients.entries()) gradient[j] = slopeThrough(values[i], i, along)
    }
    if (order === 4 && ++this.finestGradients === MANY_FINEST) {
      this.run.warn(
        `${this.run.name} has a very narrow valley, which finite differences follow slowly and not to its very end. Give its gradient, or use leastSquares if it is a sum of squares.`,
      )
    }
    const curvatureAlong = (_: number, j: number): number => {
      const [near] = samples[j]
      return near ? (2 * (slopeThrough(values[0], 0, [near]) - gradients[0][j])) / near.offset : 0
    }
    this.accuracy.noteGradient(gradients[0], order > 1 ? y.map(curvatureAlong) : undefined)
    return gradients.map((gradient, i) => ({ gradient, noise: (precision * Math.abs(values[i])) / step }))
  }

  /**
   * A simulation may round what it returns, and short steps would then find no slope at all. A round value may also come
   * of a round point, so one that is not round decides.
   */
  private async findPrecision(y: Float64Array, values: ArrayLike<number>): Promise<number> {
    const { lower, upper, scale } = this.run
    const suspects = Array.from(values, (_, i) => i).filter((i) => precisionOf(values[i]) > Number.EPSILON)
    if (suspects.length === 0) return Number.EPSILON
    const x = y.map((entry, j) => {
      const [above, below] = [upper[j] - entry, entry - lower[j]]
      const share = 1 / Math.log(j + 7)
      return entry + share * (above >= below ? Math.min(PROBE * scale[j], above) : -Math.min(PROBE * scale[j], below))
    })
    this.run.countEvaluation()
    // The run does not need this point, so a function may fail there.
    const there = await Promise.resolve()
      .then(() => this.evaluate(x))
      .catch(() => values)
    const changed = suspects.filter((i) => there[i] !== values[i] && Number.isFinite(there[i]))
    return Math.max(Number.EPSILON, ...changed.map((i) => Math.min(precisionOf(values[i]), precisionOf(there[i]))))
  }

  /** By variable: up to `count` finite samples, on both sides where the bounds allow. Those that fail are replaced in a later batch. */
  private async sample(y: Float64Array, step: number, count: number): Promise<Sample[][]> {
    const { lower, upper, scale } = this.run
    const untried = Array.from(y, (entry, j) => {
      const h = Math.min(Math.max(step * scale[j], 64 * Number.EPSILON * Math.abs(entry)), (upper[j] - lower[j]) / 4)
      return [entry + h, entry - h, entry + 2 * h, entry - 2 * h].filter(
        (at) => at >= lower[j] && at <= upper[j] && at !== entry,
      )
    })
    const samples: Sample[][] = untried.map(() => [])
    const longest = Math.ceil(MOST_BATCH_NUMBERS / y.length)
    for (;;) {
      const moves = untried.flatMap((places, j) => places.splice(0, count - samples[j].length).map((at) => ({ j, at })))
      if (moves.length === 0) return samples
      for (let from = 0; from < moves.length; from += longest) {
        const batch = moves.slice(from, from + longest)
        const found = await this.evaluateAll(batch.map(({ j, at }) => y.with(j, at)))
        for (const [k, { j, at }] of batch.entries())
          if (Array.from(found[k]).every(Number.isFinite)) samples[j].push({ offset: at - y[j], values: found[k] })
      }
    }
  }

  private async evaluateAll(points: Float64Array[]): Promise<ArrayLike<number>[]> {
    const { run, evaluate } = this
    if (run.sample) return run.sample(points, evaluate)
    return inTurn(points, (x) => {
      run.countEvaluation()
      return evaluate(x)
    })
  }
}

/** The slope at 0 of the polynomial through the samples: their forward differences, extrapolated to an offset of 0. */
function slopeThrough(value: number, i: number, samples: readonly Sample[]): number {
  let slope = samples.length > 0 ? 0 : Number.NaN
  for (const { offset, values } of samples) {
    let term = (values[i] - value) / offset
    for (const other of samples) if (other.offset !== offset) term *= other.offset / (other.offset - offset)
    slope += term
  }
  return slope
}
