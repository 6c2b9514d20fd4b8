import {
  type Iterate,
  inspect,
  type Problem,
  type ProblemView,
  type Result,
  type SolveOptions,
  solve,
} from '@majorant/core'
import { Budget } from './budget.js'
import { type Box, Grid } from './grid.js'
import { Merit } from './merit.js'
import { Presolve, type Region } from './presolve.js'
import { isRelaxable, relaxed } from './relaxed.js'

/** A point with its objectives, as minimised. Where a function failed, the violation is infinite. */
export interface Candidate {
  readonly x: number[]
  readonly objectives: number[]
  /** Of the constraints and of hard goals. It is 0 at a feasible point. */
  readonly violation: number
  /** The continuous solve that ended here, if one did. */
  readonly result?: Result
  /** For a costly point that was only evaluated: what can be reported of it without another call. */
  readonly snapshot?: Result
}

export const FEASIBILITY = {
  /** A solve that stops early has a feasible point if it is this close. */
  certain: 1e-9,
  /** Up to this, a violation may be round-off, and the continuous method, which knows each function's scale, decides. */
  doubtful: 1e-6,
  /** An infeasible point must be this much nearer to count as better. */
  progress: 1e-6,
}

/** What every part of the search shares: the problem, the budget, and the best allowed point so far. */
export class Search {
  /** With every variable continuous. */
  readonly problem: Problem
  readonly view: ProblemView
  readonly grid: Grid
  readonly presolve: Presolve
  readonly budget: Budget
  readonly isRelaxable: boolean
  merit!: Merit
  start!: Candidate
  /** The best allowed point so far. Until one is feasible, it is the least infeasible. */
  incumbent!: Candidate
  /** Each feasible incumbent but a feasible start. */
  readonly improvements: Iterate[] = []
  readonly counts = { subproblems: 0, qpSolves: 0, feasibilitySteps: 0 }
  /** The first exception from a function. It costs only its own point. */
  fault?: Error
  /** By assignment of the discrete entries: the solve for the continuous ones. */
  private readonly solved = new Map<string, Candidate>()

  constructor(
    readonly original: Problem,
    readonly options: SolveOptions,
  ) {
    this.view = inspect(original, options.start)
    this.problem = relaxed(original)
    this.grid = new Grid(original, this.view)
    this.presolve = new Presolve(original.linear ?? [], this.grid)
    this.budget = new Budget(options)
    this.isRelaxable = isRelaxable(original)
  }

  get isFeasible(): boolean {
    return this.incumbent.violation === 0
  }

  /** Evaluates the allowed point nearest the start, which fixes what counts as better. */
  async begin(): Promise<void> {
    this.start = await this.call(this.grid.nearest(this.view.start))
    const { objectives, violation } = this.start
    this.merit = new Merit(this.view, this.options, { objectives, isFeasible: violation <= FEASIBILITY.certain })
    this.incumbent = this.withGoals(this.start)
  }

  /** Deb's rule: feasible beats infeasible, and then the smaller violation or the better merit wins. */
  beats(a: Candidate, b: Candidate): boolean {
    if (a.violation === 0 && b.violation === 0) return this.merit.prefers(a.objectives, b.objectives)
    return a.violation < (1 - FEASIBILITY.progress) * b.violation
  }

  /** Whether a feasible point with these objectives would beat the incumbent. */
  couldImprove(objectives: ArrayLike<number>): boolean {
    return !this.isFeasible || this.merit.prefers(objectives, this.incumbent.objectives)
  }

  /** Makes an allowed point the incumbent if it is better, and says whether it was. */
  async offer(candidate: Candidate): Promise<boolean> {
    const { incumbent, merit, view } = this
    const isBetter = this.beats(candidate, incumbent)
    const isUnbounded = candidate.result?.status === 'unbounded'
    if (!isBetter && !isUnbounded) return false
    this.incumbent = candidate
    if (candidate.violation > 0) return true
    const iterate = {
      iteration: this.improvements.length + 1,
      x: view.nameVariables(Float64Array.from(candidate.x)),
      objectives: view.nameObjectives(candidate.objectives),
      modelDecrease:
        incumbent.violation > 0 ? 0 : Math.min(0, merit.of(candidate.objectives) - merit.of(incumbent.objectives)),
      maxViolation: candidate.result?.maxViolation ?? 0,
    }
    this.improvements.push(iterate)
    await this.options.onIteration?.(iterate)
    return true
  }

  /** The functions at a point, as it stands. */
  async evaluate(x: number[]): Promise<Candidate> {
    return this.withGoals(await this.call(x))
  }

  /** The functions at an allowed point, with any doubt about its feasibility settled if its objectives are wanted. */
  async assess(x: number[], isWanted = (objectives: number[]) => this.couldImprove(objectives)): Promise<Candidate> {
    const candidate = await this.evaluate(x)
    const isDoubtful = candidate.violation > 0 && candidate.violation <= FEASIBILITY.doubtful
    return isDoubtful && isWanted(candidate.objectives) ? this.solveFixed(x) : candidate
  }

