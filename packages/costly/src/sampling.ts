import type { Result } from '@majorant/core'
import type { Site, Study } from './study.js'
import { clearance, least } from './vectors.js'

/** The first sample has two points a variable and four more, but at most this many more than there are variables. */
const MOST_SPARE_POINTS = 10
const TRIES_PER_POINT = 24
const MOST_SLOW_SEARCHES = 4

/**
 * Calls the given points and a Latin hypercube, each moved onto the exact constraints. If no point meets those, it makes
 * no call and gives the local method's verdict on them.
 */
export async function callFirstSample(study: Study, given: readonly Float64Array[]): Promise<Result | undefined> {
  const { space, exact, random, settings } = study
  const { batch, backend } = settings
  const needed = Math.min(2 * space.size + 4, space.size + MOST_SPARE_POINTS)
  const count = batch * Math.ceil(Math.max(needed, given.length) / batch)
  const points = new Map<string, Float64Array>()
  const add = async (x: Float64Array): Promise<void> => {
    const allowed = points.size < count ? await exact.project(space.nearest(x)) : undefined
    if (allowed) points.set(allowed.join(), allowed)
  }
  const hypercube = (): Float64Array[] =>
    random.latinHypercube(count - points.size, space.size).map((u) => space.fromUnit(u))
  for (const x of given) await add(x)
  for (let tries = 0; tries < TRIES_PER_POINT; tries++) for (const x of hypercube()) await add(x)

  let verdict: Result | undefined
  for (const x of points.size > 0 ? [] : [...given, ...hypercube()].slice(0, MOST_SLOW_SEARCHES)) {
    verdict = await exact.nearest(x, backend)
    await add(Float64Array.from(verdict.x as number[]))
  }
  if (points.size === 0) return verdict

  const sample = [...points.values()]
  await study.callBatch(sample.slice(0, batch))
  study.requireSuccess()
  if (sample.length > batch) await study.callBatch(sample.slice(batch))
  return undefined
}

/** Of several points drawn, the one farthest from the known sites. It meets the exact constraints, and is new. */
export async function farthestPoint(
  study: Study,
  draw: () => Float64Array,
  known: readonly Float64Array[],
  isWanted: (site: Site) => boolean = () => true,
): Promise<Site | undefined> {
  const sites: Site[] = []
  for (let tries = 0; tries < TRIES_PER_POINT; tries++) {
    const x = await study.exact.project(draw())
    if (x && !study.isKnown(x)) sites.push({ x, u: study.space.toUnit(x) })
  }
  const wanted = sites.filter(isWanted)
  const farthest = least(wanted.length > 0 ? wanted : sites, ({ u }) => -clearance(u, known))
  return farthest && clearance(farthest.u, known) > 0 ? farthest : undefined
}
