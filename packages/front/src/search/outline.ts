import { indexOfLeast } from '../indicators/vectors.js'
import type { Design, SolveRequest } from '../jobs/scheduler.js'
import type { Solution } from './archive.js'
import { cutOffAsymptotes } from './asymptotes.js'
import { alongRay, descentFrom, edgeRays, nearestAlong, spreadRays, towardEnd, withGuess } from './requests.js'
import type { Search } from './search.js'

const MANY_OBJECTIVES = 6

/** Certifies the points of an earlier front again. The problem may have changed since. */
export async function resume(search: Search): Promise<void> {
  const { settings, space, scheduler, archive } = search
  const points = space.shuffled(settings.from).map((x) => space.clip(x))
  const designs = (await scheduler.evaluate(points)).filter((design) => design !== undefined)
  await search.solve(designs.map((design) => descentFrom(design, archive.normalization)))
}

/** Minimises each objective from the point that is best in it. */
export async function findEnds(search: Search): Promise<void> {
  const { sample, archive, settings } = search
  if (sample.length === 0) {
    // A solve searches around a start that is not finite, and failing that it says what went wrong.
    const start = {
      x: search.space.clip(Array.from(settings.view.start)),
      objectives: settings.view.signs.map(() => 0),
    }
    const [found] = await search.solve([descentFrom(start, archive.normalization)])
    if (!found) return
    sample.push(found)
  }
  const starts = settings.isLarge ? sample.slice(0, 1) : sample
  const ends = await search.solve(endRequests(search, [...archive.solutions, ...starts]), { isEnd: true })
  if (await cutOffAsymptotes(search, ends)) await search.solve(endRequests(search, starts), { isEnd: true })
}

/** Solves for each end from the best point known, unless that is an end, so that the archive can trust it however little it gains. */
export async function confirmEnds(search: Search): Promise<void> {
  const { solutions } = search.archive
  const isConfirmed = (i: number): boolean => {
    const { isEnd, isCertified } = bestIn(i, solutions)
    return isEnd === true && isCertified
  }
  await search.solve(
    endRequests(search, solutions).filter((_, i) => !isConfirmed(i)),
    { isEnd: true },
  )
}

function endRequests({ archive, objectiveCount, isRelaxed }: Search, designs: readonly Design[]): SolveRequest[] {
  const admitted = designs.filter((design) => archive.admits(design))
  return Array.from({ length: objectiveCount }, (_, i) => ({
    ...towardEnd(bestIn(i, admitted.length > 0 ? admitted : designs), i, archive),
    isEssential: !isRelaxed,
  }))
}

/** The feasible design that is best in an objective, or else the least infeasible. */
function bestIn<D extends Design>(objective: number, designs: readonly D[]): D {
  const best = indexOfLeast(designs, (design) =>
    design.maxViolation <= 1e-9 ? design.objectives[objective] : Infinity,
  )
  return designs[best >= 0 ? best : indexOfLeast(designs, ({ maxViolation }) => maxViolation)]
}

/** With three or more objectives the ends do not span the front. Rays in all directions find its boundary. */
export async function findBoundary(search: Search): Promise<void> {
  const { objectiveCount, settings } = search
  if (objectiveCount < 3) return
  const count = objectiveCount + Math.min(4 * objectiveCount, Math.ceil(settings.points / 4))
  const rays = spreadRays(objectiveCount, count)
  // The corner rays go first, as they may widen the normalization in which the others are aimed.
  await solveAlongRays(search, rays.slice(0, objectiveCount))
  // The more objectives, the more of the best points lie on the front's edges, which no blend of others reaches.
  const edges = objectiveCount < MANY_OBJECTIVES ? [] : search.space.shuffled(edgeRays(objectiveCount))
  // Those solves start from corners, where the way along an edge often has no slope.
  await solveAlongRays(search, edges.slice(0, settings.points / 2), { lookAround: true })
  await solveAlongRays(search, rays.slice(objectiveCount))
}

/** Finds where each ray from the ideal point meets the front, from the known point that is nearest along it. */
export function solveAlongRays(
  search: Search,
  rays: readonly number[][],
  { lookAround = false } = {},
): Promise<(Solution | undefined)[]> {
  const { normalization, solutions } = search.archive
  const known = [...solutions, ...search.elites]
  const scaled = known.map(({ objectives }) => normalization.scale(objectives))
  return search.solve(
    nearestAlong(rays, scaled).map((index, k) => {
      const request = alongRay(known[index], rays[k], normalization)
      return lookAround ? { ...request, lookAround } : withGuess(request, known[index], search.archive)
    }),
  )
}
