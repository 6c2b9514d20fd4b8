import type { Point } from '../models/local-models.js'
import { largestGrowth, PARAMETERS as UNBOUNDEDNESS } from '../optimality/unboundedness.js'
import { clip } from '../problem/box.js'
import { isFeasible, type Scalarization } from '../subproblem/scalarization.js'
import type { Tools } from './tools.js'

const PARAMETERS = {
  /** Growth of x since the start that is enough to suspect that there is no end. */
  suspectGrowth: 1e5,
  /** How far past the last step to look for a minimum, in lengths of that step. */
  ahead: 1e3,
}

/**
 * Along the floor of an endless valley, round-off ends a run long before x is huge. Says whether the objectives go on
 * falling in proportion, at feasible points, along the ray through where the run ended.
 */
export async function isRecessionDirection(
  { definition, evaluator, scaling }: Tools,
  scalarization: Scalarization,
  start: Point,
  end: Point,
): Promise<boolean> {
  const { factor } = largestGrowth(definition, scaling.first, end.x)
  if (factor < PARAMETERS.suspectGrowth) return false
  const exactly = { tolerances: scaling.tolerances, noise: new Float64Array(end.values.length) }
  for (let stretch = 10; stretch <= Math.max(1e3, UNBOUNDEDNESS.allDigits / factor); stretch *= 10) {
    const [far] = await evaluator.probe([
      clip(
        end.x.map((entry) => entry * stretch),
        definition,
      ),
    ])
    const falls = scalarization.terms.map(
      ({ index }) => (start.values[index] - far.values[index]) / (start.values[index] - end.values[index]),
    )
    const isFalling = falls.every((fall) => !(fall < 1)) && falls.some((fall) => fall > stretch / 10 && fall < Infinity)
    if (!isFalling || !isFeasible(scalarization, far, exactly)) return false
  }
  return true
}

/** Whether every objective that fell in the last step is higher far beyond it, so that the fall has an end. */
export async function turnsUpAhead(
  { definition, evaluator }: Tools,
  { previous, point }: Record<'previous' | 'point', Point>,
): Promise<boolean> {
  const [far] = await evaluator.probe([
    clip(
      point.x.map((entry, j) => entry + PARAMETERS.ahead * (entry - previous.x[j])),
      definition,
    ),
  ])
  const objectives = point.values.subarray(0, definition.objectiveCount)
  return objectives.every((value, k) => value >= previous.values[k] || far.values[k] > value)
}