  /** Solves for the continuous entries, with the discrete ones held where x has them. */
  async solveFixed(x: number[], { again = false } = {}): Promise<Candidate> {
    const key = this.grid.keyOf(x)
    const known = this.solved.get(key)
    if (known && !again) return known
    const box = this.grid.fixedAt(x)
    const region = this.presolve.propagate(box)
    // Where calls are costly the whole problem is solved, so that the result can be reported as it is.
    const candidate = region ? await this.solveIn(this.isRelaxable ? region : box, x) : this.failed(x)
    this.solved.set(key, candidate)
    return candidate
  }

  /**
   * A continuous solve within a box, or within a region and under its linear constraints alone. One that fails would
   * cost the tree its proof, so it is made once more from the problem's own start.
   */
  async solveIn(region: Box | Region, start: readonly number[]): Promise<Candidate> {
    const warm = await this.solveOnce(region, start)
    const hasFailed = warm.result?.status === 'stalled' || warm.result?.status === 'backend-failure'
    if (!hasFailed || !this.isRelaxable) return warm
    const cold = await this.solveOnce(region, Array.from(this.view.start))
    return cold.result?.status === 'converged' && !this.beats(warm, cold) ? cold : warm
  }

  private async solveOnce(region: Box | Region, start: readonly number[]): Promise<Candidate> {
    const x = start.map((value, j) => Math.min(Math.max(value, region.lower[j]), region.upper[j]))
    if (!(await this.budget.allows())) return this.failed(x)
    const { backend, plain, lookAround, tolerance, maxIterations, concurrency } = this.options
    const settings = { backend, plain, lookAround, tolerance, maxIterations, concurrency, ...this.merit.preferences }
    try {
      return this.read(await solve({ ...this.problem, ...region }, { ...settings, ...this.budget.remaining, start: x }))
    } catch (error) {
      const { result } = this.noteFault(error)
      if (result) return this.read(result)
      this.budget.evaluations++
      return this.failed(x)
    }
  }

  private read(result: Result): Candidate {
    const { view, counts } = this
    const { status, maxViolation } = result
    this.budget.charge(result)
    for (const key of ['subproblems', 'qpSolves', 'feasibilitySteps'] as const) counts[key] += result[key]
    const objectives = this.objectivesOf(result)
    const x = Array.from(view.flatten(result.x))
    const violation = Math.max(maxViolation, this.merit.violation(objectives))
    if (Number.isNaN(violation + this.merit.of(objectives))) return this.failed(x)
    const isFeasible = status === 'converged' || (status !== 'infeasible' && violation <= FEASIBILITY.certain)
    return { x, objectives, violation: isFeasible ? 0 : violation || Number.MIN_VALUE, result }
  }

  private async call(x: number[]): Promise<Candidate> {
    const { lower, upper } = this.view
    const isInside = x.every((value, j) => value >= lower[j] && value <= upper[j])
    if (!isInside || !(await this.budget.allows())) return this.failed(x)
    this.budget.evaluations++
    try {
      if (!this.isRelaxable) return await this.callWithinLimits(x)
      const { objectives, maxViolation } = await this.view.evaluate(Float64Array.from(x))
      const isFinitePoint = objectives.every(Number.isFinite) && Number.isFinite(maxViolation)
      return isFinitePoint ? { x, objectives: Array.from(objectives), violation: maxViolation } : this.failed(x)
    } catch (error) {
      this.noteFault(error)
      return this.failed(x)
    }
  }

  /** A solve that can move nothing makes one call, and stops waiting for it at a limit. */
  private async callWithinLimits(x: number[]): Promise<Candidate> {
    const limits = { ...this.budget.remaining, maxEvaluations: 1 }
    const snapshot = await solve(
      { ...this.problem, lower: x, upper: x },
      { backend: this.options.backend, start: x, ...limits },
    )
    const objectives = this.objectivesOf(snapshot)
    const isCutOff = snapshot.status === 'aborted' || snapshot.status === 'time-limit'
    if (isCutOff) this.budget.charge({ evaluations: 0, status: snapshot.status })
    if (!objectives.every(Number.isFinite) || Number.isNaN(snapshot.maxViolation))
      return { ...this.failed(x), snapshot }
    return { x, objectives, violation: snapshot.status === 'converged' ? 0 : snapshot.maxViolation, snapshot }
  }

  private objectivesOf({ objectives }: Result): number[] {
    const { objectiveNames, signs } = this.view
    return objectiveNames.map((name, i) => signs[i] * (Array.isArray(objectives) ? objectives[i] : objectives[name]))
  }

  private withGoals(candidate: Candidate): Candidate {
    if (candidate.violation === Infinity) return candidate
    return { ...candidate, violation: Math.max(candidate.violation, this.merit.violation(candidate.objectives)) }
  }

  private failed(x: number[]): Candidate {
    return { x, objectives: this.view.signs.map(() => Infinity), violation: Infinity }
  }

  private noteFault(error: unknown): Error & { result?: Result } {
    // Compared by name, since a user's module may hold its own copy of this library.
    if (!(error instanceof Error && ['EvaluationError', 'InputError'].includes(error.name))) throw error
    // Where a function is not finite, a solve refuses its start. Such a point is merely infeasible.
    if (error.name === 'EvaluationError' || !/ is (NaN|-?Infinity) at the start/.test(error.message))
      this.fault ??= error
    return error
  }
}
