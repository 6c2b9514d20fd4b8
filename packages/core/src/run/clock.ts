import { now, Pacer } from '../host.js'
import type { Settings } from '../problem/settings.js'
import type { Ledger } from './ledger.js'

export class Clock {
  private readonly started = now()
  private readonly pacer = new Pacer()

  constructor(
    private readonly settings: Settings,
    private readonly ledger: Ledger,
  ) {}

  get seconds(): number {
    return now() - this.started
  }

  /** Why the run must stop now, if it must. */
  async interruption(): Promise<'aborted' | 'time-limit' | 'evaluation-limit' | undefined> {
    const { signal, maxSeconds, maxEvaluations } = this.settings
    if (signal && this.pacer.isDue) await this.pacer.pause()
    if (signal?.aborted) return 'aborted'
    if (this.ledger.evaluations >= maxEvaluations) return 'evaluation-limit'
    return maxSeconds < Infinity && this.seconds >= maxSeconds ? 'time-limit' : undefined
  }
}
