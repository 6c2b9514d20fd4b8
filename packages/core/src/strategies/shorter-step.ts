import type { Strategy } from '../loop/method.js'
import type { Point } from '../models/local-models.js'

const PARAMETERS = {
  mostAttempts: 4,
  /** The next radius, as a share of the step's length. If there was no step, of the last radius. */
  shrinking: 0.1,
  closer: 1e-3,
}

/**
 * At a point that is not stationary some short step gains. If the backend's gains nothing, that gain is below its
 * tolerance, or it has found a poor solution of a nonconvex subproblem. It is asked for a shorter step, in smaller units.
 */
export const shorterStep: Strategy = ({ region }) => {
  let attempts = { at: undefined as Point | undefined, count: 0 }
  return {
    beforeStopping({ point }, { decrease, length, coordinates }, { certificate, threshold }) {
      if (decrease < 0 || certificate.stationarity <= threshold) return undefined
      attempts = { at: point, count: attempts.at === point ? attempts.count + 1 : 1 }
      if (attempts.count > PARAMETERS.mostAttempts) return undefined
      const radius = Math.max(PARAMETERS.shrinking * length, PARAMETERS.closer * coordinates.stepScale)
      region.reset({ radius, stepScale: Math.min(radius, 1) })
      return 'retry'
    },
  }
}
