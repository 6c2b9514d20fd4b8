import {
  type Backend,
  type SolveOptions as CoreOptions,
  type Problem as CoreProblem,
  InputError,
  type NamedPoint,
  type ObjectivesOf,
  type ObjectiveValues,
  type Result,
  solve as solveWith,
} from '@majorant/core'
import { hasDiscreteVariables } from '@majorant/core/internal'
import type { Caller, CostlyOptions, CostlyResult } from '@majorant/costly'
import type { DiscreteResult } from '@majorant/discrete'
import type { Executor } from '@majorant/front'
import type { MultistartResult } from '@majorant/multistart'
import { type BackendName, backendOf, backendWith, installedBackends } from './backends.js'
import type { PointOf } from './point.js'
import { type Problem, withConstraintsSplit, withReadingWarnings, withSurrogates } from './problem.js'
import { isCostly, reviewed } from './simulator/route.js'

export interface SolveOptions<X = number[] | NamedPoint, O = ObjectiveValues>
  extends Omit<CoreOptions<X, O>, 'backend'>,
    CostlyOptions {
  /** Default `native`. */
  readonly backend?: Backend | BackendName
  /** With discrete variables: the most continuous problems to solve. Default 10,000 if convex, otherwise 1000. */
  readonly maxNodes?: number
  /** Solves from this many starts, the given one first, and returns the best. The budgets are for them all. */
  readonly starts?: number
  /** Of the other starts, or of a costly run's sample. Default 1. */
  readonly seed?: number
  /** Runs the solves of `starts`, or a costly run's calls, elsewhere, such as on worker threads. The result does not depend on it. */
  readonly executor?: Executor & Partial<Caller>
}

/** A result, with what the method that found it has to add. */
export interface SolveResult<X = number[] | NamedPoint, O = ObjectiveValues>
  extends Result<X, O>,
    Partial<Pick<CostlyResult<X, O>, 'certified' | 'calls'>>,
    Partial<Pick<DiscreteResult, 'nodes' | 'gap'>>,
    Partial<Pick<MultistartResult<X, O>, 'starts' | 'seed' | 'optima'>> {}

export interface CompareOptions<X = number[] | NamedPoint, O = ObjectiveValues>
  extends Omit<SolveOptions<X, O>, 'backend' | 'executor'> {
  /** Default: every installed one. */
  readonly backends?: readonly (Backend | BackendName)[]
}

/** Finds one Pareto-stationary point that is feasible and, from a feasible start, no worse in any objective. */
export async function solve<const P extends Problem>(
  problem: P,
  options: SolveOptions<PointOf<P>, ObjectivesOf<P>> = {},
): Promise<SolveResult<PointOf<P>, ObjectivesOf<P>>> {
  const settled = { ...options, backend: await backendWith(options) } as Settled
  const result = await byFittingMethod(withSurrogates(problem), settled)
  return withReadingWarnings(problem, result) as SolveResult<PointOf<P>, ObjectivesOf<P>>
}

type Settled = SolveOptions & { readonly backend: Backend }

/** Each method but core's own is loaded only when a problem needs it. */
async function byFittingMethod(whole: CoreProblem, settled: Settled): Promise<SolveResult> {
  if (await isCostly(whole, settled)) {
    const { maxNodes: _, starts, executor, ...options } = settled
    return (await import('@majorant/costly')).costlySolve(whole, { ...options, executor: executor as Caller })
  }
  const problem = await withConstraintsSplit(whole, settled.start)
  const { onCall, ...given } = settled
  const { starts, seed, executor, ...options } = given
  if (starts !== undefined) return (await import('@majorant/multistart')).multistart(problem, { ...given, starts })
  if (executor) throw new InputError('An executor shares out several solves. Give starts too, or leave it out.')
  if (hasDiscreteVariables(problem)) return (await import('@majorant/discrete')).solveDiscrete(problem, options)
  const { maxNodes: _, ...continuous } = options
  return reviewed(whole, continuous, await solveWith(problem, continuous))
}

/** Solves one problem from one start on several backends. */
export async function compare<const P extends Problem>(
  problem: P,
  given: CompareOptions<PointOf<P>, ObjectivesOf<P>> = {},
): Promise<SolveResult<PointOf<P>, ObjectivesOf<P>>[]> {
  const { backends, ...options } = given ?? {}
  if ('backend' in options || (backends !== undefined && !Array.isArray(backends)))
    throw new InputError("compare takes a list, such as backends: ['native', 'osqp'].")
  const results: SolveResult<PointOf<P>, ObjectivesOf<P>>[] = []
  for (const backend of toldApart(await (backends ? Promise.all(backends.map(backendOf)) : installedBackends()))) {
    // A first solve loads the engine, which is no part of the time to compare.
    await solve({ objectives: [([x]) => x * x] }, { backend, start: [1], maxIterations: 1 })
    results.push(await solve(problem, { ...options, backend }))
  }
  return results
}

/** Variants of one backend are numbered in the order given: `osqp`, `osqp (2)`. */
function toldApart(backends: readonly Backend[]): Backend[] {
  return backends.map((backend, k) => {
    const earlier = backends.slice(0, k).filter((other) => other?.name === backend?.name).length
    if (earlier === 0 || typeof backend?.solve !== 'function') return backend
    return { ...backend, name: `${backend.name} (${earlier + 1})`, solve: backend.solve.bind(backend) }
  })
}
