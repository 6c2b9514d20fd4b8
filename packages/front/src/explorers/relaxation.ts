import { novelty } from '../indicators/dominance.js'
import { indexOfLeast } from '../indicators/vectors.js'
import type { Design, SolveRequest } from '../jobs/scheduler.js'
import { Normalization } from '../search/normalization.js'
import { alongRay, chebyshev, descentFrom, spreadRays, towardEnd } from '../search/requests.js'
import type { Search } from '../search/search.js'
import type { Explorer } from './explorer.js'
import { MARGIN } from './improvement.js'

/** Points between the ends of the relaxed front. */
const RAYS = 12

/**
 * Crosses infeasible bands, as push and pull search does (Fan and others, 2019). It finds points of the front without
 * the constraints that may not be convex, and then solves with them from that far side.
 */
export const relaxation: Explorer = {
  name: 'relaxation',
  stages: ['infeasible', 'outline'],
  start(search) {
    const { archive, sample, settings, objectiveCount } = search
    return async ({ stage, round }) => {
      if (round > 0 || !settings.hasNonconvexInequality || (settings.isLarge && stage !== 'infeasible')) return []
      const known = stage === 'infeasible' ? sample : archive.solutions
      const bestIn = (i: number): Design => known[indexOfLeast(known, ({ objectives }) => objectives[i])]
      const ends = await solveRelaxed(
        search,
        settings.view.signs.map((_, i) => towardEnd(bestIn(i), i, archive)),
      )
      if (ends.length === 0) return []

      const normalization = new Normalization(
        ends.map(({ objectives }) => objectives),
        archive.normalization.widths,
      )
      const nearest = (ray: number[]): Design =>
        ends[indexOfLeast(ends, ({ objectives }) => chebyshev(ray, normalization.scale(objectives)))]
      const isOnePoint = ends.every(({ x }) => search.space.isSame(x, ends[0].x))
      const rays = isOnePoint ? [] : spreadRays(objectiveCount, objectiveCount + RAYS).slice(objectiveCount)
      const between = await solveRelaxed(
        search,
        rays.map((ray) => alongRay(nearest(ray), ray, normalization)),
      )

      const scaled = archive.scaled()
      return [...(isOnePoint ? ends.slice(0, 1) : ends), ...between]
        .filter(({ objectives }) => novelty(archive.normalization.scale(objectives), scaled) > MARGIN)
        .map((design) => descentFrom(design, archive.normalization))
    }
  },
}

async function solveRelaxed({ scheduler, archive }: Search, requests: SolveRequest[]): Promise<Design[]> {
  const designs: Design[] = []
  for await (const { point } of scheduler.solve(requests.map((request) => ({ ...request, relaxed: true })))) {
    if (point && archive.admits(point)) designs.push(point)
  }
  return designs
}
