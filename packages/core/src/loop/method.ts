import type { Rejection } from '../globalization/acceptance.js'
import type { AcceptedStep } from '../globalization/tools.js'
import type { TrustRegion } from '../globalization/trust-region.js'
import type { LocalModels } from '../models/local-models.js'
import type { Assessment, TerminationRule } from '../optimality/termination.js'
import type { ScalingMode } from '../scaling/scaling.js'
import type { TrialStep } from '../subproblem/trial-step.js'
import type { LoopState, Retry } from './state.js'

/** A preset: the ingredients that make the loop one method or another. */
export interface Method {
  readonly scaling: ScalingMode
  readonly termination: TerminationRule
  /** The longest first step, in typical sizes. */
  readonly initialRadius: number
  /** In the order to try them. */
  readonly strategies: readonly Strategy[]
}

/** An addition to Algorithm 1. It is started once for each run of the loop, and its state is its own. */
export type Strategy = (context: StrategyContext) => StrategyHooks

export interface StrategyContext {
  readonly region: TrustRegion
  readonly tolerance: number
  /** The user allows a search around stationary points. */
  readonly lookAround: boolean
}

export type Suggestion = Promise<AcceptedStep | Retry | undefined> | Retry | undefined

/** The moments at which a strategy may act. */
export interface StrategyHooks {
  /** At a new point, before its own step. */
  beforeStep?(state: LoopState): Suggestion
  afterRejection?(state: LoopState, trial: TrialStep, rejection: Rejection): Suggestion
  /** The backend could not solve the subproblem. */
  afterFailure?(state: LoopState, local: LocalModels): Suggestion
  /** No step gains anything: the point is stationary, or the loop is stuck. */
  beforeStopping?(state: LoopState, trial: TrialStep, assessment: Assessment): Suggestion
}
