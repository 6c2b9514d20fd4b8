import type { Approximation, Coefficients, Model, RunContext, StepReview } from '@majorant/core'
import { after, dot, scaledLength, scaledSlope, tangent, withoutFixedSlopes } from '@majorant/core/plugin'

const PARAMETERS = {
  /** After an accepted step rho falls by at least the first factor, and at most the second. */
  leastFall: 2,
  mostFall: 100,
  /** Straight after a rejection it falls by at most this, and each further success squares that. */
  fallAfterRejection: 3,
  /** A wild value far away says little about the function nearby, so one rejection shortens the step about this much at most. */
  mostShortening: 10,
  /** Where the slope falls by more than this factor in one step, rho falls by the rest. */
  gentler: 100,
}

/**
 * Turns local models into upper models by adding rho |d / scale|² / 2 over the function's own variables, with rho learnt
 * from each step. `caution` is rho's first value, relative to the function's slope.
 */
export function withSafetyTerm(local: Approximation, run: RunContext, caution: number): Approximation {
  let rho: number | undefined
  let fall = PARAMETERS.mostFall
  let latest: { slope: number; gradient: Coefficients; support?: Int32Array } | undefined

  function learn({ verdict, step, excess }: StepReview): void {
    const length = scaledLength(step, run.scale, latest?.support)
    if (rho === undefined || !latest || verdict === 'non-finite' || length === 0) return
    const sufficient = rho + (2 * excess) / length ** 2
    if (verdict === 'accepted') {
      rho = Math.min(Math.max(sufficient, rho / fall), rho / PARAMETERS.leastFall)
      fall = Math.min(fall ** 2, PARAMETERS.mostFall)
      return
    }
    const pull = Math.abs(dot(latest.gradient, step)) / length ** 2
    rho = Math.max(2 * rho, Math.min(2 * sufficient, PARAMETERS.mostShortening * Math.max(rho, pull) || Infinity))
    fall = PARAMETERS.fallAfterRejection
  }

  function withDamping(given: Model): Model {
    let model = given
    let plane = tangent(model, run.scale).gradient
    let slope = scaledSlope(plane, run.scale)
    if (!Number.isFinite(slope)) {
      model = withoutFixedSlopes(given, run)
      plane = tangent(model, run.scale).gradient
      slope = scaledSlope(plane, run.scale)
    }
    if (!Number.isFinite(slope)) return model
    rho ??= caution * slope
    // What was needed where the function was steep would freeze the steps where it is gentle.
    if (latest && slope > 0 && slope < latest.slope / PARAMETERS.gentler)
      rho *= (PARAMETERS.gentler * slope) / latest.slope
    const { constant, gradient, curvature, concavity, maxima, minima, tied, support, damping = 0 } = model
    latest = { slope, gradient: plane, support }
    return { constant, gradient, curvature, concavity, maxima, minima, tied, support, damping: damping + rho }
  }

  return {
    value: local.value.bind(local),
    derivatives: local.derivatives?.bind(local),
    model: (y, value) => after(local.model(y, value), withDamping),
    review(review) {
      local.review?.(review)
      learn(review)
    },
  }
}
