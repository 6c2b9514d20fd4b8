import type { RunContext } from '@majorant/core'
import { difference, inTurn, scaledLength } from '@majorant/core/plugin'
import { precisionOf } from './precision.js'

/** A step, in typical sizes, over which even a rounded value changes. */
const PROBE = 0.01
/** Once steps are this short, a forward difference's error would steer them. */
const SHORT_STEP = 1e-3
/** The most coordinates that one batch of points may hold. */
const MOST_BATCH_NUMBERS = 4e6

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
  private latest?: { point: Float64Array; scale: Float64Array; central: boolean; slopes: Promise<Slope[]> }
  private wantsCentral = false
  /** Relative, of the coarsest value. Unknown until the first slopes. */
  private precision?: number

  constructor(
    private readonly evaluate: (x: Float64Array) => ArrayLike<number> | Promise<ArrayLike<number>>,
    private readonly run: RunContext,
  ) {}

  slopes(y: Float64Array, values: ArrayLike<number>): Promise<Slope[]> {
    const { latest } = this
    if (latest && latest.point !== y) this.noteStep(difference(y, latest.point))
    const { scale } = this.run
    const isInScale =
      latest?.point === y && latest.scale.every((size, j) => size < 20 * scale[j] && scale[j] < 20 * size)
    if (isInScale && (latest.central || !this.wantsCentral)) return latest.slopes
    this.latest = {
      point: y,
      scale: scale.slice(),
      central: this.wantsCentral,
      slopes: this.measure(y, values, this.wantsCentral),
    }
    return this.latest.slopes
  }

  noteStep(step: Float64Array): void {
    this.wantsCentral = scaledLength(step, this.run.scale) < SHORT_STEP
  }

  private async measure(y: Float64Array, values: ArrayLike<number>, central: boolean): Promise<Slope[]> {
    const gradients = Array.from(values, () => new Float64Array(y.length))
    this.precision ??= await this.findPrecision(y, values)
    const { precision } = this
    const isCentral = central || precision > Number.EPSILON
    // These steps, relative to a variable's scale, balance truncation against round-off.
    const step = isCentral ? precision ** (1 / 3) / 2 : Math.sqrt(precision)
    for (const [j, [near, far]] of (await this.sample(y, step, isCentral ? 2 : 1)).entries()) {
      if (this.run.lower[j] === this.run.upper[j]) continue
      for (const [i, gradient] of gradients.entries())
        gradient[j] = near ? slopeThrough(values[i], i, near, far) : Number.NaN
    }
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

/** The slope at 0 of the line or parabola through the samples. */
function slopeThrough(value: number, i: number, near: Sample, far?: Sample): number {
  const first = (near.values[i] - value) / near.offset
  if (!far) return first
  const second = (far.values[i] - value) / far.offset
  return (first * far.offset - second * near.offset) / (far.offset - near.offset)
}
