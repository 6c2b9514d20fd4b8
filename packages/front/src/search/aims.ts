import { seededRandom } from '@majorant/core/plugin'
import { indexOfLeast, squaredDistance, total } from '../indicators/vectors.js'
import type { Archive } from './archive.js'
import type { Frame } from './frame.js'
import { GOLDEN } from './space.js'
import type { Aim, Design } from './work.js'

/** Rays start this far below the ideal point, so that none has a weight of 0. */
const SETBACK = 0.01

/** Minimise one objective, and then the others. Only here is a saddle worth checking for: elsewhere neighbours beat it. */
export function towardEnd(start: Design, objective: number, { frame, ceiling }: Archive): Aim {
  const caps = frame.widths.map((_, i) => (ceiling && i !== objective ? ceiling[i] : Infinity))
  return {
    start: start.x,
    goals: start.objectives.map((value, i) => (caps[i] < Infinity ? caps[i] : value)),
    weights: frame.widths.map((width, i) => (i === objective ? width : caps[i] < Infinity ? 0 : null)),
    lookAround: true,
  }
}

/** Improve every objective at once. */
export function downhill(start: Design, frame: Frame): Aim {
  return { start: start.x, goals: start.objectives, weights: frame.widths }
}

/** Find where a ray from the ideal point meets the front. */
export function alongRay(start: Design, ray: readonly number[], frame: Frame): Aim {
  return { start: start.x, goals: frame.unscale(ray.map(() => -SETBACK)), weights: frame.stretch(ray) }
}

/** How far along a ray the region that a point dominates begins. Every Pareto point is the nearest for some ray. */
export function reachAlong(ray: readonly number[], at: readonly number[]): number {
  let reach = -Infinity
  for (let i = 0; i < ray.length; i++) reach = Math.max(reach, (at[i] + SETBACK) / ray[i])
  return reach
}

/** Directions through the unit simplex: its corners, then each as far as can be from those before it. */
export function spreadRays(size: number, count: number): number[][] {
  if (size === 2) return Array.from({ length: count }, (_, k) => fanRay(k))
  const random = seededRandom(size)
  const pool = Array.from({ length: 4 * count + size }, (_, k) => {
    // The shift puts a share of the directions on the simplex's faces, which is where a front's rim lies.
    const draws = Array.from({ length: size }, (_, i) =>
      k < size ? Number(i === k) : Math.max(0, -Math.log(1 - random()) - (size > 2 ? 0.2 : 0)) + 1e-9,
    )
    const sum = total(draws)
    return draws.map((draw) => draw / sum + SETBACK)
  })
  const gaps = pool.map(() => Infinity)
  const rays: number[][] = []
  while (rays.length < count) {
    const ray = pool[rays.length < size ? rays.length : indexOfLeast(gaps, (gap) => -gap)]
    rays.push(ray)
    for (let k = 0; k < pool.length; k++) gaps[k] = Math.min(gaps[k], squaredDistance(pool[k], ray))
  }
  return rays
}

function fanRay(k: number): number[] {
  const share = k < 2 ? 1 - k : ((k - 1) * GOLDEN) % 1
  return [share + SETBACK, 1 - share + SETBACK]
}
