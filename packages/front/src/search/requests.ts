import { seededRandom } from '@majorant/core/plugin'
import { farthestFirst, firstAlongRays } from '@majorant/kernels/internal'
import { indexOfLeast, squaredDistance, total } from '../indicators/vectors.js'
import { shortfall } from '../jobs/job.js'
import type { Design, SolveRequest } from '../jobs/scheduler.js'
import { type Archive, RESOLUTION, type Solution } from './archive.js'
import type { Normalization } from './normalization.js'
import { GOLDEN } from './space.js'

/** Rays start this far below the ideal point, so that none has a weight of 0. */
const UTOPIA_OFFSET = 0.01

/** Minimise one objective, and then the others. Only here is a saddle worth checking for: elsewhere neighbours beat it. */
export function towardEnd(start: Design, objective: number, { normalization, ceiling }: Archive): SolveRequest {
  const caps = normalization.widths.map((_, i) => (ceiling && i !== objective ? ceiling[i] : Infinity))
  return {
    start: start.x,
    goals: start.objectives.map((value, i) => (caps[i] < Infinity ? caps[i] : value)),
    weights: normalization.widths.map((width, i) => (i === objective ? width : caps[i] < Infinity ? 0 : null)),
    lookAround: true,
  }
}

/** Improve every objective at once. */
export function descentFrom(start: Pick<Design, 'x' | 'objectives'>, normalization: Normalization): SolveRequest {
  return { start: start.x, goals: start.objectives, weights: normalization.widths }
}

/** Find where a ray from the ideal point meets the front. */
export function alongRay(start: Design, ray: readonly number[], normalization: Normalization): SolveRequest {
  return {
    start: start.x,
    goals: normalization.unscale(ray.map(() => -UTOPIA_OFFSET)),
    weights: normalization.stretch(ray),
  }
}

/** The same request, which Newton's method may try first, from its feasible start and as the nearest solution would have it. */
export function withGuess(request: SolveRequest, start: Design, { solutions, normalization }: Archive): SolveRequest {
  const at = normalization.scale(start.objectives)
  const distance = ({ objectives, multipliers }: Solution): number =>
    multipliers ? squaredDistance(normalization.scale(objectives), at) : Infinity
  const nearest = solutions[indexOfLeast(solutions, distance)]
  if (!nearest?.multipliers) return request
  const { activeConstraints, multipliers } = nearest
  const mostShortfall = shortfall(request, start) + RESOLUTION
  return { ...request, guess: { x: start.x, neighbour: { activeConstraints, multipliers }, mostShortfall } }
}

/** For each ray, the index of the point whose dominated region it enters first. Every Pareto point is that for some ray. */
export function nearestAlong(rays: readonly number[][], scaled: readonly number[][]): number[] {
  return Array.from(firstAlongRays(scaled, rays, -UTOPIA_OFFSET))
}

/** Directions through the unit simplex: its corners, then each as far as can be from those before it. */
export function spreadRays(size: number, count: number): number[][] {
  if (size === 2) return Array.from({ length: count }, (_, k) => fanRay(k))
  const random = seededRandom(size)
  const pool = Array.from({ length: 4 * count + size }, (_, k) => {
    // The shift puts a share of the directions on the simplex's faces, which is where a front's rim lies.
    const draws = Array.from({ length: size }, (_, i) =>
      k < size ? Number(i === k) : Math.max(0, -Math.log(1 - random()) - 0.2) + 1e-9,
    )
    const sum = total(draws)
    return draws.map((draw) => draw / sum + UTOPIA_OFFSET)
  })
  return Array.from(farthestFirst(pool, count, size), (k) => pool[k])
}

/** Directions through the middle of each edge of the unit simplex. */
export function edgeRays(size: number): number[][] {
  const indices = Array.from({ length: size }, (_, i) => i)
  const through = (a: number, b: number): number[] => indices.map((i) => (i === a || i === b ? 0.5 : 0) + UTOPIA_OFFSET)
  return indices.flatMap((a) => indices.slice(0, a).map((b) => through(a, b)))
}

function fanRay(k: number): number[] {
  const share = k < 2 ? 1 - k : ((k - 1) * GOLDEN) % 1
  return [share + UTOPIA_OFFSET, 1 - share + UTOPIA_OFFSET]
}
