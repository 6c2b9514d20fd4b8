/** The few globals that Majorant needs. Node and every browser have them. */
const host = globalThis as unknown as {
  performance: { now(): number }
  /** Node takes milliseconds to load `performance`. */
  process?: { uptime?(): number }
  setTimeout(callback: () => void): unknown
  /** Only Node has it. A timer would sleep for a millisecond. */
  setImmediate?(callback: () => void): unknown
  setInterval(callback: () => void, milliseconds: number): { unref?(): void }
  clearInterval(timer: unknown): void
}

/** A bundler's stand-in for `process` may have a clock that stays at 0. */
const uptime = host.process?.uptime?.() ? host.process.uptime : undefined

/** In seconds. */
export function now(): number {
  return uptime ? uptime() : host.performance.now() / 1000
}

/** Calls back every so many seconds, until the function that it returns is called. It may let Node exit meanwhile. */
export function every(seconds: number, keepsAlive: boolean, callback: () => void): () => void {
  const timer = host.setInterval(callback, 1000 * seconds)
  if (!keepsAlive) timer.unref?.()
  return () => host.clearInterval(timer)
}

/** In milliseconds. */
const PAUSE_EVERY = 40

/** A signal is set by an event, and events wait while a run computes. This lets them in now and then. */
export class Pacer {
  private paused = Date.now()

  /** It is asked at every evaluation, and the coarse clock is the cheaper one. That may be set back. */
  get isDue(): boolean {
    return Math.abs(Date.now() - this.paused) > PAUSE_EVERY
  }

  async pause(): Promise<void> {
    await new Promise<void>((resume) => (host.setImmediate ?? host.setTimeout)(resume))
    this.paused = Date.now()
  }
}
