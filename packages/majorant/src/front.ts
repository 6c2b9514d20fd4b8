import {
  type Backend,
  type Problem as CoreProblem,
  inspect,
  type NamedPoint,
  type ObjectivesOf,
  type ObjectiveValues,
} from '@majorant/core'
import type { Caller, CostlyFront, CostlyOptions } from '@majorant/costly'
import { type Executor, type Front, front as frontWith, type FrontOptions as PackageOptions } from '@majorant/front'
import { type BackendName, backendWith } from './backends.js'
import type { PointOf } from './point.js'
import { type Problem, withConstraintsSplit, withReadingWarnings, withSurrogates } from './problem.js'
import { isCostly } from './simulator/route.js'

export interface FrontOptions<X = number[] | NamedPoint, O = ObjectiveValues>
  extends Omit<PackageOptions<X, O>, 'backend' | 'executor'>,
    CostlyOptions {
  /** Default `native`. */
  readonly backend?: Backend | BackendName
  /** Runs the jobs, or a costly run's calls, elsewhere, such as on worker threads. The result does not depend on it. */
  readonly executor?: Executor & Partial<Caller>
}

/** A front, with its calls if it came of a costly run. */
export interface FrontResult<X = number[] | NamedPoint, O = ObjectiveValues>
  extends Front<X, O>,
    Partial<Pick<CostlyFront<X, O>, 'calls'>> {
  /** The problem's name and its variables' bounds, which a report of the saved front shows. JSON has null for no bound. */
  readonly name?: string
  readonly bounds?: { readonly lower: X; readonly upper: X }
}

/** Finds at most `points` feasible, mutually nondominated local solutions, placed for the most hypervolume. */
export async function front<const P extends Problem>(
  problem: P,
  options: FrontOptions<PointOf<P>, ObjectivesOf<P>> = {},
): Promise<FrontResult<PointOf<P>, ObjectivesOf<P>>> {
  const backend = await backendWith(options)
  const settled = { ...options, backend } as Settled
  const modelled = withSurrogates(problem)
  const result = await byFittingMethod(modelled, settled)
  const { lower, upper, nameVariables } = inspect(modelled, result.points[0]?.x ?? settled.start)
  const bounds = { lower: nameVariables(lower), upper: nameVariables(upper) }
  return {
    ...withReadingWarnings(problem, result),
    ...(problem.name && { name: problem.name }),
    bounds,
  } as FrontResult<PointOf<P>, ObjectivesOf<P>>
}

type Settled = FrontOptions & { readonly backend: Backend }

async function byFittingMethod(problem: CoreProblem, settled: Settled): Promise<FrontResult> {
  if (await isCostly(problem, settled))
    return (await import('@majorant/costly')).costlyFront(problem, { ...settled, executor: settled.executor as Caller })
  const { onCall, concurrency, ...options } = settled
  return frontWith(await withConstraintsSplit(problem, options.start), options)
}
