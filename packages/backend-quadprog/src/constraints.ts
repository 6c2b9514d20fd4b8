import type { Qp } from '@majorant/core'
import { extendBasis } from '@majorant/core/plugin'

/** normal · x ≥ limit, or = limit, for one side of a QP's row or bound. */
export interface Side {
  readonly normal: Float64Array
  readonly limit: number
  /** The place of its multiplier: among the rows, and then the bounds. */
  readonly slot: number
  /** The QP's multiplier is this times quadprog's. */
  readonly sign: number
}

/** Repeated or opposed inequalities make quadprog loop or refuse. Moving each out by its own hair parts them. */
const RELAXATION = 1e-9

/** A QP's limits in quadprog's form, without the equalities that follow from others. */
export function sidesOf({ rows, rowLower, rowUpper, lower, upper }: Qp): { equalities: Side[]; inequalities: Side[] } {
  const [n, m] = [lower.length, rowLower.length]
  const equalities: Side[] = []
  const inequalities: Side[] = []
  const basis: Float64Array[] = []
  const add = (normal: Float64Array, from: number, to: number, slot: number): void => {
    if (from === to) {
      extendBasis(basis, normal.slice(), 1e-10)
      if (basis.length > equalities.length) equalities.push({ normal, limit: from, slot, sign: -1 })
      return
    }
    const hair = (): number => RELAXATION * (1 + ((inequalities.length * Math.SQRT2) % 1))
    if (from > -Infinity) inequalities.push({ normal, limit: from - hair(), slot, sign: -1 })
    if (to < Infinity) inequalities.push({ normal: normal.map((entry) => -entry), limit: -to - hair(), slot, sign: 1 })
  }
  for (let j = 0; j < n; j++) add(new Float64Array(n).fill(1, j, j + 1), lower[j], upper[j], m + j)
  for (let i = 0; i < m; i++) add(rows.subarray(i * n, (i + 1) * n), rowLower[i], rowUpper[i], i)
  return { equalities, inequalities }
}
