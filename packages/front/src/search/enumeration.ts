import type { Problem } from '@majorant/core'
import { bestSubset } from '../selection/thinning.js'
import { descentFrom } from './requests.js'
import type { Search } from './search.js'

/** Takes the front from the whole Pareto set, if the variables are all discrete and few. Says whether it did. */
export async function enumerateFront(problem: Problem, search: Search): Promise<boolean> {
  const { settings, scheduler, archive } = search
  if (!settings.allowed) return false
  const { enumerateParetoSet } = await import('@majorant/discrete/internal')
  // Half of a time limit is left for a search, in case the points prove too many.
  const { points, isComplete, evaluations } = await enumerateParetoSet(problem, {
    backend: settings.backend,
    maxSeconds: Math.max(0, settings.maxSeconds - scheduler.seconds) / 2,
    maxEvaluations: settings.maxEvaluations - scheduler.evaluations,
    signal: scheduler.signal,
  })
  scheduler.evaluations += evaluations
  const vectors = new Set(
    bestSubset(
      points.map(({ objectives }) => objectives),
      settings.points,
    ),
  )
  const chosen = points.filter(({ objectives }) => vectors.has(objectives))
  // These solves only report on each point, or else improve on what an unfinished enumeration has found.
  search.stageEnd = isComplete ? 1 : 0.05
  await search.solve(chosen.map((point) => ({ ...descentFrom(point, archive.normalization), maxNodes: 0 })))
  return isComplete && chosen.length > 0
}
