import type { Model, Surrogate } from '@majorant/core'
import { after, dot, tangent } from '@majorant/core/plugin'
import {
  costOf,
  type FunctionInput,
  isKnownConvex,
  isSurrogate,
  requireConstant,
  requireFunction,
} from './functions.js'
import { curvatureNeeded, firstOrder } from './part.js'

const PARAMETERS = {
  /** A constant that proves too small becomes this many times the one needed, but grows by at most that factor at once. */
  margin: 1.5,
  mostGrowth: 100,
}

/** Example 3.2, for a function whose gradient is L-Lipschitz: f(y) + ∇f(y)·d + L |d|² / 2. */
export function lipschitz(f: FunctionInput, constant: number): Surrogate {
  requireFunction(f, 'lipschitz')
  requireConstant(constant, 'The Lipschitz constant')
  return {
    kind: 'lipschitz',
    convex: isKnownConvex(f),
    maximized: isSurrogate(f) && f.maximized,
    ...costOf(f),
    start(run) {
      const source = firstOrder(f, run)
      let curvature = { diagonal: constant }
      let latest: Model
      const bounded = (model: Model): Model => {
        const { constant, gradient, tied } = model.maxima ? tangent(model, run.scale) : model
        latest = { constant, gradient, curvature, tied: tied || model.tied }
        return latest
      }
      return {
        value: source.value.bind(source),
        derivatives: source.derivatives?.bind(source),
        model: (y, value) => after(source.model(y, value), bounded),
        review(review) {
          source.review?.(review)
          const { verdict, step, excess } = review
          if (verdict === 'non-finite' || excess <= 0) return
          const needed = curvature.diagonal + (2 * excess) / dot(step, step)
          const isRefuted = curvatureNeeded(excess, latest, step, run.scale) > 0
          if (isRefuted) {
            run.warn(
              `The Lipschitz constant of ${run.name}, ${constant}, is too small: a step needed at least ${Number(needed.toPrecision(4))}. The run went on with a larger one.`,
            )
          }
          if (isRefuted || verdict === 'too-optimistic')
            curvature = {
              diagonal: Math.min(PARAMETERS.margin * needed, PARAMETERS.mostGrowth * curvature.diagonal || Infinity),
            }
        },
      }
    },
  }
}
