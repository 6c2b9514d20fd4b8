import { addScaled, difference, dot, extendBasis } from '@majorant/core/plugin'
import { type Design, isDesign, type Study } from '../study.js'
import { inverseGram } from '../vectors.js'

export interface Stencil {
  /** How many calls it took. */
  readonly size: number
  /** The gradient of some value of a design. It has no part across an exact equality. */
  gradient(read: (design: Design) => number): Float64Array
}

/**
 * Finite differences that break no exact constraint. Each point is moved back onto those, so the steps are not along the
 * axes, and the slopes come by least squares. `step` is in unit coordinates.
 * `sides` is 1 for forward differences and 2 for central ones.
 */
export async function stencilAround(
  study: Study,
  centre: Design,
  { step, sides }: { step: number; sides: 1 | 2 },
): Promise<Stencil> {
  const { space, exact } = study
  const stepTo = (x: Float64Array): Float64Array => difference(space.toUnit(x), centre.u).map((entry) => entry / step)
  const [points, basis]: Float64Array[][] = [[], []]
  for (const sign of [1, -1]) {
    for (const k of space.continuous) {
      const x = await exact.project(space.step(centre.x, space.axis(k), sign * step))
      if (!x || Math.hypot(...stepTo(x)) < 0.01) continue
      const rank = basis.length
      extendBasis(basis, stepTo(x), 0.05)
      if (sides === 2 || basis.length > rank) points.push(x)
    }
  }
  const designs = (await study.callAll(points)).filter(isDesign)
  // In the basis of the steps, so that round-off across an equality is not taken for a direction.
  const columns = basis.map((direction) => Float64Array.from(designs, ({ x }) => dot(direction, stepTo(x))))
  const inverse = inverseGram(columns)
  const isBlind = inverse.some((row, k) => !(row[k] < 1e6))
  return {
    size: points.length,
    gradient(read) {
      const rises = Float64Array.from(designs, (design) => (read(design) - read(centre)) / step)
      const right = Float64Array.from(columns, (column) => dot(column, rises))
      const slopes = new Float64Array(space.size)
      for (const [k, direction] of basis.entries()) addScaled(slopes, dot(inverse[k], right), direction)
      const gradient = new Float64Array(centre.x.length)
      for (const [k, j] of space.free.entries()) gradient[j] = isBlind ? Number.NaN : slopes[k] / space.width[k]
      return gradient
    },
  }
}
