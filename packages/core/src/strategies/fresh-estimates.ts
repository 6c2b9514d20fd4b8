import type { Strategy } from '../loop/method.js'
import type { Point } from '../models/local-models.js'
import { changeOfTerms, weighTerms } from '../subproblem/trial-step.js'

const PARAMETERS = {
  /** A shorter run has not had the time to spoil its estimates. */
  leastSteps: 20,
  /** Another start is made only if the last one gained this many negligible decreases. */
  leastGain: 1e4,
}

/** Curvature that was estimated along the way may be what stops a run. Before it gives up, the estimates begin again. */
export const freshEstimates: Strategy = ({ region }) => {
  const { evaluator, scaling } = region.tools
  let restartedAt: Point | undefined
  return {
    beforeStopping({ point, iterations }, trial, { isFinal, negligible }) {
      if (isFinal || iterations < PARAMETERS.leastSteps || !evaluator.estimatesCurvature) return undefined
      if (restartedAt && changeOfTerms(trial, restartedAt) <= PARAMETERS.leastGain * weighTerms(trial, negligible))
        return undefined
      restartedAt = point
      scaling.restart()
      return 'retry'
    },
  }
}
