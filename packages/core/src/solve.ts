import { EvaluationError, InputError } from './api/errors.js'
import type { SolveOptions } from './api/options.js'
import type { Problem } from './api/problem.js'
import type { ObjectivesOf, PointOf, Result } from './api/result.js'
import { define } from './problem/definition.js'
import { outerLoopOf } from './problem/outer-loop.js'
import { readSettings } from './problem/settings.js'
import { Journal } from './report/journal.js'
import type { Point } from './run/evaluator.js'
import { type Run, startRun } from './run/run.js'
import { lookAhead, overTheWall } from './stages/acceleration.js'
import { descend, type Method } from './stages/descend.js'
import { escapeTrap } from './stages/escape.js'
import { exactStep } from './stages/exact-step.js'
import { FeasibilitySearch } from './stages/feasibility.js'
import { finiteStart, takeBearings } from './stages/first-point.js'
import type { Outcome } from './stages/progress.js'
import { fallsAlongRay } from './stages/ray.js'
import { rescale } from './stages/rescaling.js'
import { secondStage } from './stages/second-stage.js'
import { certifiedRule, publishedRule } from './stages/stopping.js'
import { pastDegeneracy, whenCrawling } from './stages/tangent-step.js'
import { feasibleSet, preferredAim } from './step/aim.js'

/** Algorithm 1 as published. */
const plainMethod = (): Method => ({ stoppingRule: publishedRule, shortcut: exactStep })

const defaultMethod = (): Method => ({
  stoppingRule: certifiedRule,
  shortcut: whenCrawling(lookAhead()),
  salvage: overTheWall(),
  rescale,
  onward: [pastDegeneracy, secondStage, escapeTrap],
})

/** Finds one Pareto-stationary point that is feasible and, from a feasible start, no worse in any objective. */
export async function solve<P extends Problem>(
  problem: P,
  options: SolveOptions<PointOf<P>, ObjectivesOf<P>>,
): Promise<Result<PointOf<P>, ObjectivesOf<P>>> {
  const outerLoop = outerLoopOf(problem)
  if (outerLoop) return outerLoop(problem, options as SolveOptions) as Promise<Result<PointOf<P>, ObjectivesOf<P>>>
  const definition = define(problem, options?.start)
  const discrete = definition.layout.firstDiscrete
  if (discrete) {
    throw new InputError(
      `${discrete.name} takes only certain values, and this solve is continuous. Use solve from majorant or @majorant/discrete.`,
    )
  }
  const run = startRun(definition, readSettings((options ?? {}) as SolveOptions, definition))
  const start = await finiteStart(run)
  const search = new FeasibilitySearch(run)
  const journal = new Journal(run, start, search)
  try {
    return (await journal.result(await improve(run, start, search, journal))) as Result<PointOf<P>, ObjectivesOf<P>>
  } catch (error) {
    if (error instanceof EvaluationError) error.result = journal.interruptedBy(error)
    throw error
  }
}

async function improve(run: Run, start: Point, search: FeasibilitySearch, journal: Journal): Promise<Outcome> {
  await takeBearings(run, start)
  const feasible = await search.find(feasibleSet(run), start, true)
  if (feasible.reason !== 'reached') return feasible
  journal.best = feasible.point

  const aim = preferredAim(run, feasible.point)
  const hasHardGoals = aim.limits[0]?.index < run.definition.objectiveCount
  const ready = hasHardGoals ? await search.find(aim, feasible.point, false) : feasible
  if (ready.reason !== 'reached') return ready

  if (ready.point !== start) run.scales.follow(ready.point.x)
  const { plain, maxIterations } = run.settings
  const method = plain ? plainMethod() : defaultMethod()
  const outcome = await descend(run, ready.point, { aim, method, maxIterations, onMove: (move) => journal.note(move) })
  const isLost = ['stalled', 'backend-failure', 'iteration-limit'].includes(outcome.reason)
  return isLost && (await fallsAlongRay(run, aim, ready.point, outcome.point))
    ? { ...outcome, reason: 'unbounded' }
    : outcome
}
