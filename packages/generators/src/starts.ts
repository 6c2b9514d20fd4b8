import { InputError } from '@majorant/core'
import { dot } from '@majorant/core/plugin'
import type { RankOneFunction } from './functions.js'

const DRAWS = 200
/** Multiples of a drawn point to try: down toward 0, where every constraint falls, then up toward the bounds. */
const MULTIPLES = [
  ...Array.from({ length: 100 }, (_, k) => 0.9 ** (k + 1)),
  ...Array.from({ length: 24 }, (_, k) => 1.1 ** (k + 1)),
]

/**
 * A strictly feasible point, uniform in [0, 1]ⁿ as in section 6.2. On some instances hardly any such point is
 * feasible, and then it is a multiple of one.
 */
export function drawStart(constraints: readonly RankOneFunction[], size: number, random: () => number): number[] {
  const draw = (): Float64Array => new Float64Array(size).map(random)
  for (let k = 0; k < DRAWS; k++) {
    const x = draw()
    if (constraints.every((h) => alongRay(h, x)(1) < 0)) return Array.from(x)
  }
  for (let k = 0; k < DRAWS; k++) {
    const x = draw()
    const rays = constraints.map((h) => alongRay(h, x))
    const multiple = MULTIPLES.find((t) => rays.every((h) => h(t) < 0))
    if (multiple) return Array.from(x, (entry) => multiple * entry)
  }
  throw new InputError(
    `No feasible start was found for ${constraints.length} constraints on ${size} variables, and there may be none. Use more variables, fewer constraints or another seed.`,
  )
}

/** t ↦ h(t x) */
function alongRay(
  { factor, negativeFactor, linear, constant }: RankOneFunction,
  x: Float64Array,
): (t: number) => number {
  const curvature = dot(factor, x) ** 2 - (negativeFactor ? dot(negativeFactor, x) ** 2 : 0)
  const slope = dot(linear, x)
  return (t) => constant + t * slope + (t * t * curvature) / 2
}
