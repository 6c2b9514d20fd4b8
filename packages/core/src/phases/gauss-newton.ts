import { type NewtonStep, Projection } from '../globalization/restoration.js'
import type { Tools } from '../globalization/tools.js'
import { dot } from '../linalg/coefficients.js'
import { isFinitePoint, type LocalModels, type Point } from '../models/local-models.js'
import { type FeasibleSet, isFeasible, violation } from '../subproblem/scalarization.js'
import { DampingSchedule } from './damping-schedule.js'

const PARAMETERS = {
  mostSteps: 300,
  /** Shares of a Newton step to try, and the part of the decrease that it predicts which a share must achieve. */
  shares: [0.3, 0.1],
  sufficient: 0.1,
  /** A step that multiplies the violation by less than this is given a second one. */
  recoverable: 1e3,
  /** Where the violation falls by less than this factor, it grows faster than its tangent says, and longer steps are tried. */
  steep: 0.1,
  /** The search gives up after this many steps that each leave more than that share of the violation. */
  mostSlowSteps: 8,
  slow: 0.99,
  /** Subproblems that the backend may fail to solve. */
  mostFailures: 3,
}

/**
 * Lowers the violation of a set by Newton steps, and by Levenberg and Marquardt's where those fail. Returns the point that
 * it reaches. Linear constraints that hold at the start hold there too, unless it is feasible.
 */
export async function gaussNewton(
  tools: Tools,
  set: FeasibleSet,
  start: Point,
  onStep: (point: Point) => void,
): Promise<{ point: Point; isFeasible: boolean }> {
  const projection = new Projection(tools, set)
  const damping = new DampingSchedule()
  let point = start
  let local = await projection.modelsAt(point)
  let [slowSteps, failures] = [0, 0]
  for (let steps = 0; local && steps < PARAMETERS.mostSteps && slowSteps < PARAMETERS.mostSlowSteps; steps++) {
    if (projection.isExact(point, local)) break
    const newton = await projection.advance(local, damping.value)
    const next: Point | undefined = newton && (await search(tools, projection, local, newton, damping.value))
    const before = violation(set, point, local.sizes).norm
    if (!next) {
      if (damping.resume()) continue
      if (isFeasible(set, point, local) || (!newton && ++failures > PARAMETERS.mostFailures)) break
      // This much damping at least halves the step that failed.
      const halving = newton && (before / newton.coordinates.stepScale) ** 2 / dot(newton.step, newton.step)
      if (damping.raise(halving)) continue
      break
    }
    const ratio = violation(set, next, local.sizes).norm / before
    if (ratio > PARAMETERS.slow) slowSteps++
    damping.lower(ratio)
    point = next
    onStep(point)
    tools.scaling.follow(point.x, local)
    local = await projection.modelsAt(point)
    if (local) tools.scaling.setTolerances(local)
  }
  return { point, isFeasible: local !== undefined && isFeasible(set, point, local) }
}

/** A point that is nearer the set: where a step leads, beyond that, where one more step from there leads, or short of it. */
async function search(
  { evaluator }: Tools,
  projection: Projection,
  { point: from, sizes }: LocalModels,
  { step, coordinates, point: reached }: NewtonStep & { point: Point },
  damping: number,
): Promise<Point | undefined> {
  const { sufficient, steep, shares, recoverable } = PARAMETERS
  const normAt = (point?: Point): number =>
    point && isFinitePoint(point) ? violation(projection.set, point, sizes).norm : Infinity
  const before = normAt(from)
  const gains = (point: Point | undefined, share = 1): boolean =>
    normAt(point) < (1 - (damping > 0 ? 1e-4 : sufficient * share)) * before
  if (gains(reached)) {
    let best = reached
    for (let longer = 2; damping === 0 && normAt(reached) > steep * before && longer < 1e3; longer *= 2) {
      const [further] = await evaluator.probe([coordinates.pointAt(step, longer)])
      if (!(normAt(further) < normAt(best) / 2)) break
      best = further
    }
    return best
  }
  // A long step along a curved valley leaves errors that one short step mends.
  const there = normAt(reached) < recoverable * before ? await projection.modelsAt(reached) : undefined
  const second = there && (await projection.advance(there, damping))?.point
  if (gains(second)) return second
  for (const share of damping > 0 ? [] : shares) {
    const shorter = await evaluator.evaluate(coordinates.pointAt(step, share))
    if (gains(shorter, share)) return shorter
  }
  return undefined
}
