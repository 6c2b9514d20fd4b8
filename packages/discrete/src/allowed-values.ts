import { inspect, type Problem } from '@majorant/core'
import { Grid, isDiscrete } from './grid.js'

/** The values that a problem's discrete variables may take. Points are flat lists. */
export interface AllowedValues {
  /** The entries of x that are discrete. */
  readonly indices: number[]
  /** The allowed point within the bounds that is nearest x. */
  nearest(x: ArrayLike<number>): number[]
  /** The points that differ from an allowed one in one discrete entry, or in the given one, by one allowed value. */
  neighbours(x: readonly number[], index?: number): number[][]
}

/** Undefined for a problem whose variables are all continuous. */
export function allowedValues(problem: Problem): AllowedValues | undefined {
  if (!problem.variables?.some(isDiscrete)) return undefined
  const grid = new Grid(problem, inspect(problem))
  return {
    indices: grid.domains.map(({ index }) => index),
    nearest: (x) => grid.nearest(x),
    neighbours: (x, only) =>
      grid.domains
        .filter(({ index }) => only === undefined || index === only)
        .flatMap((domain) =>
          [-1, 1]
            .map((sign) => grid.shifted(domain, x[domain.index], sign))
            .filter((value) => value !== x[domain.index])
            .map((value) => x.with(domain.index, value)),
        ),
  }
}
