import type { Approximation, Model, RunContext, StepReview } from '@majorant/core'
import { after, scaledLength, scaledSlope, tangent, withoutFixedSlopes } from '@majorant/core/plugin'

/**
 * Turns local models into upper models by adding rho |d / scale|² / 2 over the function's own variables, with rho learnt from each step.
 * `caution` is rho's first value, relative to the function's slope.
 */
export function withSafetyTerm(local: Approximation, run: RunContext, caution: number): Approximation {
  let rho: number | undefined
  let slope = 0
  let variables: Int32Array | undefined
  return {
    value: (x) => local.value(x),
    derivatives: local.derivatives?.bind(local),
    model: (y, value) =>
      after(local.model(y, value), (given): Model => {
        const slopeOf = (model: Model): number => scaledSlope(tangent(model, run.scale).gradient, run.scale)
        const whole = slopeOf(given)
        const model = Number.isFinite(whole) ? given : withoutFixedSlopes(given, run)
        const here = model === given ? whole : slopeOf(model)
        if (!Number.isFinite(here)) return model
        // What was needed where the function was steep would freeze the steps where it is gentle.
        rho = rho === undefined ? caution * here : here > 0 && here < slope / 100 ? (rho * 100 * here) / slope : rho
        slope = here
        variables = model.support
        const { constant, gradient, curvature, concavity, maxima, minima, tied, support, damping = 0 } = model
        return { constant, gradient, curvature, concavity, maxima, minima, tied, support, damping: damping + rho }
      }),
    review(review) {
      local.review?.(review)
      rho = nextRho(rho ?? 0, slope, review, scaledLength(review.step, run.scale, variables))
    },
  }
}

function nextRho(rho: number, slope: number, { verdict, excess }: StepReview, length: number): number {
  if (verdict === 'non-finite' || length === 0) return rho
  const sufficient = rho + (2 * excess) / length ** 2
  if (verdict === 'accepted') return Math.min(Math.max(sufficient, rho / 100), rho / 2)
  // A wild value far away says little about the function nearby, so one refusal shortens the step about tenfold at most.
  const limit = 10 * Math.max(rho, slope / length) || Infinity
  return Math.max(2 * rho, Math.min(2 * sufficient, limit))
}
