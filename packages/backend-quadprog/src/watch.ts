import type { ShouldStop } from '@majorant/core'

/** Thrown from inside quadprog, to end it. */
export class Interruption extends Error {}

/** quadprog cannot wait, so it is stopped only by an answer that is not a promise. */
export function pollerOf(shouldStop?: ShouldStop): () => void {
  return () => {
    if (shouldStop?.() === true) throw new Interruption('it was asked to stop')
  }
}

/** quadprog has no iteration limit and no callback, but it reads the first limit on every pass, and a getter sees that. */
export function watchPasses(limits: number[], most: number, poll: () => void): void {
  if (limits.length < 2) return
  let first = limits[1]
  let passes = 0
  Object.defineProperty(limits, 1, {
    get() {
      if (++passes > most) throw new Interruption('quadprog went round in a loop')
      poll()
      return first
    },
    set(value: number) {
      first = value
    },
  })
}
