type Signal = { readonly aborted: boolean }

const host = globalThis as unknown as {
  setInterval(callback: () => void, milliseconds: number): { unref?(): void }
  clearInterval(timer: unknown): void
}

/** A signal has no events, so it is polled. Jobs get `gracePolls` more polls to hand in what they have. */
const WATCH = { pollMilliseconds: 50, gracePolls: 15 }

/**
 * Each result, or undefined for those that are still missing a moment after the signal is set, as when a call hangs.
 * Waiting keeps the process alive only if the signal `isCertain` to be set, as by a time limit.
 */
export function untilAborted<T>(
  results: readonly Promise<T>[],
  signal: Signal,
  isCertain: boolean,
): Promise<T | undefined>[] {
  const expired = new Promise<undefined>((resolve) => {
    let polls = 0
    const timer = host.setInterval(() => {
      if (!signal.aborted || ++polls < WATCH.gracePolls) return
      host.clearInterval(timer)
      resolve(undefined)
    }, WATCH.pollMilliseconds)
    if (!isCertain) timer.unref?.()
    Promise.allSettled(results).then(() => host.clearInterval(timer))
  })
  return results.map((result) => Promise.race([result, expired]))
}
