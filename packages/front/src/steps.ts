/** A long calculation that yields now and then, so that whoever runs it can let events in, or give it up. */
export type Steps<T> = Generator<void, T>

/** Runs the steps without a pause. */
export function complete<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next()
    if (step.done) return step.value
  }
}

const ITEMS_PER_STEP = 32

export function* mapInSteps<T, U>(items: readonly T[], map: (item: T, index: number) => U): Steps<U[]> {
  const results: U[] = []
  for (let index = 0; index < items.length; index++) {
    if (index % ITEMS_PER_STEP === ITEMS_PER_STEP - 1) yield
    results.push(map(items[index], index))
  }
  return results
}
