import { dot } from '@majorant/core/plugin'
import type { Space } from '../problem/space.js'
import type { Design } from '../study.js'
import { spread } from '../vectors.js'
import { RadialBasis } from './radial-basis.js'
import { linear, logarithm, outputTransforms, type Transform } from './transforms.js'

/** One way to set up the basis. */
export interface BasisForm {
  /** Whether positive variables are taken on a logarithmic scale. */
  readonly isLogarithmic: boolean
  readonly smoothing: number
}

interface Basis {
  readonly form: BasisForm
  readonly axes: Transform[]
  readonly functions: RadialBasis
}

interface Fit {
  readonly basis: Basis
  readonly transform: Transform
  readonly weights: Float64Array
  /** At each site, what a fit without that site predicts. */
  readonly leftOut: Float64Array
  /** The mean logarithm of the leave-one-out errors, which a few wild values cannot decide. */
  readonly score: number
}

const SMOOTHINGS = [0, 1e-3, 1e-1]
/** A smoothed fit is chosen only if its errors are this much smaller, since it does not learn from a close call. */
const SMOOTHING_HANDICAP = Math.log(1.15)
/** An error below this share of an output's spread counts as none. */
const EXACT = 1e-8
/** A logarithmic scale is tried for a variable whose bounds differ by at least this factor. */
const LEAST_RATIO = 1.5

function hasLogarithmicScale({ lower, origin, width, free }: Space, k: number): boolean {
  return lower[free[k]] > 0 && origin[k] + width[k] >= LEAST_RATIO * origin[k]
}

export function basisForms(space: Space): BasisForm[] {
  const scales = space.free.some((_, k) => hasLogarithmicScale(space, k)) ? [false, true] : [false]
  return SMOOTHINGS.flatMap((smoothing) => scales.map((isLogarithmic) => ({ isLogarithmic, smoothing })))
}

/** A smooth model of every output. Each takes the basis and the scale with the least leave-one-out error. */
export class OutputModels {
  private readonly fits: Fit[]
  private latest?: { x: Float64Array; outputs: Float64Array }

  constructor(
    private readonly space: Space,
    sites: readonly Design[],
    forms: readonly BasisForm[],
  ) {
    const columns = Array.from(sites[0].outputs, (_, k) => Float64Array.from(sites, ({ outputs }) => outputs[k]))
    const bases = new Map<BasisForm, Basis>()
    this.fits = columns.map((values) => {
      const [transforms, floor] = [outputTransforms(values), EXACT * spread(values)]
      let best: Fit | undefined
      for (const form of forms) {
        if (best && best.score < Math.log(2 * floor)) break
        const basis = bases.get(form) ?? this.basisOf(form, sites)
        bases.set(form, basis)
        for (const transform of transforms) {
          const tried = fit(basis, transform, values, floor)
          if (!best || tried.score < best.score) best = tried
        }
      }
      return best as Fit
    })
  }

  /** The form that each output took. */
  get forms(): BasisForm[] {
    return this.fits.map(({ basis }) => basis.form)
  }

  /** The outputs at site i, as predicted without it. */
  leftOut(i: number): Float64Array {
    return Float64Array.from(this.fits, ({ leftOut }) => leftOut[i])
  }

  values(x: Float64Array): Float64Array {
    if (this.latest?.x.every((entry, j) => entry === x[j])) return this.latest.outputs
    const features = new Map<Basis, Float64Array>()
    const outputs = new Float64Array(this.fits.length)
    for (const [k, { basis, transform, weights }] of this.fits.entries()) {
      const here = features.get(basis) ?? basis.functions.features(this.coordinates(basis.axes, x))
      features.set(basis, here)
      outputs[k] = transform.undo(dot(weights, here))
    }
    this.latest = { x: x.slice(), outputs }
    return outputs
  }

  gradient(x: Float64Array, output: number): Float64Array {
    const { basis, transform, weights } = this.fits[output]
    const slopes = basis.functions.gradient(this.coordinates(basis.axes, x), weights)
    const outer = transform.slope(this.values(x)[output])
    const gradient = new Float64Array(x.length)
    for (const [k, j] of this.space.free.entries()) gradient[j] = (slopes[k] * basis.axes[k].slope(x[j])) / outer
    return gradient
  }

  private basisOf(form: BasisForm, sites: readonly Design[]): Basis {
    const { space } = this
    const axes = Array.from(space.origin, (origin, k) =>
      form.isLogarithmic && hasLogarithmicScale(space, k)
        ? logarithm(0, origin, Math.log1p(space.width[k] / origin))
        : linear(origin, space.width[k]),
    )
    const points = sites.map(({ x }) => this.coordinates(axes, x))
    return { form, axes, functions: new RadialBasis(points, form.smoothing) }
  }

  private coordinates(axes: readonly Transform[], x: Float64Array): Float64Array {
    const point = new Float64Array(axes.length)
    for (let k = 0; k < axes.length; k++) point[k] = axes[k].apply(x[this.space.free[k]])
    return point
  }
}

function fit(basis: Basis, transform: Transform, values: Float64Array, floor: number): Fit {
  const transformed = values.map(transform.apply)
  const weights = basis.functions.weights(transformed)
  const leftOut = transformed.map((value, i) => transform.undo(value - basis.functions.leaveOneOutError(weights, i)))
  const sum = leftOut.reduce((total, value, i) => total + Math.log(Math.abs(value - values[i]) + floor), 0)
  const score = sum / values.length + (basis.form.smoothing > 0 ? SMOOTHING_HANDICAP : 0)
  return { basis, transform, weights, leftOut, score: Number.isNaN(score) ? Infinity : score }
}
