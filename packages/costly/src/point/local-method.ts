import { type Problem, type Result, solve } from '@majorant/core'
import { relaxed } from '@majorant/discrete'
import { type Design, isDesign, type Study } from '../study.js'
import type { LocalOptions } from './preference.js'
import { localSignal } from './recorded-problem.js'

/** What the local method said, and the design that it said it of. */
export interface LocalRun {
  readonly design: Design
  readonly verdict: Result
}

/** Runs the local method from a design, over the continuous variables. Undefined if it ended at no evaluated point. */
export async function solveFrom(
  study: Study,
  problem: Problem,
  from: Design,
  options: LocalOptions,
  mostCalls = Infinity,
): Promise<LocalRun | undefined> {
  const { settings, dispatcher, space, view } = study
  const verdict = await solve(
    { ...relaxed(problem), ...space.continuousAround(from.x) },
    {
      ...options,
      backend: settings.backend,
      start: from.x,
      concurrency: settings.concurrency,
      maxEvaluations: Math.min(dispatcher.left, mostCalls),
      signal: localSignal(study),
    },
  ).catch((error) => {
    // It refuses a start that has no slopes, as when the calls around it fail. A fault in a call stops the dispatcher.
    if (error?.name !== 'InputError' || dispatcher.interruption === 'aborted') throw error
  })
  if (!verdict) return undefined
  const design = await study.callNear(view.flatten(verdict.x))
  return isDesign(design) ? { design, verdict } : undefined
}
