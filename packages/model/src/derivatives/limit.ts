import type { Coefficients } from '@majorant/core'
import { toDense } from '@majorant/core/plugin'
import type { Graph } from '../graph/graph.js'

/**
 * Settles a gradient in which 0 · ∞ was taken for 0, by its limit from within the bounds. At the origin that 0 is
 * right for x √x, but √x √y has the slope 1/2 and x^0.3 y^0.3 an infinite one.
 */
export function limitOfGradient(
  guess: Coefficients,
  gradientAt: (x: Float64Array) => Coefficients,
  y: Float64Array,
  scale: Float64Array,
  { lower, upper, size }: Graph,
): Float64Array {
  const [near, far] = [1e-12, 1e-6].map((distance) => {
    const inside = y.map((entry, j) => {
      const step = distance * Math.max(scale[j], Math.abs(entry))
      return entry + step <= upper[j] ? entry + step : Math.max(lower[j], entry - step)
    })
    return toDense(gradientAt(inside), size)
  })
  return toDense(guess, size).map((entry, j) => {
    const gap = Math.abs(near[j] - entry)
    const isApproached = !(gap > 0.9 * Math.abs(far[j] - entry) && gap > 1e-9 * Math.abs(entry))
    if (isApproached) return entry
    return Math.abs(near[j] - far[j]) <= 1e-3 * Math.abs(near[j]) ? near[j] : Math.sign(near[j] - entry) * Infinity
  })
}
