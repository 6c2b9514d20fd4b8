import { stepFromAnchor } from '../globalization/anchored-step.js'
import type { Strategy } from '../loop/method.js'

const PARAMETERS = {
  /** Rejections after which the run is taken to be in a curved valley. */
  patience: 4,
}

/** In a curved valley a long step climbs the wall and is rejected, yet one more from there lands far down the floor. */
export const watchdogStep: Strategy = ({ region, tolerance }) => {
  let wait = PARAMETERS.patience
  let failures = 0
  return {
    async afterRejection({ rejections, point }, trial) {
      if (rejections > 1 || region.isNewton || wait-- > 0 || -trial.decrease < tolerance ** 2) return undefined
      const step = await stepFromAnchor(region, trial.x, point, { hops: 1, retries: 1 })
      failures = step ? 0 : failures + 1
      wait = 2 ** failures - 1
      return step
    },
  }
}
