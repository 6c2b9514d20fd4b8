import { dot } from '../linalg/coefficients.js'
import { pool } from '../linalg/vector-pool.js'
import { type LocalModels, magnitudeOf } from '../models/local-models.js'
import { roundOff, tangent } from '../models/model.js'

const PARAMETERS = {
  /** The least share of the objectives' magnitude that gives a constraint a say in the scales. */
  leastSay: 1e-4,
  /** A function's terms have vanished at this share of its first size. */
  vanished: 1e-8,
  /** A larger scale may change a function by this many times its magnitude. */
  mostChange: 10,
}

/** Weights under which every function counts alike. One whose terms are all 0 has no say. */
export function equalWeights(local: LocalModels): Float64Array {
  return pool.of(local.noise.length, (k) =>
    local.noise[k] > 0 ? 1 / Math.max(magnitudeOf(local, k), 1e-9 * local.slopes[k]) : 0,
  )
}

/**
 * Whether a function is, to first order, proportional to some variables, as a balance of flows is. It then looks the
 * same however small they are, and says nothing of their scale.
 */
export function isHomogeneous(local: LocalModels, index: number, variables: Float64Array): boolean {
  const { gradient } = tangent(local.models[index], local.scale)
  const least = 1e-6 * magnitudeOf(local, index)
  const intercept = local.point.values[index] - dot(gradient, variables)
  return Math.abs(intercept) <= least && roundOff(0, gradient, variables) >= Number.EPSILON * least
}

/**
 * How much say each function has in making scales smaller. Multipliers are huge and arbitrary where constraints only just
 * meet, so no constraint counts for more than the objectives do. Terms that have vanished, or vanish together with the
 * variables in `small`, have no say.
 */
export function weightsForShrinking(
  local: LocalModels,
  multipliers: Float64Array | undefined,
  { small, objectiveCount, firstSizes }: { small: Float64Array; objectiveCount: number; firstSizes: Float64Array },
): Float64Array {
  const hasSay = (weight: number, k: number): boolean =>
    weight !== 0 && local.models[k] && !isHomogeneous(local, k, small)
  if (!multipliers) return equalWeights(local).map((weight, k) => (hasSay(weight, k) ? weight : 0))
  let whole = 0
  for (let k = 0; k < objectiveCount; k++) whole += multipliers[k] * magnitudeOf(local, k)
  const weights = pool.of(multipliers.length, (k) => {
    const multiplier = multipliers[k]
    if (k < objectiveCount || whole === 0) return multiplier
    const share = (Math.abs(multiplier) * magnitudeOf(local, k)) / whole
    const hasVanished = magnitudeOf(local, k) < PARAMETERS.vanished * firstSizes[k] && !hasSay(multiplier, k)
    return share < PARAMETERS.leastSay || hasVanished ? 0 : multiplier / Math.max(share, 1)
  })
  return weights.some(hasSay) ? weights : weights.fill(0)
}

/** However small its multiplier, a function with a size of its own is not to be swamped by a larger scale. */
export function weightsForGrowing(local: LocalModels, multipliers: Float64Array, magnitude: number): Float64Array {
  return multipliers.map((multiplier, k) => {
    const least = isHomogeneous(local, k, local.point.x)
      ? 0
      : magnitude / (PARAMETERS.mostChange * magnitudeOf(local, k))
    return Math.abs(multiplier) < least ? least : multiplier
  })
}
