import { novelty } from '../indicators/dominance.js'
import { findEnds, solveAlongRays } from '../search/outline.js'
import { descentFrom, spreadRays } from '../search/requests.js'
import { evolution } from './evolution.js'
import { Exploration } from './explore.js'
import type { Explorer } from './explorer.js'
import { MARGIN } from './improvement.js'

/** Points between the ends of the relaxed front. Constraints that have made several basins may hide small pieces too. */
const RAYS = { multimodal: 12, other: 4 }
/** At a relaxed solution the variables that lead away from the front have no slope, so a solve starts this far off it. */
const JITTER = 3e-3

/**
 * Crosses infeasible bands, as push and pull search does (Fan and others, 2019). Once the other explorers have run dry,
 * it outlines the front without the constraints that may not be convex, and then solves with them from that far side.
 */
export const relaxation: Explorer = {
  name: 'relaxation',
  stages: ['infeasible', 'outline'],
  start(search) {
    const { archive, space, settings, objectiveCount } = search
    let isDone = false
    return async ({ stage, isLastRound, isMultimodal }) => {
      const isDue = stage === 'infeasible' || (isLastRound && !settings.isLarge)
      if (isDone || !isDue || !settings.hasNonconvexInequality) return []
      isDone = true
      const relaxed = search.relaxed()
      await findEnds(relaxed)
      if (!relaxed.hasPoints) return []
      await new Exploration(relaxed, [evolution]).outline()
      const outline = relaxed.archive.best()
      const count = RAYS[isMultimodal || stage === 'infeasible' ? 'multimodal' : 'other']
      const rays = spreadRays(objectiveCount, objectiveCount + count).slice(objectiveCount)
      const between = outline.length > 1 ? await solveAlongRays(relaxed, rays) : []

      const known = archive.scaled()
      return [...outline, ...between].flatMap((solution) => {
        if (!solution?.isCertified || !archive.admits(solution)) return []
        const at = archive.normalization.scale(solution.objectives)
        if (novelty(at, known) <= MARGIN) return []
        known.push(at)
        return [descentFrom({ ...solution, x: space.jittered(solution.x, JITTER) }, archive.normalization)]
      })
    }
  },
}
