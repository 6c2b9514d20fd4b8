import type { Rejection } from '../globalization/acceptance.js'
import type { AcceptedStep } from '../globalization/tools.js'
import { areEqual } from '../linalg/coefficients.js'
import type { Point } from '../models/local-models.js'
import type { Certificate } from '../optimality/certificate.js'
import type { Assessment } from '../optimality/termination.js'
import type { MinimaxTerm } from '../subproblem/scalarization.js'
import type { TrialStep } from '../subproblem/trial-step.js'

/** Something has changed that makes the same point worth another step: the scales, or anything else. */
export type Retry = 'rescaled' | 'retry'

const PARAMETERS = {
  /** Each rejection shortens the step or adds a cutting plane, so this many leave nothing to try. */
  mostRejections: 200,
  mostIdleSteps: 25,
  /** Nor is there any use in a step that rejections have made this short, in typical sizes. */
  leastLength: 1e-15,
}

/** Where one run of the loop stands. Only the loop writes it. */
export class Progress {
  previous: Point
  point: Point
  /** The step that led to the point. */
  last: AcceptedStep | undefined
  iterations = 0
  /** Since the last accepted step. */
  rejections = 0
  /** Steps in a row that have gained no more than round-off. */
  idleSteps = 0
  /** The function that last rose above its model, or that has no finite one. */
  culprit: number | undefined
  /** The latest one. It is of `assessedAt`, which is the point unless the loop has just moved. */
  assessment: Assessment | undefined
  assessedAt: Point | undefined

  constructor(readonly start: Point) {
    this.previous = this.point = start
  }

  noteStep(step: AcceptedStep, terms: readonly MinimaxTerm[]): void {
    const before = this.point.values
    const after = step.point.values
    const isIdle = terms.every(
      ({ index }) => Math.abs(after[index] - before[index]) <= 4 * Number.EPSILON * Math.abs(after[index]),
    )
    this.previous = this.point
    this.point = step.point
    this.last = step
    this.iterations++
    this.rejections = 0
    this.idleSteps = isIdle ? this.idleSteps + 1 : 0
    if (!isIdle) this.culprit = undefined
  }

  noteRejection(rejection: Rejection): void {
    this.rejections++
    if (rejection.kind === 'too-optimistic') this.culprit = rejection.culprit
  }

  /** The point gets a fresh chance. A certificate in the old scales no longer counts. */
  noteRetry(retry: Retry): void {
    this.rejections = this.idleSteps = 0
    if (retry === 'rescaled') this.assessedAt = undefined
  }

  /** Keeps the best certificate of the point. One from a step that was cut short says less, and so does one without the terms. */
  noteAssessment(latest: Assessment): Assessment {
    const earlier = this.assessedAt === this.point ? this.assessment?.certificate : undefined
    const isWorse = earlier && rank(earlier, latest) < rank(latest.certificate, latest)
    this.assessedAt = this.point
    this.assessment = isWorse ? { ...latest, certificate: earlier } : latest
    return this.assessment
  }

  isStuck({ decrease, x, length }: TrialStep): boolean {
    const { rejections, idleSteps, point } = this
    if (rejections > PARAMETERS.mostRejections || idleSteps > PARAMETERS.mostIdleSteps) return true
    return decrease >= 0 || (rejections > 0 && length < PARAMETERS.leastLength) || areEqual(x, point.x)
  }
}

/** What a strategy sees of it. */
export type LoopState = Readonly<Pick<Progress, 'start' | 'point' | 'last' | 'iterations' | 'rejections'>>

function rank({ stationarity, allAlphaZero }: Certificate, { threshold }: Assessment): number {
  return allAlphaZero ? Math.max(stationarity, threshold) : stationarity
}
