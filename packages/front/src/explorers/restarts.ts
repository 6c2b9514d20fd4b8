import { alongRay, descentFrom, spreadRays, towardEnd } from '../search/requests.js'
import type { Explorer } from './explorer.js'

const RESTARTS = {
  perRound: 4,
  perRoundWhileInfeasible: 8,
  /** They stop after so many rounds without a discovery, or at this share of a budget. */
  patience: 3,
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
    return async ({ stage, round, idleRounds, isMultimodal }) => {
      if (stage === 'infeasible') {
        const count = RESTARTS.perRoundWhileInfeasible
        return sample
          .slice(round * count, (round + 1) * count)
          .map((start) => descentFrom(start, archive.normalization))
      }
      const isDue = round === 0 || ((isMultimodal || search.isTightlyConstrained) && idleRounds < RESTARTS.patience)
      if (!isDue || search.settings.isLarge || scheduler.spent > RESTARTS.budgetShare) return []
      const points = Array.from({ length: RESTARTS.perRound }, (_, k) =>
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
