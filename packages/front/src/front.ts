import type { ObjectivesOf, PointOf, Problem } from '@majorant/core'
import { Exploration } from './explorers/explore.js'
import type { Explorer } from './explorers/explorer.js'
import { EXPLORERS } from './explorers/index.js'
import { solveAny } from './jobs/solve-any.js'
import { presentFront } from './result.js'
import { enumerateFront } from './search/enumeration.js'
import { confirmEnds, findBoundary, findEnds, resume } from './search/outline.js'
import { place, retryUncertified } from './search/place.js'
import { Search } from './search/search.js'
import { readSettings } from './settings.js'
import type { Front, FrontOptions } from './types.js'

const MOST_REVIEWS = 8

/** Finds at most `points` feasible, mutually nondominated local solutions, placed for the most hypervolume. */
export async function front<P extends Problem>(
  problem: P,
  options: FrontOptions<PointOf<P>, ObjectivesOf<P>>,
): Promise<Front<PointOf<P>, ObjectivesOf<P>>> {
  return (await frontWith(EXPLORERS, problem, (options ?? {}) as FrontOptions)) as Front<PointOf<P>, ObjectivesOf<P>>
}

export async function frontWith(
  explorers: readonly Explorer[],
  problem: Problem,
  options: FrontOptions,
): Promise<Front> {
  const search = await Search.begin(await readSettings(problem, options))
  const exploration = new Exploration(search, search.settings.isConvex ? [] : explorers)
  const isExact = await enumerateFront(problem, search)
  if (!isExact) await approximate(search, exploration)
  await rethrowIfNothingWorks(problem, search)
  await search.report(1)
  return presentFront(search, { isExact, isUnfinished: exploration.isUnfinished })
}

async function approximate(search: Search, exploration: Exploration): Promise<void> {
  const canGoOn = (): boolean => search.hasPoints && !search.isOver
  search.stageEnd = 0.05
  await resume(search)
  await findEnds(search)
  if (!search.hasPoints && search.sample.length > 0) {
    await exploration.findFeasible()
    if (canGoOn()) await findEnds(search)
  }
  if (canGoOn()) await exploration.outline()
  if (canGoOn()) await confirmEnds(search)
  if (canGoOn() && search.archive.solutions.length > 1) await findBoundary(search)
  if (canGoOn()) await place(search)
  for (let reviews = 0; reviews < MOST_REVIEWS && canGoOn() && (await exploration.review()); reviews++) {
    await confirmEnds(search)
    await place(search)
  }
  if (canGoOn()) await retryUncertified(search)
}

/** If the functions failed in every job, one solve on this thread lets their exception through, should they fail here too. */
async function rethrowIfNothingWorks(problem: Problem, { scheduler, settings, hasPoints }: Search): Promise<void> {
  const { interruption, failures, signal } = scheduler
  const maxEvaluations = settings.maxEvaluations - scheduler.evaluations
  if (interruption || hasPoints || maxEvaluations < 1 || failures.some(({ status }) => status !== 'function-error'))
    return
  const { evaluations } = await solveAny(problem, {
    backend: settings.backend,
    start: settings.view.start,
    maxIterations: 1,
    maxEvaluations,
    signal,
  })
  scheduler.evaluations += evaluations
}
