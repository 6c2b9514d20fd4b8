import type { Approximation, Awaitable, Model, RunContext, StepReview } from '@majorant/core'
import { after, dot, excessOver, scaledLength, storedValues, tangent } from '@majorant/core/plugin'
import { asSurrogate } from './adaptive.js'
import { oracleOf } from './derivatives/oracle.js'
import { type FunctionInput, isSurrogate } from './functions.js'

/** A function of which only the tangent is needed, so that no curvature is estimated. */
export function firstOrder(f: FunctionInput, run: RunContext): Approximation {
  if (isSurrogate(f) || 'model' in f) return asSurrogate(f).start(run)
  const oracle = oracleOf(f, run)
  return {
    value: oracle.value,
    model: (y, constant) => after(oracle.slope(y, constant), ({ gradient }) => ({ constant, gradient })),
    review: ({ step }) => oracle.noteStep?.(step),
  }
}

/** One function inside a combined one. It keeps its own values and model, to work out its own share of a review. */
export class Part {
  readonly scale: Float64Array
  readonly derivatives: Approximation['derivatives']
  private readonly values: WeakMap<Float64Array, number>
  private latest?: Model

  private constructor(
    private readonly approximation: Approximation,
    f: FunctionInput,
    run: RunContext,
  ) {
    this.scale = run.scale
    this.derivatives = approximation.derivatives?.bind(approximation)
    this.values = valuesOf(f, run)
  }

  static of(f: FunctionInput, run: RunContext): Part {
    return new Part(asSurrogate(f).start(run), f, run)
  }

  static firstOrder(f: FunctionInput, run: RunContext): Part {
    return new Part(firstOrder(f, run), f, run)
  }

  value(x: Float64Array): Awaitable<number> {
    return (
      this.values.get(x) ??
      after(this.approximation.value(x), (value) => {
        this.values.set(x, value)
        return value
      })
    )
  }

  model(y: Float64Array): Awaitable<Model> {
    return after(this.value(y), (value) =>
      after(this.approximation.model(y, value), (model) => {
        this.latest = model
        return model
      }),
    )
  }

  /** The part's value and the slope of its active pieces. */
  tangent(y: Float64Array): Awaitable<Model> {
    return after(this.model(y), (model) => {
      const plane = tangent(model, this.scale)
      return { ...plane, support: model.support, tied: plane.tied || model.tied }
    })
  }

  /** The downward curvature that a step reveals by dipping below the tangent, which a convex function never does. */
  concavityAlong({ point, step }: StepReview): number {
    if (!this.latest) return 0
    const plane = tangent(this.latest, this.scale)
    return curvatureNeeded(
      plane.constant + dot(plane.gradient, step) - this.valueSeenAt(point),
      plane,
      step,
      this.scale,
    )
  }

  /** Passes on the review of the whole, as far as it concerns this part. */
  review({ verdict, point, step }: StepReview): void {
    if (!this.latest || !this.approximation.review) return
    const value = this.valueSeenAt(point)
    const excess = excessOver(this.latest, value, point, step, this.scale)
    if (
      verdict === 'non-finite' ? !Number.isFinite(value) : verdict === 'accepted' ? Number.isFinite(excess) : excess > 0
    ) {
      this.approximation.review({ verdict, point, step, value, excess })
    }
  }

  private valueSeenAt(x: Float64Array): number {
    return this.values.get(x) ?? Number.NaN
  }
}

/** A run may start a surrogate again, so the values that it has paid for are kept with the run. */
function valuesOf(f: FunctionInput, run: RunContext): WeakMap<Float64Array, number> {
  const byName = run.shared(Part, () => new Map<string, Map<FunctionInput, WeakMap<Float64Array, number>>>())
  const byPart = byName.get(run.name) ?? new Map()
  if (!byPart.has(f)) byName.set(run.name, byPart.set(f, new WeakMap()))
  return byPart.get(f)
}

/**
 * The least c with `rise` ≤ c |step|² / 2, where `rise` is how far a function strays from its tangent over a step.
 * It is 0 for a rise that the error of the value or of an estimated slope could explain.
 */
export function curvatureNeeded(rise: number, plane: Model, step: Float64Array, scale: Float64Array): number {
  if (!(rise > 0) || scaledLength(step, scale) < 1e-4) return 0
  const slopes = storedValues(plane.gradient)
  const squares = dot(step, step)
  const noise = 1e-9 * Math.abs(plane.constant) + 1e-6 * Math.sqrt(dot(slopes, slopes) * squares)
  return rise > noise && squares > 0 ? (2 * rise) / squares : 0
}
