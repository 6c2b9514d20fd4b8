import type { Strategy } from '../loop/method.js'
import { largestGrowth } from '../optimality/unboundedness.js'

const PARAMETERS = {
  /** Growth of a variable since the start that is worth a look, if it ends at least this large: a start may be near 0 by chance. */
  growth: 1e3,
  /** It drifts if its last growth by this factor has changed no objective by more than that share. */
  lastGrowth: 10,
  change: 1e-3,
}

/** A fit may have its optimum at infinity, and then looks stationary anywhere far enough out. This says so. */
export const driftWarning: Strategy = ({ region }) => {
  const { definition, evaluator, scaling } = region.tools
  const { terms } = region.scalarization
  const path: { growth: number; heights: number[] }[] = []
  return {
    beforeStep({ point: { x, values } }) {
      const growth = largestGrowth(definition, scaling.first, x).factor
      if (growth > PARAMETERS.lastGrowth) path.push({ growth, heights: terms.map(({ index }) => values[index]) })
      return undefined
    },
    beforeStopping({ point: { x } }) {
      const end = path.at(-1)
      if (!end || end.growth < PARAMETERS.growth) return undefined
      const earlier = path.findLast(({ growth }) => growth < end.growth / PARAMETERS.lastGrowth)
      const isLevel = (height: number, i: number): boolean =>
        Math.abs(height - end.heights[i]) <= PARAMETERS.change * Math.abs(height)
      if (!earlier?.heights.every(isLevel)) return undefined
      const { variable, factor } = largestGrowth(definition, scaling.first, x, PARAMETERS.growth)
      if (factor < end.growth) return undefined
      const name = definition.layout.names()[variable]
      evaluator.warnings.set(
        'drift',
        `The objectives had all but stopped changing while ${name} went on growing, so the optimum may lie at infinity. Give it a bound, or try another start.`,
      )
      return undefined
    },
  }
}
