import { extendBasis } from '../linalg/coefficients.js'
import { scaledGradient } from '../models/model.js'
import type { Expansion } from '../run/expansion.js'
import type { Run } from '../run/run.js'

/** Tangents this close to the span of others differ from it only by the error in their slopes. */
const DEPENDENT = 1e-7
/** In multiplications. */
const AFFORDABLE = 3e6

/**
 * The equalities without the nonlinear ones that the others imply, to first order. Two forms of one curve have tangents
 * that cross by round-off, and would pin the point.
 */
export function independentEqualities(
  { definition, scales }: Run,
  equalities: readonly number[],
  { models }: Expansion,
): readonly number[] {
  const { scale } = scales
  const isLinear = (index: number): boolean => definition.functions[index].isLinear
  if (equalities.length < 2 || equalities.every(isLinear) || equalities.length ** 2 * scale.length > AFFORDABLE)
    return equalities
  const basis: Float64Array[] = []
  const widens = (index: number): boolean => {
    const rank = basis.length
    extendBasis(basis, scaledGradient(models[index], scale), DEPENDENT)
    return basis.length > rank
  }
  for (const index of equalities.filter(isLinear)) widens(index)
  return equalities.filter((index) => isLinear(index) || widens(index))
}
