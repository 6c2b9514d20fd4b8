import type { Settings } from '../problem/settings.js'

import type { Ledger } from './ledger.js'

/** The two globals that core needs. Node and every browser have them. */
const host = globalThis as unknown as {
  performance: { now(): number }
  setTimeout(callback: () => void, milliseconds: number): unknown
}

/** A signal is set by an event, and events wait while the run computes. */
const PAUSE_EVERY_MS = 25

export class Clock {
  private readonly started = host.performance.now()
  private paused = this.started

  constructor(
    private readonly settings: Settings,
    private readonly ledger: Ledger,
  ) {}

  get seconds(): number {
    return (host.performance.now() - this.started) / 1000
  }

  /** Why the run must stop now, if it must. */
  async interruption(): Promise<'aborted' | 'time-limit' | 'evaluation-limit' | undefined> {
    const { signal, maxSeconds, maxEvaluations } = this.settings
    if (signal && host.performance.now() - this.paused > PAUSE_EVERY_MS) {
      await new Promise<void>((resume) => host.setTimeout(resume, 0))
      this.paused = host.performance.now()
    }
    if (signal?.aborted) return 'aborted'
    if (this.ledger.evaluations >= maxEvaluations) return 'evaluation-limit'
    return maxSeconds < Infinity && this.seconds >= maxSeconds ? 'time-limit' : undefined
  }
}
