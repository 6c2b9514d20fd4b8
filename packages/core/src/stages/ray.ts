import type { Point } from '../run/evaluator.js'
import { probe } from '../run/probing.js'
import { clip, type Run } from '../run/run.js'
import { type Aim, isFeasible } from '../step/aim.js'
import { ALL_DIGITS } from './progress.js'

/** Growth of x since the start that is enough to suspect that there is no end. */
const SUSPECT_GROWTH = 1e5

/**
 * Along the floor of an endless valley, round-off ends a run long before x is huge. Says whether the objectives go on
 * falling in proportion, at feasible points, along the ray through where the run ended.
 */
export async function fallsAlongRay(run: Run, aim: Aim, start: Point, end: Point): Promise<boolean> {
  const { factor } = run.scales.largestGrowth(end.x)
  if (factor < SUSPECT_GROWTH) return false
  for (let stretch = 10; stretch <= Math.max(1e3, ALL_DIGITS / factor); stretch *= 10) {
    const x = clip(
      end.x.map((entry) => entry * stretch),
      run.definition,
    )
    const values = await probe(run, x)
    const falls = aim.targets.map(
      ({ index }) => (start.values[index] - values[index]) / (start.values[index] - end.values[index]),
    )
    const isFalling = falls.every((fall) => !(fall < 1)) && falls.some((fall) => fall > stretch / 10 && fall < Infinity)
    if (!isFalling || !isFeasible(run, aim, { x, values }, new Float64Array(values.length))) return false
  }
  return true
}
