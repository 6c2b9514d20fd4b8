import type { Tools } from '../globalization/tools.js'
import type { Point } from '../models/local-models.js'
import { largestGrowth, PARAMETERS as UNBOUNDEDNESS } from '../optimality/unboundedness.js'
import { clip } from '../problem/box.js'
import { isFeasible, type Scalarization } from '../subproblem/scalarization.js'

const PARAMETERS = {
  /** Growth of x since the start that is enough to suspect that there is no end. */
  suspectGrowth: 1e5,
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
