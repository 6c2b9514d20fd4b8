/** Plugins and users' functions may answer at once or later. */
export type Awaitable<T> = T | Promise<T>

export function isPending<T>(value: Awaitable<T>): value is Promise<T> {
  return typeof value === 'object' && typeof (value as Promise<T> | null)?.then === 'function'
}

/** Like `then`, but a value that is ready costs no promise. */
export function after<T, U>(value: Awaitable<T>, next: (value: T) => Awaitable<U>): Awaitable<U> {
  return isPending(value) ? value.then(next) : next(value)
}

/** Maps the items one after another, waiting only where it must. */
export function inTurn<T, U>(
  items: readonly T[],
  map: (item: T, index: number) => Awaitable<U>,
  results: U[] = [],
): Awaitable<U[]> {
  while (results.length < items.length) {
    const result = map(items[results.length], results.length)
    if (isPending(result)) {
      return result.then((value) => {
        results.push(value)
        return inTurn(items, map, results)
      })
    }
    results.push(result)
  }
  return results
}
