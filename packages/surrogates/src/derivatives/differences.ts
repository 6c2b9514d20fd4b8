import type { RunContext } from '@majorant/core'
import { difference, scaledLength } from '@majorant/core/plugin'

/** Steps, relative to a variable's scale, that balance truncation against round-off. */
const FORWARD_STEP = Number.EPSILON ** (1 / 2)
const CENTRAL_STEP = Number.EPSILON ** (1 / 3) / 2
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
    const step = central ? CENTRAL_STEP : FORWARD_STEP
    for (let j = 0; j < y.length; j++) {
      if (this.run.lower[j] === this.run.upper[j]) continue
      const [near, far] = await this.sample(y, j, step, central ? 2 : 1)
      for (const [i, gradient] of gradients.entries())
        gradient[j] = near ? slopeThrough(values[i], i, near, far) : Number.NaN
    }
    return gradients.map((gradient, i) => ({ gradient, noise: (Number.EPSILON * Math.abs(values[i])) / step }))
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
