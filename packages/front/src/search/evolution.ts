import { endIndices, indexOfLeast } from '../indicators/vectors.js'
import type { Design } from '../jobs/scheduler.js'
import type { Normalization } from './normalization.js'
import { chebyshev } from './requests.js'
import type { Space } from './space.js'

/** The designs that are best in an objective or nearest along some ray: a spread of nondominated ones. */
export function elites(designs: readonly Design[], rays: readonly number[][], normalization: Normalization): Design[] {
  const scaled = designs.map(({ objectives }) => normalization.scale(objectives))
  const winners = rays.map((ray) => indexOfLeast(scaled, (at) => chebyshev(ray, at)))
  return [...new Set([...endIndices(scaled), ...winners])].filter((index) => index >= 0).map((index) => designs[index])
}

/** A variation on a parent. `mates` lend it values and differences. */
export function variation(space: Space, parent: readonly number[], mates: readonly Design[]): number[] {
  const draw = space.random()
  if (draw < 0.55) return space.mutated(parent)
  if (draw < 0.7) return space.mutated(space.mutated(parent))
  const mate = space.pick(mates).x
  if (draw < 0.85) {
    const share = space.random()
    const child = parent.map((value, j) => (space.random() < share ? mate[j] : value))
    return child.every((value, j) => value === parent[j] || value === mate[j]) && parent.length < 4
      ? space.mutated(child)
      : child
  }
  // A difference of feasible points keeps to linear equalities, and follows valleys that no one variable does.
  const other = space.pick(mates).x
  const step = space.random()
  return space.clip(parent.map((value, j) => value + step * (mate[j] - other[j])))
}
