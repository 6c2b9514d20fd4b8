import { isFinitePoint, type Point } from '../run/evaluator.js'
import { type Expansion, expand, withoutCurvature } from '../run/expansion.js'
import { certify } from '../step/certificate.js'
import type { Proposal } from '../step/proposal.js'
import type { Move, Stepper } from '../step/stepper.js'
import { settle } from '../step/trial.js'
import type { Method } from './descend.js'
import { negligibleDecrease } from './stopping.js'

/** Step lengths to try, in typical sizes. */
const RADII = [0.5, 0.1, 0.02, 0.004]
/** A run that has taken this many steps is crawling, and tries the tangents that often. */
const PATIENCE = 15

/**
 * Where nonconvex constraints only just meet, their upper models leave no room to move although the constraints do.
 * This step follows the constraints' tangents instead, is brought back to them, and counts only if it then gains.
 */
async function alongTangents(stepper: Stepper, expansion: Expansion, leastGain: number): Promise<Move | undefined> {
  const { run, aim } = stepper
  const curved = new Set(
    aim.limits.map(({ index }) => index).filter((index) => !run.definition.functions[index].isLinear),
  )
  if (curved.size === 0 || run.definition.isConvex) return undefined
  const planes = {
    ...expansion,
    models: expansion.models.map((model, k) => (curved.has(k) ? withoutCurvature(model) : model)),
  }
  for (const radius of RADII) {
    const proposal = await stepper.solve(stepper.pose(expansion.point, planes, { radius }))
    if (!proposal || !(proposal.decrease < -leastGain)) break
    const trial = await run.evaluator.evaluate(proposal.x)
    const point = isFinitePoint(trial) ? await settle(run, proposal, trial) : undefined
    if (point) return { point, origin: expansion.point.x, decrease: proposal.decrease }
  }
  return undefined
}

/** For a point that the constraints' models alone hold. */
export async function pastDegeneracy(stepper: Stepper, proposal: Proposal): Promise<Move | undefined> {
  const { run } = stepper
  const { shares } = certify(run, proposal)
  const targetShare = proposal.targets.reduce((sum, { index }) => sum + shares[index], 0)
  return targetShare < 1e-3
    ? alongTangents(stepper, proposal.expansion, 1e3 * negligibleDecrease(run, proposal) + run.settings.tolerance)
    : undefined
}

/** For a run that crawls. Other steps are left to `otherwise`. */
export function whenCrawling(otherwise: NonNullable<Method['shortcut']>): NonNullable<Method['shortcut']> {
  let steps = 0
  return async (stepper: Stepper, current: Point, last: Move | undefined) => {
    const expansion =
      last && ++steps % PATIENCE === 0 && stepper.aim.limits.length > 0 ? await expand(stepper.run, current) : undefined
    const move = last && expansion && (await alongTangents(stepper, expansion, -10 * last.decrease))
    return move ?? otherwise(stepper, current, last)
  }
}
