type Signal = { readonly aborted: boolean }

const host = globalThis as unknown as {
  setInterval(callback: () => void, milliseconds: number): unknown
  clearInterval(timer: unknown): void
}

/** A signal has no events, so it is polled. Jobs get `gracePolls` more polls to hand in what they have. */
const WATCH = { pollMilliseconds: 50, gracePolls: 15 }

/** Each result, or undefined for those that are still missing a moment after the signal is set, as when a call hangs. */
export function untilAborted<T>(results: readonly Promise<T>[], signal: Signal): Promise<T | undefined>[] {
  const expired = new Promise<undefined>((resolve) => {
    let polls = 0
    const timer = host.setInterval(() => {
      if (!signal.aborted || ++polls < WATCH.gracePolls) return
      host.clearInterval(timer)
      resolve(undefined)
    }, WATCH.pollMilliseconds)
    Promise.allSettled(results).then(() => host.clearInterval(timer))
  })
  return results.map((result) => Promise.race([result, expired]))
}
