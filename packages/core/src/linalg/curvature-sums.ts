import { addScaled, scaled } from './coefficients.js'
import type { Curvature } from './quadratic.js'
import { sumSymmetric } from './sparse-symmetric.js'

/** weight · curvature, for a weight of at least 0. */
export function scaleCurvature(curvature: Curvature, weight: number): Curvature {
  if (weight === 1) return curvature
  const { diagonal, factors, dense, sparse } = curvature
  return {
    diagonal: typeof diagonal === 'number' ? weight * diagonal : diagonal && scaled(diagonal, weight),
    factors: factors?.map((factor) => scaled(factor, Math.sqrt(weight))),
    dense: dense?.map((entry) => weight * entry),
    sparse: sparse && { ...sparse, values: sparse.values.map((entry) => weight * entry) },
  }
}

/** a + b over `size` variables, with their structure kept. */
export function sumCurvatures(a: Curvature | undefined, b: Curvature | undefined, size: number): Curvature | undefined {
  if (!a || !b) return a ?? b
  const [first, second] = [a.dense, b.dense]
  return {
    diagonal: sumDiagonals(a.diagonal, b.diagonal, size),
    factors: a.factors && b.factors ? [...a.factors, ...b.factors] : (a.factors ?? b.factors),
    dense: first && second ? first.map((entry, k) => entry + second[k]) : (first ?? second),
    sparse: a.sparse && b.sparse ? sumSymmetric([a.sparse, b.sparse]) : (a.sparse ?? b.sparse),
  }
}

function sumDiagonals(a: Curvature['diagonal'], b: Curvature['diagonal'], size: number): Curvature['diagonal'] {
  if (a === undefined || b === undefined) return a ?? b
  if (typeof a === 'number' && typeof b === 'number') return a + b
  const sum = new Float64Array(size)
  for (const part of [a, b]) addScaled(sum, 1, typeof part === 'number' ? new Float64Array(size).fill(part) : part)
  return sum
}
