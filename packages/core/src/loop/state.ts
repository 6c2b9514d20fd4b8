import type { Rejection } from '../globalization/acceptance.js'
import type { AcceptedStep } from '../globalization/tools.js'
import { areEqual } from '../linalg/coefficients.js'
import type { Point } from '../models/local-models.js'
import type { Certificate } from '../optimality/certificate.js'
import type { Assessment } from '../optimality/termination.js'
import type { MinimaxTerm } from '../subproblem/scalarization.js'
import type { TrialStep } from '../subproblem/trial-step.js'

/** Where one run of the loop stands. */
export interface LoopState {
  readonly start: Point
  readonly previous: Point
  readonly point: Point
  /** The step that led to the point. */
  readonly last?: AcceptedStep
  readonly iterations: number
  /** Since the last accepted step. */
  readonly rejections: number
  /** Steps in a row that have gained no more than round-off. */
  readonly idleSteps: number
  /** The function that last rose above its model. */
  readonly culprit?: number
  /** The latest one. It is of `assessedAt`, which is the point unless the loop has just moved. */
  readonly assessment?: Assessment
  readonly assessedAt?: Point
}

/** Something has changed that makes the same point worth another step: the scales, or anything else. */
export type Retry = 'rescaled' | 'retry'

const PARAMETERS = {
  /** Each rejection shortens the step or adds a cutting plane, so this many leave nothing to try. */
  mostRejections: 200,
  mostIdleSteps: 25,
  /** Nor is there any use in a step that rejections have made this short, in typical sizes. */
  leastLength: 1e-15,
}

export function initialState(start: Point): LoopState {
  // With every key there from the first, all states have one shape, which V8 copies quickly.
  const unknown = { last: undefined, culprit: undefined, assessment: undefined, assessedAt: undefined }
  return { start, previous: start, point: start, iterations: 0, rejections: 0, idleSteps: 0, ...unknown }
}

export function afterStep(state: LoopState, step: AcceptedStep, terms: readonly MinimaxTerm[]): LoopState {
  const [before, after] = [state.point.values, step.point.values]
  const isIdle = terms.every(
    ({ index }) => Math.abs(after[index] - before[index]) <= 4 * Number.EPSILON * Math.abs(after[index]),
  )
  return {
    ...state,
    previous: state.point,
    point: step.point,
    last: step,
    iterations: state.iterations + 1,
    rejections: 0,
    idleSteps: isIdle ? state.idleSteps + 1 : 0,
    culprit: isIdle ? state.culprit : undefined,
  }
}

export function afterRejection(state: LoopState, rejection: Rejection): LoopState {
  const culprit = rejection.kind === 'too-optimistic' ? rejection.culprit : state.culprit
  return { ...state, rejections: state.rejections + 1, culprit }
}

/** The point gets a fresh chance. A certificate in the old scales no longer counts. */
export function afterRetry(state: LoopState, retry: Retry): LoopState {
  return { ...state, rejections: 0, idleSteps: 0, assessedAt: retry === 'rescaled' ? undefined : state.assessedAt }
}

/** Keeps the best certificate of the point. One from a step that was cut short says less, and so does one without the terms. */
export function afterAssessment(state: LoopState, latest: Assessment): LoopState {
  const earlier = state.assessedAt === state.point ? state.assessment?.certificate : undefined
  const rank = ({ stationarity, allAlphaZero }: Certificate): number =>
    allAlphaZero ? Math.max(stationarity, latest.threshold) : stationarity
  const isWorse = earlier && rank(earlier) < rank(latest.certificate)
  return { ...state, assessment: isWorse ? { ...latest, certificate: earlier } : latest, assessedAt: state.point }
}

export function isStuck({ rejections, idleSteps, point }: LoopState, { decrease, x, length }: TrialStep): boolean {
  if (rejections > PARAMETERS.mostRejections || idleSteps > PARAMETERS.mostIdleSteps) return true
  return decrease >= 0 || (rejections > 0 && length < PARAMETERS.leastLength) || areEqual(x, point.x)
}
