import type { Awaitable } from '../api/awaitable.js'
import { every, now, Pacer } from '../host.js'
import type { Settings } from '../problem/settings.js'

export type Limit = 'aborted' | 'time-limit' | 'evaluation-limit'
export type Limits = Pick<Settings, 'signal' | 'maxSeconds' | 'maxEvaluations'>

/** Thrown at a call that a limit forbids. It unwinds the run, which keeps its best point. */
export class Interruption extends Error {
  override readonly name: string = 'Interruption'

  constructor(readonly limit: Limit) {
    super(`The run has ended with the status ${limit}.`)
  }
}

const PARAMETERS = {
  /** Seconds that a run has, past its time limit or its signal, to finish measuring the point that it is at. */
  grace: 0.2,
  /** Seconds between looks at the limits while a user's function is awaited. */
  polling: 0.05,
}

/** Counts a run's evaluations and seconds, and keeps their limits. */
export class Budget {
  private readonly started = now()
  private readonly pacer = new Pacer()
  /** Points at which the loop evaluated every function. */
  private points = 0
  /** By function: the points that its surrogate chose. */
  private readonly samples = new Map<number, number>()
  private mostSamples = 0
  private abortedAt = Infinity
  private readonly waiting = new Set<(error: Interruption) => void>()
  private stopPolling?: () => void

  constructor(private readonly limits: Limits = { maxSeconds: Infinity, maxEvaluations: Infinity }) {}

  get seconds(): number {
    return now() - this.started
  }

  /** Functions that take finite differences take them at the same points, so only the busiest one counts. */
  get evaluations(): number {
    return this.points + this.mostSamples
  }

  /** Pays for one point. The first is always allowed, since a result needs its values. */
  spendPoint(): void {
    if (this.points > 0 && this.evaluations >= this.limits.maxEvaluations) throw new Interruption('evaluation-limit')
    this.points++
  }

  /** Pays for one point of a function's own, if the whole `batch` that begins with it can be paid for. */
  spendSample(index: number, batch = 1): void {
    const count = this.samples.get(index) ?? 0
    if (this.points + count + batch > this.limits.maxEvaluations) throw new Interruption('evaluation-limit')
    this.samples.set(index, count + 1)
    this.mostSamples = Math.max(this.mostSamples, count + 1)
  }

  /** The limit of time that has been passed by `grace` seconds, if any. Now and then it lets events in, to hear a signal. */
  overrun(grace = PARAMETERS.grace): Awaitable<Limit | undefined> {
    if (this.limits.signal && this.pacer.isDue) return this.pacer.pause().then(() => this.passed(grace))
    return this.passed(grace)
  }

  /** Throws if the run is out of time. */
  check(): Awaitable<void> {
    const limit = this.overrun()
    return typeof limit === 'object' ? limit.then(interrupt) : interrupt(limit)
  }

  /** Waits for a user's function, but no longer than the run may last. */
  race<T>(pending: Promise<T>): Promise<T> {
    if (!this.limits.signal && this.limits.maxSeconds === Infinity) return pending
    this.stopPolling ??= every(PARAMETERS.polling, this.limits.maxSeconds < Infinity, () => {
      const limit = this.passed(PARAMETERS.grace)
      if (limit) for (const reject of this.waiting) reject(new Interruption(limit))
    })
    return new Promise<T>((resolve, reject) => {
      this.waiting.add(reject)
      Promise.resolve(pending)
        .then(resolve, reject)
        .then(() => this.waiting.delete(reject))
    })
  }

  close(): void {
    this.stopPolling?.()
  }

  private passed(grace: number): Limit | undefined {
    const { signal, maxSeconds } = this.limits
    if (signal?.aborted) this.abortedAt = Math.min(this.abortedAt, this.seconds)
    if (this.abortedAt === Infinity && maxSeconds === Infinity) return undefined
    const due = this.seconds - grace
    return due >= this.abortedAt ? 'aborted' : due >= maxSeconds ? 'time-limit' : undefined
  }
}

function interrupt(limit: Limit | undefined): void {
  if (limit) throw new Interruption(limit)
}
