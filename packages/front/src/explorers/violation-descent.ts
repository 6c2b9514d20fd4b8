import { indexOfLeast } from '../indicators/vectors.js'
import type { Design } from '../jobs/scheduler.js'
import { descentFrom } from '../search/requests.js'
import type { Explorer } from './explorer.js'

/** In generations, but for the number of offspring in each. */
const MUTATION = { offspring: 64, patience: 40, most: 500 }

/** Where the violation has many local minima, mutations of the least infeasible point get further than solves do. */
export const violationDescent: Explorer = {
  name: 'violation descent',
  stages: ['infeasible'],
  start({ space, scheduler, sample, archive }) {
    return async ({ round }) => {
      if (round === 0) return []
      let best = round === 1 ? leastViolating(sample) : space.pick(sample)
      for (
        let idle = 0, count = 0;
        idle < MUTATION.patience && count < MUTATION.most && best.maxViolation > 0;
        count++
      ) {
        const length = Math.min(MUTATION.offspring, scheduler.affordable(0.05))
        const offspring = await scheduler.evaluate(Array.from({ length }, () => space.mutated(best.x)))
        const next = leastViolating([best, ...offspring.filter((design) => design !== undefined)])
        idle = next.maxViolation < 0.99 * best.maxViolation ? 0 : idle + 1
        best = next
      }
      return [descentFrom(best, archive.normalization)]
    }
  },
}

function leastViolating(designs: readonly Design[]): Design {
  return designs[indexOfLeast(designs, ({ maxViolation }) => maxViolation)]
}
