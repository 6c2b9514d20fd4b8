/** A long calculation that yields now and then, so that whoever runs it can let events in, or give it up. */
export type Steps<T> = Generator<void, T>

/** Runs the steps without a pause. */
export function complete<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next()
    if (step.done) return step.value
  }
}
