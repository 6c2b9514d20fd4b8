import { type Awaitable, after, isPending } from '../api/awaitable.js'
import type { Status } from '../api/result.js'
import { Interruption } from '../evaluation/budget.js'
import { turnsUpAhead } from '../globalization/recession.js'
import type { AcceptedStep, Tools } from '../globalization/tools.js'
import { TrustRegion } from '../globalization/trust-region.js'
import type { Point } from '../models/local-models.js'
import type { Assessment, Evidence } from '../optimality/termination.js'
import { divergence } from '../optimality/unboundedness.js'
import type { Scalarization } from '../subproblem/scalarization.js'
import type { TrialStep } from '../subproblem/trial-step.js'
import type { Method, StrategyHooks, Suggestion } from './method.js'
import { Progress, type Retry } from './state.js'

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
  private readonly state: Progress
  private readonly region: TrustRegion
  private readonly strategies: readonly StrategyHooks[]

  constructor(
    private readonly tools: Tools,
    start: Point,
    private readonly options: LoopOptions,
  ) {
    const { scalarization, method, tolerance, lookAround } = options
    this.state = new Progress(start)
    this.region = new TrustRegion(tools, scalarization, method.initialRadius)
    this.strategies = method.strategies.map((strategy) => strategy({ region: this.region, tolerance, lookAround }))
  }

  async run(): Promise<Outcome> {
    try {
      for (;;) {
        const turn = await this.iterate()
        if (turn === 'retry' || turn === 'rescaled') this.state.noteRetry(turn)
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
    const { state, region } = this
    const limit = (await this.tools.evaluator.budget.overrun(0)) ?? this.iterationLimit()
    const mayCut = !limit && state.rejections === 0 && state.idleSteps <= 1
    const shortcut = mayCut && (await this.ask((hooks) => hooks.beforeStep?.(state)))
    if (shortcut) return shortcut

    // Step 1: minimise the largest upper model over X_k.
    const local = await region.modelsAt(state.point)
    if (typeof local === 'number') return this.singular(local)
    const trial = await region.propose(local)
    if (!trial) return limit ?? (await this.ask((hooks) => hooks.afterFailure?.(state, local))) ?? 'backend-failure'

    // Step 2: stop if that gains nothing.
    const assessment = await this.assess(trial)
    if (assessment.isFinal || state.isStuck(trial)) {
      region.reset()
      const onward = await this.ask((hooks) => hooks.beforeStopping?.(state, trial, assessment))
      if (onward) return limit ?? onward
      return assessment.certificate.stationarity <= assessment.threshold ? 'converged' : (limit ?? 'stalled')
    }
    if (limit) return limit

    // Step 3: move, if the true functions agree.
    const verdict = await region.test(trial)
    if ('point' in verdict) return verdict
    state.noteRejection(verdict)
    if (verdict.kind === 'minus-infinity') return verdict.kind
    if (verdict.kind === 'too-optimistic' && !verdict.canLearn) return 'invalid-surrogate'
    return this.ask((hooks) => hooks.afterRejection?.(state, trial, verdict))
  }

  private assess(trial: TrialStep): Awaitable<Assessment> {
    const { definition, scaling } = this.tools
    const { method, tolerance } = this.options
    const { state } = this
    const evidence: Evidence = {
      tolerance,
      first: scaling.first,
      secant: scaling.curvatures.secantAt(state.point.x),
      lastDecrease: state.last?.decrease,
      rejectedResidual: state.rejections > 0 ? state.assessment?.certificate.stationarity : undefined,
      isStuck: state.isStuck(trial),
    }
    const assessment = method.termination(definition, trial, evidence)
    return assessment.needsSecant
      ? this.assessWithSecant(trial, evidence, assessment)
      : state.noteAssessment(assessment)
  }

  /** The assessment without it stands if a limit forbids the measurement. */
  private async assessWithSecant(trial: TrialStep, evidence: Evidence, without: Assessment): Promise<Assessment> {
    const { definition, scaling } = this.tools
    await scaling.curvatures.measureSecant(trial.local).catch((error) => {
      this.state.noteAssessment(without)
      throw error
    })
    const secant = scaling.curvatures.secantAt(this.state.point.x)
    return this.state.noteAssessment(this.options.method.termination(definition, trial, { ...evidence, secant }))
  }

  private take(step: AcceptedStep): Awaitable<Reason | undefined> {
    const { tools, state } = this
    const { onStep, scalarization } = this.options
    state.noteStep(step, scalarization.terms)
    return after(onStep?.(step), (hasReached): Awaitable<Reason | undefined> => {
      const reason = hasReached ? 'reached' : divergence(tools.definition, tools.scaling.first, state)
      if (reason !== 'unbounded') return reason
      if (scalarization.floor !== undefined) return undefined
      return turnsUpAhead(tools, state).then((turnsUp) => (turnsUp ? undefined : reason))
    })
  }

  /** The first suggestion that a strategy makes, from the `first` on. */
  private ask(hook: (hooks: StrategyHooks) => Suggestion, first = 0): Suggestion {
    const { strategies } = this
    for (let k = first; k < strategies.length; k++) {
      const suggestion = hook(strategies[k])
      if (isPending(suggestion)) return suggestion.then((found) => found ?? this.ask(hook, k + 1))
      if (suggestion) return suggestion
    }
    return undefined
  }

  private iterationLimit(): Status | undefined {
    return this.state.iterations >= this.options.maxIterations ? 'iteration-limit' : undefined
  }

  private singular(culprit: number): Reason {
    this.state.culprit = culprit
    return 'singular'
  }

  private outcome(reason: Reason): Outcome {
    const { point, assessment, assessedAt, culprit } = this.state
    return { reason, point, assessment: assessedAt === point ? assessment : undefined, culprit }
  }
}
