import { InputError, inspect, type ObjectivesOf, type PointOf, type Problem, type Result } from '@majorant/core'
import { describeLimit, describeValue } from '@majorant/core/internal'
import { seededRandom } from '@majorant/core/plugin'
import { allowedValues } from '@majorant/discrete'
import { checkSolveOptions, inObjectiveOrder, Merit } from '@majorant/discrete/internal'
import { localExecutor } from '@majorant/front'
import { type Design, Scheduler, type SolveRequest, type SolveResult, Space, solveAny } from '@majorant/front/internal'
import { bestRun, distinctOptima } from './optima.js'
import { spreadStarts } from './sampling.js'
import type { MultistartOptions, MultistartResult } from './types.js'

const MOST_STARTS = 100_000

/** The starts that wait for the others' results. Good basins lie near each other more often than not. */
const SECOND_WAVE = {
  share: 0.5,
  /** In turn, the share of each range around the best point that a start is drawn from. */
  windows: [1, 0.4, 1, 0.15],
  /** Points evaluated for each start, with no more than this share of a budget. */
  tournament: 10,
  budgetShare: 0.1,
}

/** Solves from the given start and from others spread over the box, and returns the best. */
export async function multistart<P extends Problem>(
  problem: P,
  options: MultistartOptions<PointOf<P>, ObjectivesOf<P>>,
): Promise<MultistartResult<PointOf<P>, ObjectivesOf<P>>> {
  const given = (options ?? {}) as MultistartOptions
  await checkOptions(problem, given)
  return (await new Multistart(problem, given).run()) as MultistartResult<PointOf<P>, ObjectivesOf<P>>
}

async function checkOptions(problem: Problem, options: MultistartOptions): Promise<void> {
  const { starts, seed = 1, executor, ...solveOptions } = options
  const check = (key: keyof MultistartOptions, isValid: boolean, wanted: string): void => {
    if (!isValid) throw new InputError(`The option ${key} must be ${wanted}, but is ${describeValue(options[key])}.`)
  }
  check(
    'starts',
    Number.isInteger(starts) && starts >= 1 && starts <= MOST_STARTS,
    `a whole number from 1 to ${MOST_STARTS}`,
  )
  check('seed', Number.isSafeInteger(seed), 'a whole number')
  check('executor', executor === undefined || typeof executor?.run === 'function', 'an object with a run method')
  inspect(problem, options.start)
  await checkSolveOptions(problem, solveOptions)
}

class Multistart {
  private readonly view
  private readonly allowed
  private readonly space: Space
  private readonly scheduler: Scheduler
  private readonly runs: SolveResult[] = []
  private best?: SolveResult
  private merit: Merit
  private hasPoint = false

  constructor(
    private readonly problem: Problem,
    private readonly options: MultistartOptions,
  ) {
    const { backend, seed = 1, tolerance = 1e-6, maxSeconds = Infinity, maxEvaluations = Infinity, signal } = options
    const executor = options.executor ?? localExecutor(problem, { backend })
    this.view = inspect(problem, options.start)
    this.allowed = allowedValues(problem)
    this.space = new Space(this.view, seededRandom(seed), this.allowed)
    this.merit = this.meritAgainst(this.view.signs.map(() => 0))
    // One evaluation is kept back for `solveHere`.
    const budget = { maxSeconds, maxEvaluations: Math.max(0, maxEvaluations - 1), signal }
    this.scheduler = new Scheduler({ executor, tolerance, ...budget })
  }

  async run(): Promise<MultistartResult> {
    const { view, space, options } = this
    const later = Math.floor(SECOND_WAVE.share * options.starts)
    const spread = spreadStarts(space, view, view.start, options.starts - later - 1)
    await this.solveFrom([space.clip(Array.from(view.start)), ...spread])
    if (this.best?.status !== 'unbounded') await this.solveFrom(await this.promisingStarts(later))
    return this.present(this.best?.result ?? (await this.solveHere(this.best?.point?.x ?? view.start)))
  }

  /** Starts around the best point so far, each the best of a few that are evaluated first. */
  private async promisingStarts(count: number): Promise<number[][]> {
    const { view, space, scheduler, merit } = this
    const size = Math.min(SECOND_WAVE.tournament, Math.floor(scheduler.affordable(SECOND_WAVE.budgetShare) / count))
    const centre = this.best?.point?.x ?? view.start
    const groups = Array.from({ length: count }, (_, k) =>
      spreadStarts(space, view, centre, Math.max(1, size), SECOND_WAVE.windows[k % SECOND_WAVE.windows.length]),
    )
    if (size < 2) return groups.map(([x]) => x)
    const designs = await scheduler.evaluate(groups.flat())
    const order = (a: Design, b: Design): number =>
      a.maxViolation - b.maxViolation || merit.of(a.objectives) - merit.of(b.objectives)
    return groups.map((group, k) => {
      const finite = designs.slice(k * size, (k + 1) * size).filter((design) => design !== undefined)
      return finite.sort(order)[0]?.x ?? group[0]
    })
  }

