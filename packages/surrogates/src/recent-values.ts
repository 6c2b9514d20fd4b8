import type { Awaitable } from '@majorant/core'

/** Recent points are remembered up to this many coordinates in all. */
const MOST_CACHED_NUMBERS = 2e6

/** A function of points with `size` entries that is not called twice at a recent one. Each call gets its own copy. */
export function withRecentValues<T>(
  evaluate: (x: Float64Array) => Awaitable<T>,
  size: number,
): (x: Float64Array) => Awaitable<T> {
  const recent = new Map<string, Awaitable<T>>()
  const capacity = Math.max(8, Math.min(8 * size + 64, MOST_CACHED_NUMBERS / size))
  return (x) => {
    const key = x.join()
    const values = recent.get(key) ?? evaluate(x.slice())
    recent.delete(key)
    recent.set(key, values)
    if (recent.size > capacity) recent.delete(recent.keys().next().value as string)
    return values
  }
}
