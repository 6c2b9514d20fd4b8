import type { Method } from '../loop/method.js'
import { certifiedRule } from '../optimality/termination.js'
import { andersonAcceleration } from '../strategies/anderson.js'
import { perturbStationaryPoint } from '../strategies/perturbation.js'
import { rescaling } from '../strategies/rescaling.js'

/** Lowers the worst violation. It keeps the scaling of the run that it serves. */
export const feasibilityMethod: Method = {
  scaling: 'adaptive',
  termination: certifiedRule,
  initialRadius: 10,
  strategies: [rescaling, andersonAcceleration, perturbStationaryPoint],
}
