import type { Status } from '../api/result.js'
import type { Point } from '../run/evaluator.js'
import type { Run } from '../run/run.js'
import type { Aim } from '../step/aim.js'
import type { Proposal } from '../step/proposal.js'
import type { Move } from '../step/stepper.js'
import type { Verdict } from '../step/trial.js'
import { type Assessment, weighTargets } from './stopping.js'

/** A status, or a reason that a stage turns into one. */
export type Reason = Status | 'reached' | 'singular' | 'drifting' | 'bottomless' | 'unfinished'

export interface Outcome {
  readonly reason: Reason
  readonly point: Point
  /** The latest one, which is at the point unless the loop ended straight after a move. */
  readonly assessment?: Assessment
  /** The function that last rose above its model. */
  readonly culprit?: number
}

/** Each refusal shortens the step or adds a cutting plane, so this many leave nothing to try. */
const MOST_REFUSALS = 200
/** Steps in a row that gain no more than round-off. */
const MOST_IDLE_STEPS = 25
const MOST_RESCALINGS = 12
/** A run that has taken this many steps may be held back by its scales. */
const FIRST_CHECKPOINT = 12
/** A value or variable that grows by this factor is on its way to infinity. */
const ENDLESS = 1e20
/** Past this growth of x, round-off in the constraints would end a fall that has no end. */
export const ALL_DIGITS = 1e14
/** A start far out on a tail makes any fall look large, so the fall must also be past what any units would explain. */
const BOTTOM = 1e30

/** Where one run of the loop stands, and whether it is still getting anywhere. */
export class Progress {
  last?: Move
  /** Since the last accepted step. */
  refusals = 0
  /** The unit of the next subproblem's step, in typical sizes. */
  zoom = 1
  private assessed?: { readonly at: Point; readonly assessment: Assessment }
  private iterations = 0
  private idleSteps = 0
  private rescalings = 0
  private checkpoint = FIRST_CHECKPOINT
  private culprit?: number
  private previous: Point
  private readonly firstSizes: Float64Array

  constructor(
    private readonly run: Run,
    private readonly aim: Aim,
    private readonly start: Point,
    private readonly maxIterations: number,
  ) {
    this.previous = start
    this.firstSizes = run.sizes.size.map((size, k) => size + Math.abs(start.values[k]))
  }

  get point(): Point {
    return this.last?.point ?? this.start
  }

  async limitReached(): Promise<Status | undefined> {
    return (
      (await this.run.clock.interruption()) ?? (this.iterations >= this.maxIterations ? 'iteration-limit' : undefined)
    )
  }

  isStuck(proposal: Proposal): boolean {
    const { decrease, x, expansion, targets } = proposal
    const wasIdle =
      this.last &&
      this.refusals === 0 &&
      targets.every(({ index }) => this.previous.values[index] === this.point.values[index])
    const isIdle = wasIdle || -decrease <= weighTargets(proposal, (index) => expansion.noise[index])
    this.idleSteps = isIdle ? this.idleSteps + 1 : this.refusals > 0 ? this.idleSteps : 0
    if (this.refusals > MOST_REFUSALS || this.idleSteps > MOST_IDLE_STEPS) return true
    return decrease >= 0 || x.every((entry, j) => entry === this.point.x[j])
  }

  /** Keeps the best certificate of the present point. One from a step that was cut short says less. */
  assess(latest: Assessment): Assessment {
    const earlier =
      this.assessed?.at === this.point && this.refusals > 0 ? this.assessed.assessment.certificate : undefined
    const assessment =
      earlier && earlier.stationarity < latest.certificate.stationarity ? { ...latest, certificate: earlier } : latest
    this.assessed = { at: this.point, assessment }
    return assessment
  }

  /** A decrease below the backend's tolerance may show in smaller units. Says whether any are left to try. */
  lookCloser(proposal: Proposal): boolean {
    if (proposal.decrease < 0 || this.zoom < 1e-5) return false
    this.zoom *= 1e-3
    return true
  }

  /** True now and then in a long run, at growing intervals. */
  isCrawling(): boolean {
    if (this.iterations < this.checkpoint) return false
    this.checkpoint = 1.5 * this.iterations
    return true
  }

  get mayRescale(): boolean {
    return this.rescalings < MOST_RESCALINGS
  }

  /** New scales give the steps a fresh chance. */
  noteRescaling(): void {
    this.rescalings++
    this.checkpoint = this.iterations + FIRST_CHECKPOINT
    this.refusals = this.idleSteps = 0
    this.zoom = 1
  }

  /** Notes a refused step, and says whether another is worth trying. */
  refuse(verdict: Verdict): boolean {
    this.refusals++
    if (verdict.kind !== 'too-optimistic') return true
    this.culprit = verdict.culprit
    return verdict.canLearn
  }

  accept(move: Move): void {
    if (this.idleSteps === 0) this.culprit = undefined
    this.previous = this.point
    this.last = move
    this.iterations++
    this.refusals = 0
    this.zoom = 1
    this.run.scales.follow(move.point.x)
  }

  /** `unbounded` if an objective falls without end; `drifting` if x runs off while the objectives level out. */
  divergence(): Reason | undefined {
    const { start, previous, point } = this
    const indices = Array.from({ length: this.run.definition.objectiveCount }, (_, index) => index)
    const fall = (from: Point, index: number): number => from.values[index] - point.values[index]
    if (
      this.aim.floor === undefined &&
      indices.some((index) => fall(start, index) > Math.max(ENDLESS ** 2 * this.firstSizes[index], BOTTOM))
    )
      return 'unbounded'
    const { factor } = this.run.scales.largestGrowth(point.x)
    if (factor > ALL_DIGITS && indices.some((index) => fall(previous, index) > 1e-4 * fall(start, index)))
      return 'unbounded'
    return factor > ENDLESS ? 'drifting' : undefined
  }

  end(reason: Reason): Outcome {
    return { reason, point: this.point, assessment: this.assessed?.assessment, culprit: this.culprit }
  }
}