  /** With several objectives and no goals, another start wins only by beating the first feasible answer in them all. */
  private meritAgainst(objectives: number[]): Merit {
    return new Merit(this.view, this.options, { objectives, isFeasible: true })
  }

  private record(run: SolveResult): void {
    if (run.point && !this.hasPoint) this.merit = this.meritAgainst(run.point.objectives)
    this.hasPoint ||= run.point !== undefined
    this.runs.push(run)
    this.best = bestRun(this.best ? [this.best, run] : [run], this.merit)
  }

  private async solveFrom(starts: number[][]): Promise<void> {
    for await (const run of this.scheduler.solve(starts.map((start) => this.requestFrom(start)))) {
      if (run.evaluations > 0 || run.status !== 'aborted') this.record(run)
      if (!this.options.onIteration || this.best !== run) continue
      for (const iterate of run.result?.trace ?? []) await this.options.onIteration(iterate)
    }
  }

  private requestFrom(start: number[]): SolveRequest {
    const { objectiveNames, signs } = this.view
    const {
      plain,
      maxIterations,
      concurrency,
      trace,
      onIteration,
      maxNodes,
      lookAround = true,
      ...given
    } = this.options
    const goals = given.goals && inObjectiveOrder(given.goals, objectiveNames).map((goal, i) => goal * signs[i])
    const leeway = given.leeway ?? given.weights
    const weights = leeway && inObjectiveOrder(leeway, objectiveNames).map(finiteOrNull)
    return {
      start,
      lookAround,
      maxNodes: maxNodes && Math.min(maxNodes, Number.MAX_SAFE_INTEGER),
      isEssential: true,
      goals: goals ?? signs.map(() => 0),
      weights: weights ?? signs.map((_, i) => Math.abs(goals?.[i] ?? 0) || 1),
      options: {
        goals,
        weights,
        plain,
        concurrency: concurrency && Math.min(concurrency, Number.MAX_SAFE_INTEGER),
        maxIterations: maxIterations && finiteOrNull(maxIterations),
        trace: trace || !!onIteration,
      },
    }
  }

  /** For an executor that returns no whole result. Where every start threw, this lets the exception through. */
  private async solveHere(start: ArrayLike<number>): Promise<Result> {
    const { starts, seed, executor, maxEvaluations = Infinity, ...options } = this.options
    const { scheduler } = this
    const left = Math.max(0, maxEvaluations - scheduler.evaluations)
    const result = await solveAny(this.problem, { ...options, start, maxEvaluations: left, signal: scheduler.signal })
    scheduler.evaluations += result.evaluations
    return result
  }

  private present({ trace, ...best }: Result): MultistartResult {
    const { view, options, scheduler, runs } = this
    const optima = distinctOptima(runs, this.merit, view, this.allowed?.indices ?? [])
    const limit =
      best.status === 'unbounded'
        ? undefined
        : (scheduler.interruption ?? runs.map(({ status }) => status).find((status) => status === 'evaluation-limit'))
    const failure = runs.find(({ status }) => status === 'function-error')
    const count = limit ? `${runs.length} of ${options.starts}` : runs.length
    const summary = `${limit ? `${describeLimit(limit, options)}. ` : ''}The best of ${count} ${options.starts === 1 ? 'start' : 'starts'}${describeOptima(optima)}.`
    return {
      ...best,
      ...(limit && { status: limit, optimality: 'none' }),
      message: limit && best.status !== 'converged' ? summary : `${summary} ${best.message}`,
      initialObjectives: runs[0]?.result?.initialObjectives ?? best.initialObjectives,
      warnings: [...best.warnings, ...(failure ? [`Some starts were lost. ${failure.message}`] : [])],
      evaluations: scheduler.evaluations,
      seconds: scheduler.seconds,
      starts: runs.length,
      seed: options.seed ?? 1,
      optima: optima.map(({ point, count }) => ({
        x: view.nameVariables(Float64Array.from(point.x)),
        objectives: view.nameObjectives(point.objectives),
        count,
      })),
      ...(options.trace && { trace }),
    }
  }
}

function describeOptima(optima: readonly { count: number }[]): string {
  if (optima.length === 0) return ', of which none converged'
  const converged = optima.reduce((sum, { count }) => sum + count, 0)
  const where =
    optima.length === 1 ? 'one local optimum' : `${optima.length} local optima, ${optima[0].count} to the best`
  return `, of which ${converged} converged to ${where}`
}

/** JSON has no infinity. */
function finiteOrNull(value: number): number | null {
  return value < Infinity ? value : null
}
