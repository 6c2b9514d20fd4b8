import type { Curvature, Model } from '@majorant/core'
import { addScaled, toDense } from '@majorant/core/plugin'

/** The model of the sum of two functions of `size` variables. */
export function addModels(a: Model, b: Model, size: number): Model {
  const gradient = toDense(a.gradient, size)
  addScaled(gradient, 1, b.gradient)
  return {
    constant: a.constant + b.constant,
    gradient,
    curvature: addCurvatures(a.curvature, b.curvature, size),
    concavity: addCurvatures(a.concavity, b.concavity, size),
    maxima: a.maxima && b.maxima ? [...a.maxima, ...b.maxima] : (a.maxima ?? b.maxima),
    damping: (a.damping ?? 0) + (b.damping ?? 0),
    tied: a.tied || b.tied,
  }
}

export function addCurvatures(a: Curvature | undefined, b: Curvature | undefined, size: number): Curvature | undefined {
  if (!a || !b) return a ?? b
  const [first, second] = [a.dense, b.dense]
  return {
    diagonal: addDiagonals(a.diagonal, b.diagonal, size),
    factors: a.factors && b.factors ? [...a.factors, ...b.factors] : (a.factors ?? b.factors),
    dense: first && second ? first.map((entry, k) => entry + second[k]) : (first ?? second),
  }
}

function addDiagonals(a: Curvature['diagonal'], b: Curvature['diagonal'], size: number): Curvature['diagonal'] {
  if (a === undefined || b === undefined) return a ?? b
  if (typeof a === 'number' && typeof b === 'number') return a + b
  const sum = new Float64Array(size)
  for (const part of [a, b]) addScaled(sum, 1, typeof part === 'number' ? new Float64Array(size).fill(part) : part)
  return sum
}
