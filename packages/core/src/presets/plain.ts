import type { Method } from '../loop/method.js'
import { certifiedRule, publishedRule } from '../optimality/termination.js'
import { andersonAcceleration } from '../strategies/anderson.js'
import { innerSolve } from '../strategies/inner-solve.js'

/** Algorithm 1 as published. */
export const plainMethod: Method = {
  scaling: 'identity',
  termination: publishedRule,
  initialRadius: Infinity,
  strategies: [
    innerSolve({
      scaling: 'identity',
      termination: certifiedRule,
      initialRadius: Infinity,
      strategies: [andersonAcceleration],
    }),
  ],
}
