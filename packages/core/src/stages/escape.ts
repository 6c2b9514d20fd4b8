import { addScaled } from '../linalg/coefficients.js'
import { isTied, tangent } from '../models/model.js'
import { clip, nearby, type Run } from '../run/run.js'
import { sizeOf } from '../step/certificate.js'
import type { Proposal } from '../step/proposal.js'
import { forEachRow } from '../step/rows.js'
import type { Move, Stepper } from '../step/stepper.js'
import { negligibleDecrease, weighTargets } from './stopping.js'

/** How far to look, in typical sizes. */
const DISTANCE = { kink: 1e-3, saddle: 1e-2 }
const MOST_KINK_PROBES = 24
/** A start that is stationary is suspect, and nothing is known yet of the curvature there, so the search goes further. */
const MOST_HOPS = 3
const MOST_RETRIES = 8

/**
 * A saddle is stationary too, and on a concave kink the model sees only one side. Models built a little way off see the
 * way down, if there is one.
 */
export async function escapeTrap(
  stepper: Stepper,
  proposal: Proposal,
  last: Move | undefined,
): Promise<Move | undefined> {
  const { run } = stepper
  if (run.definition.isConvex || !run.settings.lookAround) return undefined
  const { current } = proposal
  const { isOnKink, bendsDown } = shapeOf(proposal)
  const { start, lower, upper } = run.definition
  const hasIdleVariable =
    !last || current.x.some((entry, j) => entry === start[j] && lower[j] < entry && entry < upper[j])
  const distances = isOnKink
    ? new Array(Math.min(2 * current.x.length + 4, MOST_KINK_PROBES) / 2).fill(DISTANCE.kink)
    : []
  if (bendsDown || hasIdleVariable) distances.push(DISTANCE.saddle)
  const leastGain =
    100 * negligibleDecrease(run, proposal) +
    weighTargets(proposal, (index) => 1e-12 * sizeOf(run, proposal.expansion, index))

  for (const distance of distances) {
    const anchors = [downhill(run, proposal, nearby(run, current.x, distance))]
    if (distance === DISTANCE.kink || !last || proposal.aim.floor !== undefined)
      anchors.push(
        clip(
          anchors[0].map((entry, j) => 2 * current.x[j] - entry),
          run.definition,
        ),
      )
    for (const anchor of anchors) {
      const move = await stepper.stepFrom(anchor, current, {
        leastGain,
        hops: last ? 0 : MOST_HOPS,
        retries: MOST_RETRIES,
      })
      if (move) return move
    }
  }
  return undefined
}

/** In the search for a feasible point, turns a probe toward lower objectives, to choose well between ways out. */
function downhill(run: Run, { aim, current, expansion }: Proposal, anchor: Float64Array): Float64Array {
  if (aim.floor === undefined) return anchor
  const slope = new Float64Array(anchor.length)
  for (let i = 0; i < run.definition.objectiveCount; i++) {
    addScaled(slope, 1 / run.sizes.size[i], tangent(expansion.models[i], run.scales.scale).gradient)
  }
  const turned = anchor.map((entry, j) => (slope[j] * (entry - current.x[j]) > 0 ? 2 * current.x[j] - entry : entry))
  return clip(turned, run.definition)
}

/** What the functions that hold the point in place look like there. */
function shapeOf({ subproblem, solution, expansion }: Proposal): { isOnKink: boolean; bendsDown: boolean } {
  const shape = { isOnKink: false, bendsDown: false }
  forEachRow(subproblem, solution.multipliers, ({ index, model }, multiplier, role) => {
    if (index < 0 || Math.abs(multiplier) < 1e-9) return
    shape.isOnKink ||= isTied(model) || (role === 'equalities' && expansion.models[index].maxima !== undefined)
    shape.bendsDown ||= model.concavity !== undefined
  })
  return shape
}
