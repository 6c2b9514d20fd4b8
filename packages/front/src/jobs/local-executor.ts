import { type Awaitable, type Backend, inspect, type Problem, type ProblemView, type Result } from '@majorant/core'
import { Pacer } from '@majorant/core/internal'
import { correct, isCorrectable } from '../corrector/corrector.js'
import { total } from '../indicators/vectors.js'
import type {
  Evaluation,
  EvaluationJob,
  EvaluationResult,
  Executor,
  Job,
  JobResult,
  SolveJob,
  SolveResult,
} from './job.js'
import { ifFinite, SmallFormulas } from './small-formulas.js'
import { solveAny } from './solve-any.js'

type Signal = { readonly aborted: boolean } | undefined

/** A solve that needs more steps than this is lost, and another start is the better use of the time. */
const MOST_ITERATIONS = 200
const CORRECTED = "Newton's method reached a local solution."

/** What a job is run with. */
interface Context {
  readonly problem: Problem
  readonly backend: Backend
  readonly view: ProblemView
  readonly formulas?: SmallFormulas
  /** Those of the relaxed problem, once a job has needed them. */
  relaxedFormulas?: SmallFormulas
  readonly pacer: Pacer
}

/** Runs jobs on this thread, one at a time. Any other executor ends in a call of this one, wherever its jobs arrive. */
export function localExecutor(problem: Problem, { backend }: { readonly backend: Backend }): Executor {
  let context: Context | undefined
  let queue: Promise<unknown> = Promise.resolve()
  const pacer = new Pacer()
  const contextAt = (x: number[]): Context => ({
    problem,
    backend,
    view: inspect(problem, x),
    formulas: SmallFormulas.of(problem, x),
    pacer,
  })
  const runNow = (job: Job, signal: Signal): Awaitable<JobResult> => {
    context ??= contextAt(job.kind === 'solve' ? job.start : job.points[0])
    if (job.kind === 'solve') return correctOrSolve(context, job, signal)
    return context.formulas ? evaluateFormulas(context.formulas, job, signal) : runEvaluations(context, job, signal)
  }
  return {
    backend: backend.name,
    run(job, signal) {
      const result = queue.then(() =>
        pacer.isDue ? pacer.pause().then(() => runNow(job, signal)) : runNow(job, signal),
      )
      queue = result.catch(() => {})
      return result
    },
  }
}

/** A job of formulas is too short to need a pause, or to be given up halfway. */
function evaluateFormulas(formulas: SmallFormulas, { points }: EvaluationJob, signal: Signal): EvaluationResult {
  const values = signal?.aborted ? [] : points.map((x) => formulas.evaluate(x))
  return { values, evaluations: values.length, warnings: [] }
}

async function runEvaluations({ view, pacer }: Context, job: EvaluationJob, signal: Signal): Promise<EvaluationResult> {
  const values: (Evaluation | null)[] = []
  const warnings: string[] = []
  for (const x of job.points) {
    if (pacer.isDue) await pacer.pause()
    if (signal?.aborted) break
    try {
      const { objectives, maxViolation } = await view.evaluate(new Float64Array(x))
      values.push(ifFinite(plain(objectives), maxViolation))
    } catch (error) {
      warnings[0] ??= usersFault(error).message
      values.push(null)
    }
  }
  return { values, evaluations: values.length, warnings }
}

async function correctOrSolve(context: Context, job: SolveJob, signal: Signal): Promise<SolveResult> {
  if (signal?.aborted) return { status: 'aborted', message: 'Not started.', evaluations: 0, warnings: [] }
  const formulas = job.guess && formulasFor(context, job)
  if (!job.guess || !formulas) return runSolve(context, job, signal)
  const { point, evaluations } = correct(formulas, job, job.guess)
  if (point) return { status: 'converged', message: CORRECTED, point, evaluations, warnings: [] }
  const maxEvaluations = job.maxEvaluations && job.maxEvaluations - evaluations
  const solved = await runSolve(context, { ...job, maxEvaluations }, signal)
  return { ...solved, evaluations: solved.evaluations + evaluations }
}

/** What the corrector would work on, if it may. Whoever chose another backend expects that to do the work. */
function formulasFor(context: Context, { relaxed, start }: SolveJob): SmallFormulas | undefined {
  const { problem, formulas, backend } = context
  if (backend.name !== 'native' || !formulas || !isCorrectable(formulas)) return undefined
  if (relaxed) context.relaxedFormulas ??= SmallFormulas.of(withConvexInequalities(problem), start)
  return relaxed ? context.relaxedFormulas : formulas
}

async function runSolve({ problem, view, backend }: Context, job: SolveJob, signal: Signal): Promise<SolveResult> {
  const { start, tolerance, lookAround, maxEvaluations, maxNodes, options } = job
  const { goals, weights } = options ?? job
  try {
    const result = await solveAny(job.relaxed ? withConvexInequalities(problem) : problem, {
      ...options,
      ...{ backend, start, tolerance, lookAround, maxEvaluations, maxNodes, signal },
      goals: goals?.map((goal, i) => goal * view.signs[i]),
      weights: weights?.map((weight) => weight ?? Infinity),
      maxIterations: !options ? MOST_ITERATIONS : options.maxIterations === null ? Infinity : options.maxIterations,
    })
    return { ...summarise(result, view), ...(options && { result }) }
  } catch (error) {
    const { message, result } = usersFault(error)
    return { status: 'function-error', message, evaluations: result?.evaluations ?? 1, warnings: [message] }
  }
}

function withConvexInequalities(problem: Problem): Problem {
  const kept = Object.entries(problem.constraints ?? []).filter(([, { convex }]) => convex)
  return { ...problem, constraints: Object.fromEntries(kept) }
}

function summarise(result: Result, view: ProblemView): SolveResult {
  const { status, message, conflict, evaluations, warnings, maxViolation, stationarity, objectives } = result
  const summary = { status, message, evaluations, warnings, ...(conflict && { conflict }) }
  const isFeasible = status === 'converged' || (status !== 'infeasible' && maxViolation <= 1e-9)
  if (!isFeasible || status === 'unbounded' || !Number.isFinite(stationarity)) return summary
  const values = Array.isArray(objectives) ? objectives : view.objectiveNames.map((name) => objectives[name])
  const active = result.constraints.filter((constraint) => constraint.active)
  const { alpha, allAlphaZero } = result.multipliers
  const multipliers = {
    objectives: plain(alpha.map((entry) => entry / total(alpha))),
    constraints: plain(active.map(({ multiplier }) => multiplier)),
  }
  const point = {
    x: plain(view.flatten(result.x)),
    objectives: plain(values.map((value, i) => value * view.signs[i])),
    maxViolation,
    stationarity,
    activeConstraints: active.map(({ name }) => name),
    ...(status === 'converged' && !allAlphaZero && total(alpha) > 0 && { multipliers }),
  }
  return { ...summary, point }
}

/** A copy without −0, which JSON would lose. */
function plain(values: ArrayLike<number>): number[] {
  const copy: number[] = []
  for (let i = 0; i < values.length; i++) copy.push(values[i] + 0)
  return copy
}

/** A function that fails at one point costs only that job. Any other error is thrown on. */
function usersFault(error: unknown): Error & { result?: Result } {
  if (error instanceof Error && ['EvaluationError', 'InputError'].includes(error.name)) return error
  throw error
}
