import type { Settings } from '../settings.js'
import type { Caller, CallProgress, CallResult, JournalEntry } from '../types.js'

export type Interruption = 'aborted' | 'time-limit' | 'evaluation-limit'

/** The run's signal may have no events, so it is polled while calls are out. */
const POLL_EVERY_MS = 25
const PAUSE_EVERY_MS = { busy: 8, idle: 100 }

/** Pays for calls: within the budgets, so many at a time, and never for one that the journal holds. */
export class Dispatcher {
  /** For the progress: how many points the run has. */
  found = 0
  /** Calls that were started or read from the journal. */
  private taken = 0
  private readonly ended = { evaluations: 0, failures: 0, replayed: 0 }
  private readonly unread = new Map<string, JournalEntry>()
  private readonly running = new Set<AbortController>()
  private readonly waiting: (() => void)[] = []
  private readonly started = performance.now()
  private paused = this.started
  private stop?: Interruption
  private isShort = false
  private poll?: ReturnType<typeof setInterval>

  constructor(
    private readonly settings: Settings,
    private readonly caller: Caller,
    journalled: readonly JournalEntry[],
  ) {
    // Where every call failed, the simulator itself was at fault, and may have been mended since.
    if (journalled.some((entry) => 'outputs' in entry))
      for (const entry of journalled) this.unread.set(entry.x.join(), entry)
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000
  }

  get evaluations(): number {
    return this.taken
  }

  get left(): number {
    return this.settings.maxEvaluations - this.taken
  }

  get interruption(): Interruption | undefined {
    return this.halt ?? (this.isShort ? 'evaluation-limit' : undefined)
  }

  /** The journal's points that have not been asked for. */
  get unreadPoints(): Float64Array[] {
    return Array.from(this.unread.values(), ({ x }) => Float64Array.from(x))
  }

  isJournalled(x: Float64Array): boolean {
    return this.unread.has(x.join())
  }

  /** Undefined when a budget or the signal prevents the call. Calls start in the order in which they are asked for. */
  async call(x: Float64Array): Promise<CallResult | undefined> {
    const entry = this.unread.get(x.join())
    if (entry) {
      this.unread.delete(x.join())
      this.taken++
      this.ended.replayed++
      return this.note(entry)
    }
    // The journal's other calls have been paid for, so they count already.
    this.isShort ||= this.left <= this.unread.size
    if (this.interruption) return undefined
    this.taken++
    const controller = await this.slot()
    try {
      if (!this.halt) return await this.pay(Array.from(x), controller.signal)
      this.taken--
      return undefined
    } catch (error) {
      this.giveUp()
      throw error
    } finally {
      this.release(controller)
    }
  }

  /** Lets calls that have ended hand over to waiting ones, which they cannot do while this thread computes. */
  async pause(): Promise<void> {
    if (performance.now() - this.paused < PAUSE_EVERY_MS[this.running.size > 0 ? 'busy' : 'idle']) return
    await new Promise((resume) => setTimeout(resume))
    this.paused = performance.now()
  }

  /** Ends the calls that are out, and starts no more. */
  giveUp(): void {
    this.stop ??= 'aborted'
    for (const controller of this.running) controller.abort()
  }

  private get halt(): Interruption | undefined {
    if (this.settings.signal?.aborted) this.stop ??= 'aborted'
    if (this.seconds >= this.settings.maxSeconds) this.stop ??= 'time-limit'
    return this.stop
  }

  private async pay(x: number[], signal: AbortSignal): Promise<CallResult | undefined> {
    const givenUp = new Promise<undefined>((resolve) => signal.addEventListener('abort', () => resolve(undefined)))
    const result = await Promise.race([givenUp, this.caller.call(x, { signal, seconds: this.settings.callSeconds })])
    if (!result) return undefined
    this.settings.journal?.append({ x, ...result })
    return this.note(result)
  }

  private async slot(): Promise<AbortController> {
    const controller = new AbortController()
    this.poll ??= this.startPolling()
    if (this.running.size < this.settings.concurrency) this.running.add(controller)
    else await new Promise((resume) => this.waiting.push(() => resume(this.running.add(controller))))
    return controller
  }

  private startPolling(): ReturnType<typeof setInterval> {
    const timer = setInterval(() => this.halt && this.giveUp(), POLL_EVERY_MS)
    // Only a time limit is worth keeping a process alive for, when a call waits for nothing that can still happen.
    if (this.settings.maxSeconds === Infinity) (timer as { unref?(): void }).unref?.()
    return timer
  }

  private release(controller: AbortController): void {
    this.running.delete(controller)
    this.waiting.shift()?.()
    if (this.running.size > 0) return
    clearInterval(this.poll)
    this.poll = undefined
  }

  private note(result: CallResult): CallResult {
    const { ended, settings } = this
    ended.evaluations++
    if ('error' in result) ended.failures++
    const secondsPerCall = this.seconds / (ended.evaluations - ended.replayed)
    const secondsLeft = Math.min(
      secondsPerCall * (settings.maxEvaluations - ended.evaluations),
      settings.maxSeconds - this.seconds,
    )
    const progress: CallProgress = {
      evaluations: ended.evaluations,
      failures: ended.failures,
      found: this.found,
      ...(secondsLeft < Infinity && { secondsLeft: Math.max(0, secondsLeft) }),
      ...('error' in result && { error: result.error }),
    }
    settings.onCall?.(progress)
    return result
  }
}
