import type { Strategy } from '../loop/method.js'
import type { LocalModels } from '../models/local-models.js'
import { type Box, freeVariables } from '../problem/box.js'
import type { Influence } from '../scaling/influence.js'

const PARAMETERS = {
  mostRescalings: 12,
  /** A variable is balanced if the slopes along it cancel to this share, or to the root of the tolerance. */
  balanced: 1e-3,
  /** Otherwise it must promise less than this share of tolerance · value. */
  gain: 1e-2,
  /** A model's curvature is checked if it has shrunk a scale to this share. */
  shrunk: 1e-3,
  /** Scales are too large if a typical step changes the Lagrangian by this many times its magnitude. */
  mostChange: 1e4,
}

/**
 * The KKT residual is measured in the run's scales, and a wrong one can hide a variable. So before the run stops, each
 * variable must pass a test that involves no scale. Those that fail are measured again, and the run goes on.
 */
export const rescaling: Strategy = ({ region, tolerance }) => {
  const { definition, evaluator, scaling } = region.tools
  let rescalings = 0

  async function measure(
    local: LocalModels,
    multipliers: Float64Array,
    doubtful: number[],
    collapsed: number[] = [],
  ): Promise<'rescaled' | undefined> {
    if (rescalings >= PARAMETERS.mostRescalings) return undefined
    if (!(await scaling.measure(local, multipliers, doubtful)) && !scaling.undoShrinking(local.point.x, collapsed))
      return undefined
    rescalings++
    region.reset({ keepsMultipliers: false })
    return 'rescaled'
  }

  return {
    afterFailure: (_, local) =>
      measure(
        local,
        local.sizes.map((size, k) => (k < definition.objectiveCount ? 1 / size : 0)),
        [],
      ),
    async beforeStopping(_, { local, terms }, { certificate, threshold, sizes }) {
      const { multipliers, residuals, stationarity } = certificate
      // Within a constraint's tolerance, a closer look would find only that tolerance.
      if (certificate.allAlphaZero && stationarity <= threshold) return undefined
      const overTerms = (amount: (index: number) => number): number =>
        terms.reduce((sum, { index }) => sum + multipliers[index] * amount(index), 0)
      const inValue = overTerms(
        (index) => PARAMETERS.gain * tolerance * Math.abs(local.point.values[index]) + 1e3 * local.noise[index],
      )
      let influence = scaling.influence(local, multipliers)
      const balanced = Math.max(PARAMETERS.balanced, Math.sqrt(tolerance))
      const unbalanced = freeVariables(definition).filter((j) => Math.abs(residuals[j]) > balanced * influence.slope[j])
      const leastGain = (): number => inValue + PARAMETERS.gain * tolerance ** 2 * influence.magnitude
      const isEstimated = evaluator.estimatesCurvature
      const prior = (j: number): number => scaling.priorScale(j, local.point.x[j])
      const isShrunk = (j: number): boolean => local.scale[j] < PARAMETERS.shrunk * prior(j)
      const restsOnCurvature = (j: number): boolean =>
        (isEstimated || isShrunk(j)) && Math.abs(residuals[j]) * prior(j) > inValue
      const lengths = new Map(
        unbalanced.filter(restsOnCurvature).map((j) => [j, (10 * leastGain()) / Math.abs(residuals[j])]),
      )
      if (lengths.size > 0) {
        await scaling.curvatures.measureAlongVariables(local.point, lengths)
        influence = scaling.influence(local, multipliers)
      }
      // A finite difference in too small a scale finds no slope, and `infeasible` must not rest on that.
      const isUnfelt = (j: number): boolean =>
        isEstimated && region.scalarization.floor !== undefined && influence.slope[j] === 0
      const doubtful = unbalanced
        .filter((j) => gainAlong(j, definition, local.point.x, residuals[j], influence) > leastGain())
        .concat(freeVariables(definition).filter(isUnfelt))
      const isInDoubt =
        stationarity > threshold ||
        doubtful.length > 0 ||
        certificate.complementarity >
          Math.max(100 * leastGain(), tolerance ** 2 * overTerms((index) => sizes[index])) ||
        overTerms((index) => sizes[index]) > PARAMETERS.mostChange * influence.magnitude
      if (!isInDoubt) return undefined
      // Where all terms vanish together, the functions bear out any scale, however small.
      return measure(local, multipliers, stationarity > threshold ? unbalanced : doubtful, doubtful.filter(isShrunk))
    },
  }
}

/** How far the Lagrangian can fall along one variable, before its curvature or a bound ends the descent. */
function gainAlong(
  j: number,
  { lower, upper }: Box,
  x: Float64Array,
  residual: number,
  { curvature }: Influence,
): number {
  const room = residual > 0 ? x[j] - lower[j] : upper[j] - x[j]
  return Math.abs(residual) * Math.min(room, Math.abs(residual) / curvature[j])
}
