/** The values that one entry of x may take, numbered in increasing order by whole positions. */
export interface Domain {
  /** The entry's index in x. */
  readonly index: number
  valueAt(position: number): number
  /** Between two allowed values, the position is a fraction. */
  positionOf(value: number): number
}

/** Round-off in a bound, as a share of a step. */
const ROUND_OFF = 1e-9
const MOST_DECIMALS = 10

/** origin + k · step, for whole k. */
export function lattice(index: number, origin: number, step: number): Domain {
  // Counting in units of the last decimal makes three steps of 0.1 exactly 0.3.
  const powers = Array.from({ length: MOST_DECIMALS + 1 }, (_, decimals) => Number(`1e${decimals}`))
  const unit = powers.find((power) => [origin, step].every((value) => Math.round(value * power) / power === value))
  const [first, stride] = unit ? [Math.round(origin * unit), Math.round(step * unit)] : [origin, step]
  return {
    index,
    valueAt: (position) => (first + position * stride) / (unit ?? 1) + 0,
    positionOf: (value) => (value - origin) / step,
  }
}

/** A list of values, in any order. */
export function catalogue(index: number, listed: readonly number[]): Domain {
  const values = [...new Set(listed)].sort((a, b) => a - b)
  const last = values.length - 1
  return {
    index,
    valueAt: (position) => values[position],
    positionOf(value) {
      if (value <= values[0]) return 0
      if (value >= values[last]) return last
      const below = values.findLastIndex((entry) => entry <= value)
      return below + (value - values[below]) / (values[below + 1] - values[below])
    },
  }
}

/** The first and last positions between two limits. The first is past the last when there are none. */
export function positionsWithin(domain: Domain, lower: number, upper: number): [first: number, last: number] {
  const first = Math.ceil(domain.positionOf(lower) - ROUND_OFF)
  const last = Math.floor(domain.positionOf(upper) + ROUND_OFF)
  // A catalogue's positions stop at its ends, so limits that lie wholly beyond one show only in the values.
  const isBeyond = (value: number, limit: number): boolean => value - limit > ROUND_OFF * Math.abs(limit)
  const isEmpty = first === last && (isBeyond(domain.valueAt(first), upper) || isBeyond(-domain.valueAt(last), -lower))
  return [first, isEmpty ? first - 1 : last]
}
