import { stepFromAnchor } from '../globalization/anchored-step.js'
import { difference } from '../linalg/coefficients.js'
import type { Strategy } from '../loop/method.js'
import { isTied } from '../models/model.js'
import { clip } from '../problem/box.js'
import { forEachRow } from '../subproblem/rows.js'
import type { TrialStep } from '../subproblem/trial-step.js'

const PARAMETERS = {
  /** How far to look, in typical sizes. */
  kinkDistance: 1e-3,
  saddleDistance: 1e-2,
  /** Each is a point and its mirror image. */
  mostKinkProbes: 12,
  /** A start that is stationary is suspect, and nothing is known yet of the curvature there, so the search goes further. */
  hopsAtStart: 3,
  retries: 8,
  /** An equality's multiplier is huge at this many times the objectives' and inequalities'. */
  degenerate: 1e5,
}

/** Signs for an offset's even and odd entries. The last two find the way off a saddle of higher order, as of x³y. */
const REFLECTIONS = [
  [1, 1],
  [-1, -1],
  [1, -1],
  [-1, 1],
]

/**
 * A saddle is stationary too, and on a concave kink the model sees only one side. Models built a little way off see the
 * way down, if there is one.
 */
export const perturbStationaryPoint: Strategy = ({ region, lookAround }) => {
  const { definition, scaling } = region.tools
  if (definition.isConvex || !lookAround) return {}
  const { start, lower, upper } = definition
  const { kinkDistance, saddleDistance, mostKinkProbes, hopsAtStart, retries } = PARAMETERS
  return {
    async beforeStopping({ point, last }, trial, { negligible, sizes, certificate }) {
      const { isOnKink, bendsDown } = shapeOf(trial)
      const hasUnmoved = !last || point.x.some((entry, j) => entry === start[j] && lower[j] < entry && entry < upper[j])
      const distances: number[] = isOnKink
        ? new Array(Math.min(point.x.length + 2, mostKinkProbes)).fill(kinkDistance)
        : []
      // A Newton step that needed no convexification has shown that there is no way down to second order.
      const isCleared = last && region.isNewton && trial.hessian.indefinite && !trial.solution.convexification
      // Where a constraint has no slope, as x · y = 0 at the origin, its multiplier is huge and its curvature would mislead.
      const isDegenerate =
        certificate.allAlphaZero ||
        region.scalarization.equalities.some((k) => certificate.shares[k] > PARAMETERS.degenerate)
      if (isDegenerate) region.reset({ keepsMultipliers: false })
      if (isDegenerate || ((bendsDown || hasUnmoved) && !isCleared)) distances.push(saddleDistance)
      const leastGain = (index: number): number => 100 * negligible(index) + 1e-12 * sizes[index]
      for (const distance of distances) {
        const offset = difference(scaling.nearby(point.x, distance), point.x)
        const reflections = REFLECTIONS.slice(0, last ? (distance === kinkDistance ? 2 : 1) : 4)
        const anchors = reflections.map((signs) =>
          clip(
            point.x.map((entry, j) => entry + signs[j % 2] * offset[j]),
            definition,
          ),
        )
        for (const anchor of anchors) {
          const step = await stepFromAnchor(region, anchor, point, { leastGain, hops: last ? 0 : hopsAtStart, retries })
          if (step) return step
        }
      }
      return undefined
    },
  }
}

/** What the functions that hold the point in place look like there. */
function shapeOf({ subproblem, solution, local }: TrialStep): { isOnKink: boolean; bendsDown: boolean } {
  const shape = { isOnKink: false, bendsDown: false }
  forEachRow(subproblem, solution.multipliers, ({ index, model, isPiece }, multiplier, role) => {
    if (index < 0 || Math.abs(multiplier) < 1e-9) return
    const { curvature, concavity, hessian, tied } =
      isPiece || role === 'objectives' ? { hessian: undefined, ...model } : local.models[index]
    shape.isOnKink ||= tied === true || isTied(model)
    shape.bendsDown ||= ((role === 'equalities' && multiplier < 0 ? curvature : concavity) ?? hessian) !== undefined
  })
  return shape
}
