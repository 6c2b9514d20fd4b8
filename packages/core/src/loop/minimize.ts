import type { Status } from '../api/result.js'
import { Interruption } from '../evaluation/budget.js'
import { turnsUpAhead } from '../globalization/recession.js'
import type { AcceptedStep, Tools } from '../globalization/tools.js'
import { TrustRegion } from '../globalization/trust-region.js'
import type { Point } from '../models/local-models.js'
import type { Assessment } from '../optimality/termination.js'
import { divergence } from '../optimality/unboundedness.js'
import type { Scalarization } from '../subproblem/scalarization.js'
import type { TrialStep } from '../subproblem/trial-step.js'
import type { Method, StrategyHooks, Suggestion } from './method.js'
import {
  afterAssessment,
  afterRejection,
  afterRetry,
  afterStep,
  initialState,
  isStuck,
  type LoopState,
  type Retry,
} from './state.js'

/** A status, or a reason that a phase turns into one. */
export type Reason = Status | 'reached' | 'singular' | 'drifting' | 'minus-infinity' | 'unfinished'

export interface Outcome {
  readonly reason: Reason
  readonly point: Point
  /** Of the point. There is none if the loop ended straight after a step. */
  readonly assessment?: Assessment
  /** The function that last rose above its model, or that has no finite model. */
  readonly culprit?: number
}

export interface LoopOptions {
  readonly scalarization: Scalarization
  readonly method: Method
  readonly tolerance: number
  readonly lookAround: boolean
  readonly maxIterations: number
  /** Hears of each accepted step, and may end the loop by returning true. */
  onStep?(step: AcceptedStep): Promise<boolean> | boolean
}

/** A step to take, a reason to stop, a fresh chance for the same point, or nothing after a rejection. */
type Turn = AcceptedStep | Reason | Retry | undefined

/** Algorithm 1, from a feasible point. Every point that it moves to is feasible and no worse. */
export function minimize(tools: Tools, start: Point, options: LoopOptions): Promise<Outcome> {
  return new Loop(tools, start, options).run()
}

class Loop {
  private state: LoopState
  private readonly region: TrustRegion
  private readonly strategies: readonly StrategyHooks[]

  constructor(
    private readonly tools: Tools,
    start: Point,
    private readonly options: LoopOptions,
  ) {
    const { scalarization, method, tolerance, lookAround } = options
    this.state = initialState(start)
    this.region = new TrustRegion(tools, scalarization, method.initialRadius)
    this.strategies = method.strategies.map((strategy) => strategy({ region: this.region, tolerance, lookAround }))
  }

  async run(): Promise<Outcome> {
    try {
      for (;;) {
        const turn = await this.iterate()
        if (turn === 'retry' || turn === 'rescaled') this.state = afterRetry(this.state, turn)
        else if (typeof turn === 'string') return this.outcome(turn)
        else if (turn) {
          const reason = await this.take(turn)
          if (reason) return this.outcome(reason)
        }
      }
    } catch (error) {
      if (error instanceof Interruption) return this.outcome(error.limit)
      throw error
    }
  }

  private async iterate(): Promise<Turn> {
    const limit = await this.limitReached()
    const shortcut =
      limit || this.state.rejections > 0 || this.state.idleSteps > 1
        ? undefined
        : await this.ask((hooks) => hooks.beforeStep?.(this.state))
    if (shortcut) return shortcut

    // Step 1: minimise the largest upper model over X_k.
    const local = await this.region.modelsAt(this.state.point)
    if (typeof local === 'number') return this.singular(local)
    const trial = await this.region.propose(local)
    if (!trial)
      return limit ?? (await this.ask((hooks) => hooks.afterFailure?.(this.state, local))) ?? 'backend-failure'

    // Step 2: stop if that gains nothing.
    const assessment = await this.assess(trial)
    if (assessment.isFinal || isStuck(this.state, trial)) {
      this.region.reset()
      const onward = await this.ask((hooks) => hooks.beforeStopping?.(this.state, trial, assessment))
      if (onward) return limit ?? onward
      return assessment.certificate.stationarity <= assessment.threshold ? 'converged' : (limit ?? 'stalled')
    }
    if (limit) return limit

    // Step 3: move, if the true functions agree.
    const verdict = await this.region.test(trial)
    if ('point' in verdict) return verdict
    this.state = afterRejection(this.state, verdict)
    if (verdict.kind === 'minus-infinity') return verdict.kind
    if (verdict.kind === 'too-optimistic' && !verdict.canLearn) return 'invalid-surrogate'
    return this.ask((hooks) => hooks.afterRejection?.(this.state, trial, verdict))
  }

  private async assess(trial: TrialStep): Promise<Assessment> {
    const { definition, scaling } = this.tools
    const { method, tolerance } = this.options
    const { state } = this
    const apply = (): Assessment =>
      method.termination(definition, trial, {
        tolerance,
        first: scaling.first,
        secant: scaling.curvatures.secantAt(state.point.x),
        lastDecrease: state.last?.decrease,
        rejectedResidual: state.rejections > 0 ? state.assessment?.certificate.stationarity : undefined,
        isStuck: isStuck(state, trial),
      })
    this.state = afterAssessment(state, apply())
    if (this.state.assessment?.needsSecant) {
      await scaling.curvatures.measureSecant(trial.local)
      this.state = afterAssessment(state, apply())
    }
    return this.state.assessment as Assessment
  }

  private async take(step: AcceptedStep): Promise<Reason | undefined> {
    const { definition, scaling } = this.tools
    const { onStep, scalarization } = this.options
    this.state = afterStep(this.state, step, scalarization.terms)
    if (await onStep?.(step)) return 'reached'
    const reason = divergence(definition, scaling.first, this.state)
    if (reason !== 'unbounded') return reason
    return scalarization.floor === undefined && !(await turnsUpAhead(this.tools, this.state)) ? reason : undefined
  }

  /** The first suggestion that a strategy makes. */
  private async ask(hook: (hooks: StrategyHooks) => Suggestion): Promise<AcceptedStep | Retry | undefined> {
    for (const hooks of this.strategies) {
      const pending = hook(hooks)
      const suggestion = pending && (await pending)
      if (suggestion) return suggestion
    }
    return undefined
  }

  private async limitReached(): Promise<Status | undefined> {
    const overrun = await this.tools.evaluator.budget.overrun(0)
    return overrun ?? (this.state.iterations >= this.options.maxIterations ? 'iteration-limit' : undefined)
  }

  private singular(culprit: number): Reason {
    this.state = { ...this.state, culprit }
    return 'singular'
  }

  private outcome(reason: Reason): Outcome {
    const { point, assessment, assessedAt, culprit } = this.state
    return { reason, point, assessment: assessedAt === point ? assessment : undefined, culprit }
  }
}
