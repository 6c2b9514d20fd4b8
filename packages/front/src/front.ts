import { type ObjectivesOf, type PointOf, type Problem, solve } from '@majorant/core'
import { presentFront } from './result.js'
import { explore, lookAgain } from './search/explore.js'
import { confirmEnds, findBoundary, findEnds, resume } from './search/outline.js'
import { place } from './search/place.js'
import { Search } from './search/search.js'
import { readSettings } from './settings.js'
import type { Front, FrontOptions } from './types.js'

const MOST_LOOKS = 5

/** Finds at most `points` feasible, mutually nondominated local solutions, placed for the most hypervolume. */
export async function front<P extends Problem>(
  problem: P,
  options: FrontOptions<PointOf<P>, ObjectivesOf<P>>,
): Promise<Front<PointOf<P>, ObjectivesOf<P>>> {
  const settings = readSettings(problem, (options ?? {}) as FrontOptions)
  const search = await Search.begin(settings)
  const { archive, scheduler } = search
  const canGoOn = (): boolean =>
    archive.solutions.length > 0 && !scheduler.failures.some(({ status }) => status === 'unbounded')

  search.stageEnd = 0.05
  await resume(search)
  await findEnds(search)
  if (canGoOn() && !settings.view.convex) await explore(search)
  if (canGoOn()) await confirmEnds(search)
  if (canGoOn() && archive.solutions.length > 1) await findBoundary(search)
  if (canGoOn()) await place(search)
  for (let looks = 0; looks < MOST_LOOKS && canGoOn() && !settings.view.convex && (await lookAgain(search)); looks++) {
    await confirmEnds(search)
    await place(search)
  }
  await rethrowIfNothingWorks(problem, search)
  await search.report(1)
  return presentFront(search) as Front<PointOf<P>, ObjectivesOf<P>>
}

/** If the functions failed in every job, one solve on this thread lets their exception through, should they fail here too. */
async function rethrowIfNothingWorks(problem: Problem, { scheduler, settings }: Search): Promise<void> {
  const { interruption, failures, solves, signal } = scheduler
  if (interruption || failures.length < solves || failures.some(({ status }) => status !== 'function-error')) return
  const { evaluations } = await solve(problem, {
    backend: settings.backend,
    start: settings.view.start,
    maxIterations: 1,
    maxEvaluations: Math.max(0, settings.maxEvaluations - scheduler.evaluations),
    signal,
  })
  scheduler.evaluations += evaluations
}
