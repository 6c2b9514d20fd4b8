import { dot, extendBasis } from '@majorant/core/plugin'
import { mean, range, rank } from 'd3-array'
import type { Call } from '../../src/report/data.js'

const LIMITS = { variables: 20, calls: 300, callsPerTerm: 2 }

export interface Influence {
  /** The share of an objective's variation that the whole fit explains. */
  readonly explained: number
  /** For each variable, the share that is lost without it. */
  readonly shares: number[]
}

/**
 * How much each variable matters to each objective, from a fit of the objective's ranks with a parabola in each variable.
 * Ranks keep a few wild calls from deciding. It is undefined with too few calls, or too many variables.
 */
export function influences(all: readonly Call[]): Influence[] | undefined {
  const calls = all.flatMap(({ x, objectives }) => (objectives ? { x, objectives } : [])).slice(0, LIMITS.calls)
  const size = calls[0]?.x.length ?? 0
  if (size < 2 || size > LIMITS.variables || calls.length < LIMITS.callsPerTerm * (2 * size + 1)) return undefined
  const centred = (values: ArrayLike<number>): Float64Array => {
    const centre = mean(Array.from(values)) as number
    return Float64Array.from(values, (value) => value - centre)
  }
  const terms = range(size).map((j) => {
    const linear = centred(calls.map(({ x }) => x[j] - calls[0].x[j]))
    return [linear, centred(linear.map((value) => value * value))]
  })
  const basisWithout = (left: number): Float64Array[] => {
    const basis: Float64Array[] = []
    for (const term of terms.filter((_, j) => j !== left).flat()) extendBasis(basis, term.slice(), 1e-6)
    return basis
  }
  const [whole, ...partial] = range(-1, size).map(basisWithout)
  return calls[0].objectives.map((_, i) => {
    const ranks = centred(rank(calls.map(({ objectives }) => objectives[i])))
    const explainedBy = (basis: Float64Array[]): number =>
      basis.reduce((sum, direction) => sum + dot(direction, ranks) ** 2, 0) / (dot(ranks, ranks) || 1)
    const explained = explainedBy(whole)
    return { explained, shares: partial.map((basis) => Math.max(explained - explainedBy(basis), 0)) }
  })
}
