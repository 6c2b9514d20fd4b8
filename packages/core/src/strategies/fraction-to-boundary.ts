import type { Strategy } from '../loop/method.js'
import { unscale } from '../subproblem/trial-step.js'

const PARAMETERS = {
  /** The share of the step to take. */
  fraction: 0.9,
}

/** A value may be infinite on a bound, as log x is at 0. A step that ends there need only stop a little short. */
export const fractionToBoundary: Strategy = ({ region }) => ({
  async afterRejection(_, trial, { kind }) {
    if (kind !== 'non-finite' || !trial.coordinates.landsOnBound(trial.x)) return undefined
    const outcome = await region.test(unscale(trial, trial.solution, PARAMETERS.fraction))
    return 'point' in outcome ? outcome : undefined
  },
})
