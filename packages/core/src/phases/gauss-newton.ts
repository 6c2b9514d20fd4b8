import { type NewtonStep, Projection } from '../globalization/restoration.js'
import type { Tools } from '../globalization/tools.js'
import { dot } from '../linalg/coefficients.js'
import { isFinitePoint, type LocalModels, type Point } from '../models/local-models.js'
import { type FeasibleSet, isFeasible, violation } from '../subproblem/scalarization.js'

const PARAMETERS = {
  mostSteps: 300,
  /** Shares of a Newton step to try, and the part of the decrease that it predicts which a share must achieve. */
  shares: [1, 0.3, 0.1],
  sufficient: 0.1,
  /** Where the violation falls by less than this factor, it grows faster than its tangent says, and longer steps are tried. */
  steep: 0.1,
  /** Levenberg and Marquardt's damping: where the tangents have no point in common, its factor, and its limits. */
  firstDamping: 1e-4,
  dampingFactor: 10,
  leastDamping: 1e-14,
  mostDamping: 1e6,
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
  const { firstDamping, dampingFactor, leastDamping, mostDamping } = PARAMETERS
  const projection = new Projection(tools, set)
  let point = start
  let local = await projection.modelsAt(point)
  let [damping, slowSteps, failures] = [0, 0, 0]
  for (let steps = 0; local && steps < PARAMETERS.mostSteps && slowSteps < PARAMETERS.mostSlowSteps; steps++) {
    if (projection.isExact(point, local)) break
    const newton = await projection.advance(local, damping)
    const next: Point | undefined = newton && (await lineSearch(tools, set, local, newton, damping > 0))
    const before = violation(set, point, local.sizes).norm
    if (!next) {
      if (isFeasible(set, point, local) || damping > mostDamping || (!newton && ++failures > PARAMETERS.mostFailures))
        break
      // This much damping at least halves the step that failed.
      const halving = newton && (before / newton.coordinates.stepScale) ** 2 / dot(newton.step, newton.step)
      damping = Math.max(dampingFactor * damping || Math.min(halving ?? firstDamping, 1), leastDamping)
      continue
    }
    const ratio = violation(set, next, local.sizes).norm / before
    if (ratio > PARAMETERS.slow) slowSteps++
    if (damping > 0) damping = Math.max(damping * Math.min(ratio, 1 / dampingFactor), leastDamping)
    point = next
    onStep(point)
    tools.scaling.follow(point.x, local)
    local = await projection.modelsAt(point)
    if (local) tools.scaling.setTolerances(local)
  }
  return { point, isFeasible: local !== undefined && isFeasible(set, point, local) }
}

async function lineSearch(
  { evaluator }: Tools,
  set: FeasibleSet,
  { point: from, sizes }: LocalModels,
  { step, coordinates }: NewtonStep,
  isDamped: boolean,
): Promise<Point | undefined> {
  const normAt = (point: Point): number => (isFinitePoint(point) ? violation(set, point, sizes).norm : Infinity)
  const before = normAt(from)
  for (const share of isDamped ? [1] : PARAMETERS.shares) {
    let best = await evaluator.evaluate(coordinates.pointAt(step, share))
    if (!(normAt(best) < (1 - (isDamped ? 1e-4 : PARAMETERS.sufficient * share)) * before)) continue
    const isSteep = !isDamped && share === 1 && normAt(best) > PARAMETERS.steep * before
    for (let longer = 2; isSteep && longer < 1e3; longer *= 2) {
      const [further] = await evaluator.probe([coordinates.pointAt(step, longer)])
      if (!(normAt(further) < normAt(best) / 2)) break
      best = further
    }
    return best
  }
  return undefined
}
