import { type ObjectivesOf, type PointOf, type Problem, type Result, type SolveOptions, solve } from '@majorant/core'
import { withoutCalls } from '../problem/black-boxes.js'
import { callsOf, describeStop, findingsOf } from '../reporting.js'
import { callFirstSample } from '../sampling.js'
import { dryRun, readSettings } from '../settings.js'
import { isDesign, Study } from '../study.js'
import type { Caller, CostlyOptions } from '../types.js'
import { type CostlyResult, Descent } from './descent.js'
import type { LocalOptions } from './preference.js'
import { crossCheck } from './refine.js'

export interface CostlySolveOptions<X, O> extends SolveOptions<X, O>, CostlyOptions {
  /** Default 1. */
  readonly seed?: number
  /** Makes the calls elsewhere. */
  readonly executor?: Caller
}

/**
 * One point in few calls of functions without derivatives. From a feasible start it is feasible, and without goals no
 * worse in any objective. With calls to spare, the local method goes on to certify it.
 */
export async function costlySolve<P extends Problem>(
  problem: P,
  options: CostlySolveOptions<PointOf<P>, ObjectivesOf<P>>,
): Promise<CostlyResult<PointOf<P>, ObjectivesOf<P>>> {
  const { settings, others } = readSettings(options as CostlySolveOptions<unknown, unknown>)
  // The local method checks its own options, in a run that ends at once.
  const empty = await solve(withoutCalls(problem), dryRun(others) as SolveOptions)
  const result = await Study.run(problem, settings, options.start, async (study): Promise<CostlyResult> => {
    const verdict = await callFirstSample(study, [study.view.start])
    const [first] = study.designs
    if (!first) return withoutPoint(study, empty, verdict)
    const descent = new Descent(study, first, localOptions(others as SolveOptions))
    await descent.run()
    await study.settle()
    await descent.takeBest()
    return descent.result()
  })
  return result as CostlyResult<PointOf<P>, ObjectivesOf<P>>
}

/**
 * A second look at what the local method found by finite differences. If the functions have kinks, steps or noise there,
 * the models carry on from its point. Otherwise it is the same result, for a few more calls.
 */
export async function reviewSolve<R extends Result>(problem: Problem, options: SolveOptions, result: R): Promise<R> {
  const { settings } = readSettings({
    ...options,
    maxSeconds: Math.max(0, (options.maxSeconds ?? Infinity) - result.seconds),
  })
  return Study.run(problem, settings, options.start, async (study) => {
    const { dispatcher, findings } = study
    const totals = () => ({
      evaluations: result.evaluations + dispatcher.evaluations,
      seconds: result.seconds + dispatcher.seconds,
    })
    const design = await study.callNear(study.view.flatten(result.x))
    if (!isDesign(design)) return { ...result, ...totals() }
    const local = localOptions(options)
    const checked = await crossCheck(study, { design, verdict: result }, local)
    const seen = [...findings].filter(([kind]) => kind !== 'rounding').map(([, sentence]) => sentence)
    if (checked.verdict || seen.length === 0) return { ...result, ...totals(), warnings: [...result.warnings, ...seen] }

    const descent = new Descent(study, design, local, result.iterations)
    await descent.accept(checked)
    await callFirstSample(study, [checked.design.x])
    await descent.run()
    const { calls: _, trace = [], ...better } = await descent.result()
    const { initialObjectives, feasibilitySteps } = result
    const steps = result.trace && { trace: [...result.trace, ...trace] }
    return { ...better, ...totals(), initialObjectives, feasibilitySteps, ...steps } as Result as R
  })
}

function localOptions(options: SolveOptions): LocalOptions {
  const { backend, start, signal, maxSeconds, maxEvaluations, ...local } = options
  return local
}

/** For a run that made no call: its budget was 0, or no point meets the exact constraints, as `verdict` then says. */
function withoutPoint(study: Study, empty: Result, verdict?: Result): CostlyResult {
  const { view } = study
  const unknown = view.nameObjectives(view.signs.map(() => Number.NaN))
  const { status, message } = verdict?.status === 'infeasible' ? verdict : describeStop(study, 'no point evaluated')
  return {
    ...empty,
    status,
    message,
    ...(verdict && {
      x: view.nameVariables(Float64Array.from(verdict.x as number[])),
      maxViolation: verdict.maxViolation,
    }),
    ...(verdict?.conflict && { conflict: verdict.conflict }),
    objectives: unknown,
    initialObjectives: unknown,
    constraints: verdict?.constraints ?? [],
    stationarity: 1,
    optimality: 'none',
    certified: false,
    warnings: findingsOf(study),
    evaluations: study.dispatcher.evaluations,
    seconds: study.dispatcher.seconds,
    calls: callsOf(study),
  }
}
