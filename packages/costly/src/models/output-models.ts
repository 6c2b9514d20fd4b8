import type { Space } from '../problem/space.js'
import type { Design } from '../study.js'
import { spread } from '../vectors.js'
import { RadialBasis } from './radial-basis.js'
import { linear, logarithm, outputTransforms, type Transform } from './transforms.js'

/** One way to set up the basis. */
export interface BasisForm {
  /** Whether positive variables are taken on a logarithmic scale. */
  readonly isLogarithmic: boolean
  /** Whether distances count less along variables in which the outputs are nearly linear. */
  readonly isWeighted: boolean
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
  readonly isExact: boolean
}

const PLAIN: BasisForm = { isLogarithmic: false, isWeighted: false, smoothing: 0 }
const FORMS: readonly BasisForm[] = [
  PLAIN,
  { ...PLAIN, isLogarithmic: true },
  { ...PLAIN, isWeighted: true },
  { ...PLAIN, smoothing: 1e-3 },
  { ...PLAIN, smoothing: 1e-1 },
  { ...PLAIN, isLogarithmic: true, smoothing: 1e-2 },
]
/** The least weight of a variable, and at how many sites its effect is measured. */
const WEIGHTING = { least: 0.03, sites: 24 }
/** A smoothed fit is chosen only if its errors are this much smaller, since it does not learn from a close call. */
const SMOOTHING_HANDICAP = Math.log(1.5)
/** An error below this share of an output's spread counts as none. */
const EXACT = 1e-8
/** A logarithmic scale is tried for a variable whose bounds differ by at least this factor. */
const LEAST_RATIO = 1.5

function hasLogarithmicScale({ lower, origin, width, free }: Space, k: number): boolean {
  return lower[free[k]] > 0 && origin[k] + width[k] >= LEAST_RATIO * origin[k]
}

export function basisForms(space: Space): BasisForm[] {
  const isPositive = space.free.some((_, k) => hasLogarithmicScale(space, k))
  return FORMS.filter(
    ({ isLogarithmic, isWeighted }) => (isPositive || !isLogarithmic) && (space.size > 1 || !isWeighted),
  )
}

/** A smooth model of every output. Each takes the basis and the scale with the least leave-one-out error. */
export class OutputModels {
  private readonly fits: Fit[]
  private latest?: { x: Float64Array; outputs: Float64Array }

  constructor(
    private readonly space: Space,
    private readonly sites: readonly Design[],
    forms: readonly BasisForm[],
    /** Of the variables, in a weighted basis. */
    private readonly axisWeights: readonly number[],
  ) {
    const columns = Array.from(sites[0].outputs, (_, k) => Float64Array.from(sites, ({ outputs }) => outputs[k]))
    const bases = new Map<BasisForm, Basis>()
    this.fits = columns.map((values) => {
      const [transforms, floor] = [outputTransforms(values), EXACT * spread(values)]
      let best: Fit | undefined
      for (const form of forms) {
        if (best?.isExact) break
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

  /** For each variable, how much the slopes along it vary from site to site, relative to the variable where that is most. */
  nonlinearity(): number[] {
    const { sites, space } = this
    const sample = sites.filter((_, i) => i % Math.ceil(sites.length / WEIGHTING.sites) === 0)
    let shares = space.free.map(() => WEIGHTING.least)
    for (const [output, { isExact }] of this.fits.entries()) {
      if (isExact) continue
      const slopes = sample.map(({ x }) => this.gradient(x, output))
      const variations = space.free.map((j, k) => space.width[k] * spread(slopes.map((gradient) => gradient[j])))
      shares = shares.map((share, k) => Math.max(share, variations[k] / Math.max(...variations) || 0))
    }
    return shares
  }

  /** The outputs at site i, as predicted without it. */
  leftOut(i: number): Float64Array {
    return Float64Array.from(this.fits, ({ leftOut }) => leftOut[i])
  }

  values(x: Float64Array): Float64Array {
    if (this.latest?.x.every((entry, j) => entry === x[j])) return this.latest.outputs
    const points = new Map<Basis, Float64Array>()
    const outputs = new Float64Array(this.fits.length)
    for (let k = 0; k < outputs.length; k++) {
      const { basis, transform, weights } = this.fits[k]
      const point = points.get(basis) ?? this.coordinates(basis.axes, x)
      points.set(basis, point)
      outputs[k] = transform.undo(basis.functions.value(point, weights))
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
        : linear(origin, space.width[k] / (form.isWeighted ? this.axisWeights[k] : 1)),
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
  return {
    basis,
    transform,
    weights,
    leftOut,
    isExact: score < Math.log(2 * floor),
    score: Number.isNaN(score) ? Infinity : score,
  }
}
