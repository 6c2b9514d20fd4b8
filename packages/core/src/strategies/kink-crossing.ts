import { stepFromAnchor } from '../globalization/anchored-step.js'
import type { Strategy } from '../loop/method.js'
import type { Row } from '../subproblem/rows.js'

const PARAMETERS = {
  /** How far past the kinks to build models, in typical sizes. */
  distance: 1e-4,
  retries: 8,
}

/** A step stops at the kinks of an equality. If they are what holds the point, this looks at the pieces beyond them. */
export const crossKinks: Strategy = ({ region }) => {
  const { functions, hasNonlinearEqualities } = region.tools.definition
  if (!hasNonlinearEqualities) return {}
  const isKink = ({ index, isPiece }: Row): boolean => isPiece && functions[index].kind === 'equality'
  return {
    async beforeStopping({ point }, { subproblem, solution, local }, { negligible }) {
      if (!subproblem.constraints.some((row, k) => isKink(row) && solution.multipliers.constraints[k] > 1e-9))
        return undefined
      const near = region.assemble(point, local, { radius: PARAMETERS.distance, stepScale: PARAMETERS.distance })
      const constraints = near.subproblem.constraints.filter((row) => !isKink(row))
      const across = await region.solve({ ...near, subproblem: { ...near.subproblem, constraints } })
      return (
        across &&
        stepFromAnchor(region, across.x, point, {
          leastGain: (index) => 10 * negligible(index),
          retries: PARAMETERS.retries,
        })
      )
    },
  }
}
