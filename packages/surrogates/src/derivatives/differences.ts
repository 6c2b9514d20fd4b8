import type { RunContext } from '@majorant/core'
import { difference, scaledLength } from '@majorant/core/plugin'
import { precisionOf } from './precision.js'

/** A step, in typical sizes, over which even a rounded value changes. */
const PROBE = 0.01
/** Once steps are this short, a forward difference's error would steer them. */
const SHORT_STEP = 1e-3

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
  private latest?: { point: Float64Array; central: boolean; slopes: Promise<Slope[]> }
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
    if (latest?.point === y && (latest.central || !this.wantsCentral)) return latest.slopes
    this.latest = { point: y, central: this.wantsCentral, slopes: this.measure(y, values, this.wantsCentral) }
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
    for (let j = 0; j < y.length; j++) {
      if (this.run.lower[j] === this.run.upper[j]) continue
      const [near, far] = await this.sample(y, j, step, isCentral ? 2 : 1)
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

  /** Up to `count` finite samples along variable j, on both sides where the bounds allow. */
  private async sample(y: Float64Array, j: number, step: number, count: number): Promise<Sample[]> {
    const { lower, upper, scale } = this.run
    const h = Math.min(Math.max(step * scale[j], 64 * Number.EPSILON * Math.abs(y[j])), (upper[j] - lower[j]) / 4)
    const samples: Sample[] = []
    for (const multiple of [1, -1, 2, -2]) {
      const x = y.slice()
      x[j] += multiple * h
      if (x[j] < lower[j] || x[j] > upper[j] || x[j] === y[j]) continue
      this.run.countEvaluation()
      const values = await this.evaluate(x)
      if (Array.from(values).every(Number.isFinite)) samples.push({ offset: x[j] - y[j], values })
      if (samples.length === count) break
    }
    return samples
  }
}

/** The slope at 0 of the line or parabola through the samples. */
function slopeThrough(value: number, i: number, near: Sample, far?: Sample): number {
  const first = (near.values[i] - value) / near.offset
  if (!far) return first
  const second = (far.values[i] - value) / far.offset
  return (first * far.offset - second * near.offset) / (far.offset - near.offset)
}
