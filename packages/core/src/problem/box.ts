export interface Box {
  readonly lower: Float64Array
  readonly upper: Float64Array
}

/** The point of the box nearest x, written over x. */
export function clip(x: Float64Array, { lower, upper }: Box): Float64Array {
  for (let j = 0, { length } = x; j < length; j++) x[j] = Math.min(Math.max(x[j], lower[j]), upper[j])
  return x
}

export function isWithin(x: Float64Array, { lower, upper }: Box): boolean {
  for (let j = 0; j < x.length; j++) if (!(x[j] >= lower[j] && x[j] <= upper[j])) return false
  return true
}

/** The variables that their bounds do not fix. */
export function freeVariables({ lower, upper }: Box): number[] {
  const free: number[] = []
  for (let j = 0, { length } = lower; j < length; j++) if (lower[j] < upper[j]) free.push(j)
  return free
}

/** A random point about `distance` typical sizes from x in each variable. It goes at most halfway to a bound. */
export type Nearby = (x: Float64Array, distance: number) => Float64Array

export function nearbyPoints({ lower, upper }: Box, scale: Float64Array, random: () => number): Nearby {
  return (x, distance) =>
    x.map((entry, j) => {
      const draw = random() - 0.5
      const length = (0.5 + Math.abs(draw)) * distance * scale[j]
      const below = (entry - lower[j]) / 2
      const above = (upper[j] - entry) / 2
      const goesUp = Math.min(below, above) >= length ? draw > 0 : above > below
      return entry + (goesUp ? Math.min(length, above) : -Math.min(length, below))
    })
}
