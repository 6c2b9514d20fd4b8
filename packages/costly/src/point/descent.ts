import type { Iterate, NamedPoint, ObjectiveValues, Result } from '@majorant/core'
import { callsOf, constraintReporter, describeStop, findingsOf, noteSmoothing } from '../reporting.js'
import type { Design, Study } from '../study.js'
import type { Call } from '../types.js'
import { type LocalOptions, Preference } from './preference.js'
import { type Refinement, refine } from './refine.js'
import { TrustRegion } from './trust-region.js'

export interface CostlyResult<X = number[] | NamedPoint, O = ObjectiveValues> extends Result<X, O> {
  /** Present when the point was evaluated, but is not known to be stationary. */
  readonly certified?: false
  /** The calls in order, up to 10,000 of them. */
  readonly calls: Call<X, O>[]
}

const DESCENT = {
  /** The models hand over to the local method at this radius, and go on to `finalRadius` if that cannot certify. */
  handoverRadius: 2e-3,
  finalRadius: 1e-6,
  /** In gradients' worth of calls: the models' share before the handover, and the least that is worth handing over. */
  modelShare: 30,
  leastLocalShare: 8,
  /** The most that the models spend at a stretch, whatever the budget. */
  mostShare: 200,
  mostHandovers: 12,
}

const ON_EDGE =
  'The point lies on the edge of a region where calls fail. State that limit as a constraint, for a certified answer in fewer calls.'

/** The search for one point: models, then the local method, and models again if that cannot finish. */
export class Descent {
  private readonly preference: Preference
  private readonly region: TrustRegion
  private readonly steps: Iterate[] = []
  private best: Design
  private verdict?: Result

  constructor(
    private readonly study: Study,
    private readonly start: Design,
    private readonly options: LocalOptions,
    /** Steps that were taken before this search. */
    private readonly earlier = 0,
  ) {
    this.preference = new Preference(study, options)
    this.region = new TrustRegion(study, this.preference)
    this.best = start
  }

  async run(): Promise<void> {
    const { study, region } = this
    const { dispatcher } = study
    const gradient = study.space.size + 1
    await this.takeBest()
    const canRefine = (): boolean => dispatcher.left >= DESCENT.leastLocalShare * gradient
    const share = dispatcher.evaluations + Math.min(DESCENT.modelShare * gradient, dispatcher.left / 2)
    const isDue = (): boolean => region.radius < DESCENT.handoverRadius || dispatcher.evaluations >= share
    // Finite differences cannot follow the edge of a failing region, so there the models keep the search.
    await this.stepUntil(() => canRefine() && isDue() && !region.isAtEdge)
    for (let handovers = 0; handovers < DESCENT.mostHandovers && !this.isOver && !region.isAtEdge; handovers++) {
      const before = this.best
      await this.accept(await refine(study, before, this.localOptions))
      if (this.isDecided) return
      // A point past a step or at another discrete value has not had the local method yet.
      const hasJumps = study.space.grid || study.findings.has('steps')
      if (!hasJumps || !this.preference.improves(before, this.best)) break
    }
    region.radius = Math.max(region.radius, 10 * DESCENT.handoverRadius)
    await this.stepUntil(() => false)
  }

  /** Moves to the best of all designs, unless the point is decided. */
  async takeBest(): Promise<void> {
    if (!this.isDecided) await this.moveTo(this.preference.best(this.best, this.study.designs))
  }

  async accept({ design, verdict }: Refinement): Promise<void> {
    const isTrusted = verdict && ['converged', 'unbounded'].includes(verdict.status)
    await this.moveTo(isTrusted ? design : this.preference.best(this.best, [design]))
    this.verdict = this.best === design ? verdict : undefined
  }

  async result(): Promise<CostlyResult> {
    const { study, best, steps, options } = this
    const { view, dispatcher } = study
    const verdict = this.isDecided ? this.verdict : undefined
    if (!verdict) noteSmoothing(study, this.region.fitter.smoothed)
    const warnings = [...findingsOf(study), ...(verdict?.warnings ?? (this.region.isOnEdge(best) ? [ON_EDGE] : []))]
    return {
      ...(verdict ?? (await this.withoutVerdict())),
      x: view.nameVariables(best.x),
      objectives: view.nameObjectives(best.objectives),
      initialObjectives: view.nameObjectives(this.start.objectives),
      maxViolation: best.maxViolation,
      warnings,
      iterations: this.earlier + steps.length,
      evaluations: dispatcher.evaluations,
      seconds: dispatcher.seconds,
      ...(options.trace && { trace: steps }),
      calls: callsOf(study),
    }
  }

  /** Whether the local method's verdict ends the run. */
  private get isDecided(): boolean {
    return ['converged', 'unbounded', 'infeasible'].includes(this.verdict?.status ?? '')
  }

  private get stepsLeft(): number {
    return (this.options.maxIterations ?? 1000) - this.steps.length
  }

  private get isOver(): boolean {
    return this.study.isOver || this.stepsLeft <= 0
  }

  private get localOptions(): LocalOptions {
    const { onIteration: _, trace: __, ...options } = this.options
    return { ...options, maxIterations: this.stepsLeft }
  }

  private async stepUntil(isDone: () => boolean): Promise<void> {
    const { dispatcher, space } = this.study
    const last = dispatcher.evaluations + DESCENT.mostShare * (space.size + 1)
    while (!this.isOver && !isDone() && this.region.radius >= DESCENT.finalRadius && dispatcher.evaluations < last)
      await this.moveTo(await this.region.step(this.best))
  }

  private async moveTo(design: Design): Promise<void> {
    const { view, dispatcher } = this.study
    if (design === this.best || this.stepsLeft <= 0) return
    const wasFeasible = this.best.isFeasible
    this.best = design
    this.verdict = undefined
    dispatcher.found = design.isFeasible ? 1 : 0
    if (!wasFeasible) return
    const step = {
      iteration: this.earlier + this.steps.length + 1,
      x: view.nameVariables(design.x),
      objectives: view.nameObjectives(design.objectives),
      modelDecrease: 0,
      maxViolation: design.maxViolation,
    }
    this.steps.push(step)
    await this.options.onIteration?.(step)
  }

  private async withoutVerdict() {
    const { study, best } = this
    const found = best.isFeasible ? 'a feasible point that is not certified' : 'no feasible point'
    const atLimit = {
      status: 'iteration-limit' as const,
      message: `Stopped at the limit of ${this.steps.length} steps, with ${found}.`,
    }
    const inequalities = Object.keys(study.composition.problem.constraints ?? [])
    return {
      ...(this.stepsLeft <= 0 && !study.isOver ? atLimit : describeStop(study, found)),
      certified: false as const,
      stationarity: 1,
      optimality: 'none' as const,
      multipliers: { alpha: best.objectives.map(() => 0), beta: inequalities.map(() => 0), allAlphaZero: false },
      constraints: await (await constraintReporter(study))(best),
      feasibilitySteps: 0,
      subproblems: 0,
      qpSolves: 0,
      backend: study.settings.backend.name,
    }
  }
}
