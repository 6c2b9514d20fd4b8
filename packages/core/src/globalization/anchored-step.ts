import { pool } from '../linalg/vector-pool.js'
import { isFinitePoint, type Point } from '../models/local-models.js'
import { scaledLength } from '../models/model.js'
import { weighTerms } from '../subproblem/trial-step.js'
import type { AcceptedStep, Tools } from './tools.js'
import type { TrustRegion } from './trust-region.js'

const PARAMETERS = {
  /** A function has blown up if it has risen by this many times its size and value. */
  wild: 1e3,
  /** A step has returned if it leaves this share of the anchor's distance. */
  returned: 1e-3,
}

export interface AnchorOptions {
  /** By function: the fall that the step must promise. */
  readonly leastGain?: (index: number) => number
  /** How often a step that promises less may become the next anchor. */
  readonly hops?: number
  /** How often a rejected step may be tried again, shorter or on a model that has learnt from it. */
  readonly retries?: number
}

/**
 * A step on models that are built at another point, the anchor. They are upper models too, so their step is feasible
 * like any other, and it is taken only if it improves on the present point.
 */
export async function stepFromAnchor(
  region: TrustRegion,
  anchor: Float64Array,
  current: Point,
  { leastGain = () => 0, hops = 0, retries = 0 }: AnchorOptions = {},
): Promise<AcceptedStep | undefined> {
  const { evaluator } = region.tools
  let point = await evaluator.evaluate(anchor)
  let radius: number | undefined
  while (isFinitePoint(point) && isPlausible(region.tools, point, current)) {
    const local = await region.modelsAt(point)
    const trial = typeof local === 'number' ? undefined : await region.stepOn(local, current, radius)
    if (!trial) break
    if (!(trial.decrease < -weighTerms(trial, leastGain))) {
      if (hops-- === 0 || hasReturned(trial.x, anchor, current.x, trial.local.scale)) break
      point = await evaluator.evaluate(trial.x)
      continue
    }
    const outcome = await region.test(trial)
    if ('point' in outcome) return outcome
    if (retries-- === 0) break
    if (outcome.kind !== 'too-optimistic') radius = trial.length / 4
  }
  return undefined
}

/** A step that leads straight back to the present point shows a minimum, and further hops would show the same. */
function hasReturned(x: Float64Array, anchor: Float64Array, current: Float64Array, scale: Float64Array): boolean {
  const distance = (from: Float64Array): number => scaledLength(pool.difference(from, current), scale)
  return distance(x) < PARAMETERS.returned * distance(anchor)
}

/** A model built where a function has blown up would only mislead a surrogate that learns its curvature. */
function isPlausible({ scaling }: Tools, { values }: Point, current: Point): boolean {
  const secant = scaling.curvatures.secantAt(current.x)
  for (let k = 0; k < values.length; k++) {
    const value = current.values[k]
    const most = PARAMETERS.wild * (scaling.sizes[k] + Math.abs(value) + (secant?.[k] ?? 0))
    if (value !== 0 && !(values[k] - value <= most)) return false
  }
  return true
}
