import type { SolveOptions, Status } from '@majorant/core'
import { now, Pacer } from '@majorant/core/internal'

export type Limit = Extract<Status, 'aborted' | 'time-limit' | 'evaluation-limit'>
export type Limits = Pick<SolveOptions, 'maxSeconds' | 'maxEvaluations' | 'signal'>

/** What a run has spent, over all its solves. */
export class Budget {
  evaluations = 0
  /** Set once a limit has left some work undone. */
  limit?: Limit
  private readonly started = now()
  private readonly pacer = new Pacer()

  constructor(private readonly limits: Limits) {}

  get seconds(): number {
    return now() - this.started
  }

  /** One evaluation is kept back, for the report on the last point. */
  get evaluationsLeft(): number {
    return Math.max(0, (this.limits.maxEvaluations ?? Infinity) - 1 - this.evaluations)
  }

  /** The limits for the next continuous solve. */
  get remaining(): Limits {
    const { signal, maxSeconds = Infinity } = this.limits
    return { signal, maxSeconds: Math.max(0, maxSeconds - this.seconds), maxEvaluations: this.evaluationsLeft }
  }

  /** Whether another piece of work may start. */
  async allows(): Promise<boolean> {
    const { signal, maxSeconds = Infinity } = this.limits
    if (signal && this.pacer.isDue) await this.pacer.pause()
    if (signal?.aborted) this.limit ??= 'aborted'
    if (this.seconds >= maxSeconds) this.limit ??= 'time-limit'
    if (this.evaluationsLeft === 0) this.limit ??= 'evaluation-limit'
    return !this.limit
  }

  /** Counts a continuous solve. */
  charge({ evaluations, status }: { evaluations: number; status: Status }): void {
    this.evaluations += evaluations
    if (status === 'aborted' || status === 'time-limit' || status === 'evaluation-limit') this.limit ??= status
  }
}
