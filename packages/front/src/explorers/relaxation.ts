import { novelty } from '../indicators/dominance.js'
import { indexOfLeast, squaredDistance } from '../indicators/vectors.js'
import type { Design } from '../jobs/scheduler.js'
import { findEnds, solveAlongRays } from '../search/outline.js'
import { descentFrom, spreadRays } from '../search/requests.js'
import type { Search } from '../search/search.js'
import { evolution } from './evolution.js'
import { Exploration } from './explore.js'
import type { Explorer } from './explorer.js'
import { MARGIN } from './improvement.js'

/** Points between the ends of the relaxed front. Constraints that have made several basins may hide small pieces too. */
const RAYS = { multimodal: 12, other: 4 }
/** At a relaxed solution the variables that lead away from the front have no slope, so a solve starts this far off it. */
const JITTER = 3e-3
const PATH_POINTS = 32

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
      const isNew = (design: Design | undefined): design is Design => {
        if (!design || !archive.admits(design)) return false
        const at = archive.normalization.scale(design.objectives)
        if (novelty(at, known) <= MARGIN) return false
        known.push(at)
        return true
      }
      const certified: (Design | undefined)[] = [...outline, ...between].filter((solution) => solution?.isCertified)
      const beyond = certified.filter(isNew)
      const gaps = await firstGaps(search, beyond)
      const starts = [...beyond.map((design) => ({ ...design, x: space.jittered(design.x, JITTER) })), ...gaps]
      return starts.map((start) => descentFrom(start, archive.normalization))
    }
  },
}

/**
 * A solve from deep inside an infeasible band can leap over the next gap. So the way from each design to the nearest
 * solution is sampled, for the first point that is feasible or at which the violation dips.
 */
async function firstGaps({ archive, space, scheduler }: Search, designs: readonly Design[]): Promise<Design[]> {
  const { normalization, solutions } = archive
  if (solutions.length === 0 || scheduler.affordable(0.1) < PATH_POINTS * designs.length) return []
  const known = archive.scaled()
  const paths = designs.map(({ x, objectives }) => {
    const goal = solutions[indexOfLeast(known, (at) => squaredDistance(at, normalization.scale(objectives)))].x
    return Array.from({ length: PATH_POINTS }, (_, k) =>
      space.clip(x.map((value, j) => value + (k / PATH_POINTS) * (goal[j] - value))),
    )
  })
  const evaluated = await scheduler.evaluate(paths.flat())
  return paths.flatMap((_, index) => {
    const path = evaluated.slice(index * PATH_POINTS, (index + 1) * PATH_POINTS)
    const violations = path.map((design) => design?.maxViolation ?? Infinity)
    const gap =
      path[violations.findIndex((own, k) => own === 0 || (own < violations[k - 1] && own < violations[k + 1]))]
    return gap && gap !== path[0] && novelty(normalization.scale(gap.objectives), known) > MARGIN ? [gap] : []
  })
}
