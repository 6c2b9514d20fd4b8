import type { Model } from '@majorant/core'
import { addScaled, sumCurvatures, toDense } from '@majorant/core/plugin'

/** The model of the sum of two functions of `size` variables. */
export function addModels(a: Model, b: Model, size: number): Model {
  const gradient = toDense(a.gradient, size)
  addScaled(gradient, 1, b.gradient)
  return {
    constant: a.constant + b.constant,
    gradient,
    curvature: sumCurvatures(a.curvature, b.curvature, size),
    concavity: sumCurvatures(a.concavity, b.concavity, size),
    maxima: a.maxima && b.maxima ? [...a.maxima, ...b.maxima] : (a.maxima ?? b.maxima),
    damping: (a.damping ?? 0) + (b.damping ?? 0),
    tied: a.tied || b.tied,
  }
}
