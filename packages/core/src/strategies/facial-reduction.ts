import { restore } from '../globalization/restoration.js'
import type { AcceptedStep } from '../globalization/tools.js'
import type { TrustRegion } from '../globalization/trust-region.js'
import { scaled } from '../linalg/coefficients.js'
import type { Strategy } from '../loop/method.js'
import { isFinitePoint } from '../models/local-models.js'
import type { Assessment } from '../optimality/termination.js'
import { type TrialStep, weighTerms } from '../subproblem/trial-step.js'
import { Face } from './lexicographic/face.js'

const PARAMETERS = {
  /** A constraint or a bound holds the point if its multiplier has this share. */
  holding: 1e-4,
  /** A slope below this share of a function's size has no direction, as at the corner of x · y = 0. */
  leastSlope: 1e-6,
  /** The first step along the face, in typical sizes, and how much shorter each further one is. */
  radius: 0.1,
  shrinking: 0.1,
  mostAttempts: 5,
  /** The share of its prediction that a step must gain. */
  sufficient: 0.1,
}

/**
 * Facial reduction. With all alpha zero, some constraints and bounds leave no room between them, and their multipliers
 * drown the objectives'. They may hold only some directions, so this steps along the rest, with those ones as equalities.
 */
export const facialReduction: Strategy = ({ region, lookAround }) => ({
  beforeStopping: (_, trial, assessment) =>
    lookAround && assessment.certificate.allAlphaZero ? stepAlongFace(region, trial, assessment) : undefined,
})

async function stepAlongFace(
  region: TrustRegion,
  { current, local }: TrialStep,
  { certificate, sizes, negligible }: Assessment,
): Promise<AcceptedStep | undefined> {
  const { tools, scalarization } = region
  const isHolding = (index: number): boolean => certificate.shares[index] > PARAMETERS.holding
  const holding = scalarization.inequalities.filter(({ index }) => isHolding(index))
  const whole = holding.reduce((sum, { index }) => sum + certificate.multipliers[index] * sizes[index], 0)
  region.reset({ keepsMultipliers: false })
  for (let attempt = 0, radius = PARAMETERS.radius; attempt < PARAMETERS.mostAttempts; attempt++) {
    const tangents = region.assemble(current, local, { radius, stepScale: radius, isLinearized: true })
    const { constraints, equalities } = tangents.subproblem
    const face = new Face(sizes)
    for (const [j, multiplier] of certificate.boundMultipliers.entries())
      if (Math.abs(multiplier) * local.scale[j] > PARAMETERS.holding * whole) face.heldVariables.add(j)
    const held = new Set(constraints.filter(({ index, isPiece }) => !isPiece && isHolding(index)))
    for (const { gradient, index } of [...equalities, ...held])
      if (local.slopes[index] > PARAMETERS.leastSlope * sizes[index]) face.addNormal(scaled(gradient, 1))
    const normals = face.normalRows(tangents.subproblem.size)
    const trial = normals && (await region.solve(face.restrict(tangents, normals, (row) => !held.has(row))))
    if (!trial) return undefined
    const leastGain = 100 * weighTerms(trial, negligible)
    if (!(-trial.decrease > leastGain)) return undefined

    const reached = await tools.evaluator.evaluate(trial.x)
    const point =
      isFinitePoint(reached) && (await restore(tools, scalarization, reached, local, { isLinearized: true, current }))
    // Within their tolerance these constraints would leave room, which is no real gain.
    const isOnFace =
      point &&
      holding.every(
        ({ index, level }) => point.values[index] <= Math.max(level, current.values[index]) + 8 * local.noise[index],
      )
    const step = isOnFace && region.stepTo(point, trial, Math.max(leastGain, -PARAMETERS.sufficient * trial.decrease))
    if (step) return step
    radius = PARAMETERS.shrinking * trial.length
  }
  return undefined
}
