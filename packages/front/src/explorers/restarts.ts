import { alongRay, descentFrom, spreadRays, towardEnd } from '../search/requests.js'
import type { Explorer } from './explorer.js'

const RESTARTS = {
  perRound: 4,
  perRoundWhileInfeasible: 8,
  /** They stop after so many rounds without a discovery. */
  patience: 3,
  /** While others make the discoveries, they stop after so many rounds without one of their own. */
  ownPatience: 5,
  /** And they stop at this share of a budget. */
  budgetShare: 0.25,
  rays: 48,
}

/** Solves from far away: from the sample at first, and later also from the best points with two variables changed. */
export const restarts: Explorer = {
  name: 'restarts',
  stages: ['infeasible', 'outline'],
  start(search) {
    const { space, archive, sample, scheduler, objectiveCount } = search
    const rays = spreadRays(objectiveCount, RESTARTS.rays)
    let turns = 0
    return async ({ stage, round, idleRounds, ownFailures, isMultimodal }) => {
      if (stage === 'infeasible') {
        const count = RESTARTS.perRoundWhileInfeasible
        return sample
          .slice(round * count, (round + 1) * count)
          .map((start) => descentFrom(start, archive.normalization))
      }
      const isHopeful = idleRounds < RESTARTS.patience && ownFailures < RESTARTS.ownPatience
      const isDue = round === 0 || ((isMultimodal || search.isTightlyConstrained) && isHopeful)
      if (!isDue || search.settings.isLarge || scheduler.spent > RESTARTS.budgetShare) return []
      // Every other one goes toward an end, and the first round leaves no end out.
      const length = Math.max(RESTARTS.perRound, round === 0 ? 2 * objectiveCount - 1 : 0)
      const points = Array.from({ length }, (_, k) =>
        round === 0 || k % 2 ? space.pick(sample).x : space.mutated(space.mutated(space.pick(archive.solutions).x)),
      )
      const starts = (await scheduler.evaluate(points)).filter((design) => design !== undefined)
      return starts.map((start) => {
        const turn = turns++
        if (turn % 2 === 0) return towardEnd(start, (turn / 2) % objectiveCount, archive)
        return alongRay(start, rays[(objectiveCount + (turn - 1) / 2) % rays.length], archive.normalization)
      })
    }
  },
}
