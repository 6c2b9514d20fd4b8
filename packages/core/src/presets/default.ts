import type { Method } from '../loop/method.js'
import { certifiedRule } from '../optimality/termination.js'
import { andersonAcceleration } from '../strategies/anderson.js'
import { driftWarning } from '../strategies/drift-warning.js'
import { facialReduction } from '../strategies/facial-reduction.js'
import { fractionToBoundary } from '../strategies/fraction-to-boundary.js'
import { crossKinks } from '../strategies/kink-crossing.js'
import { lexicographicRefinement } from '../strategies/lexicographic/refinement.js'
import { perturbStationaryPoint } from '../strategies/perturbation.js'
import { plateauSearch } from '../strategies/plateau-search.js'
import { rescaling } from '../strategies/rescaling.js'
import { shorterStep } from '../strategies/shorter-step.js'
import { stepToOrigin } from '../strategies/step-to-origin.js'
import { tangentSteps } from '../strategies/tangent-steps.js'
import { watchdogStep } from '../strategies/watchdog.js'

export const defaultMethod: Method = {
  scaling: 'adaptive',
  termination: certifiedRule,
  initialRadius: 10,
  strategies: [
    driftWarning,
    stepToOrigin,
    rescaling,
    shorterStep,
    tangentSteps,
    andersonAcceleration,
    fractionToBoundary,
    watchdogStep,
    crossKinks,
    lexicographicRefinement,
    facialReduction,
    perturbStationaryPoint,
    plateauSearch,
  ],
}
