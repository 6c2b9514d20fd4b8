import { indexOfLeast } from '../indicators/vectors.js'
import type { Design, SolveRequest } from '../jobs/scheduler.js'
import { cutOffAsymptotes } from './asymptotes.js'
import { alongRay, chebyshev, descentFrom, spreadRays, towardEnd } from './requests.js'
import type { Search } from './search.js'

/** Starts to try, and how many at a time, before a problem that may not be convex is called infeasible. */
const RETRIES = { most: 24, batch: 8 }

/** In generations, but for the size of a offspring. */
const MUTATION = { offspring: 64, patience: 40, most: 500 }

/** Certifies the points of an earlier front again. The problem may have changed since. */
export async function resume(search: Search): Promise<void> {
  const { settings, space, scheduler, archive } = search
  const points = space.shuffled(settings.from).map((x) => space.clip(x))
  const designs = (await scheduler.evaluate(points)).filter((design) => design !== undefined)
  await search.solve(designs.map((design) => descentFrom(design, archive.normalization)))
}

/** Minimises each objective from the point that is best in it, and from others while nothing feasible has turned up. */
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
  const solveEnds = async (): Promise<void> => {
    const ends = await search.solve(endRequests(search, [...archive.solutions, ...sample]))
    if (!(await cutOffAsymptotes(search, ends))) return
    await search.solve(endRequests(search, sample))
  }
  await solveEnds()

  const isSettled = (): boolean =>
    archive.solutions.length > 0 ||
    search.scheduler.failures.some(({ status }) => isConclusive(status, settings.view.convex))
  if (isSettled()) return
  const starts = sample.slice(0, RETRIES.most)
  while (starts.length > 0 && !isSettled()) {
    await search.solve(starts.splice(0, RETRIES.batch).map((start) => descentFrom(start, archive.normalization)))
  }
  if (!isSettled())
    await search.solve([descentFrom(await leastViolating(search, bestIn(0, sample)), archive.normalization)])
  if (archive.solutions.length > 0) await solveEnds()
}

/** Solves for each end again from the best point known, so that the archive can trust it however little it gains. */
export async function confirmEnds(search: Search): Promise<void> {
  await search.solve(endRequests(search, search.archive.solutions), { isEnd: true })
}

function endRequests({ archive, objectiveCount }: Search, designs: readonly Design[]): SolveRequest[] {
  const admitted = designs.filter((design) => archive.admits(design))
  return Array.from({ length: objectiveCount }, (_, i) =>
    towardEnd(bestIn(i, admitted.length > 0 ? admitted : designs), i, archive),
  )
}

/** Where the violation has many local minima, mutations get further than local solves do. */
async function leastViolating({ space, scheduler }: Search, start: Design): Promise<Design> {
  let best = start
  for (let idle = 0, count = 0; idle < MUTATION.patience && count < MUTATION.most && best.maxViolation > 0; count++) {
    const offspring = Array.from({ length: Math.min(MUTATION.offspring, scheduler.affordable(0.05)) }, () =>
      space.mutated(best.x),
    )
    const next = bestIn(0, [best, ...(await scheduler.evaluate(offspring)).filter((design) => design !== undefined)])
    idle = next.maxViolation < 0.99 * best.maxViolation ? 0 : idle + 1
    best = next
  }
  return best
}

function isConclusive(status: string, isConvex: boolean): boolean {
  return status === 'unbounded' || (isConvex && status === 'infeasible')
}

/** The feasible design that is best in an objective, or else the least infeasible. */
function bestIn(objective: number, designs: readonly Design[]): Design {
  const best = indexOfLeast(designs, (design) =>
    design.maxViolation <= 1e-9 ? design.objectives[objective] : Infinity,
  )
  return designs[best >= 0 ? best : indexOfLeast(designs, ({ maxViolation }) => maxViolation)]
}

/** With three or more objectives the ends do not span the front. Rays in all directions find its rim. */
export async function findBoundary(search: Search): Promise<void> {
  const { archive, objectiveCount, settings } = search
  if (objectiveCount < 3) return
  const count = objectiveCount + Math.min(4 * objectiveCount, Math.ceil(settings.points / 4))
  const rays = spreadRays(objectiveCount, count)
  // The corner rays go first, as they may widen the normalization in which the others are aimed.
  for (const batch of [rays.slice(0, objectiveCount), rays.slice(objectiveCount)]) {
    const { normalization } = archive
    const known = [...archive.solutions, ...search.leads]
    const scaled = known.map(({ objectives }) => normalization.scale(objectives))
    const nearest = (ray: number[]): Design => known[indexOfLeast(scaled, (at) => chebyshev(ray, at))]
    await search.solve(batch.map((ray) => alongRay(nearest(ray), ray, normalization)))
  }
}
