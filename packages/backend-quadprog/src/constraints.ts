import type { Qp } from '@majorant/core'
import { dot, extendBasis, maxNorm } from '@majorant/core/plugin'

/** normal · x ≥ limit, or = limit, for one side of a QP's row or bound. quadprog's thresholds need normals of size 1. */
export interface Side {
  readonly normal: Float64Array
  readonly limit: number
  /** The place of its multiplier: among the rows, and then the bounds. */
  readonly slot: number
  /** The QP's multiplier is this times quadprog's. */
  readonly weight: number
}

/** Repeated or opposed inequalities make quadprog loop or refuse. Moving each out by its own hair parts them. */
const RELAXATION = 1e-9

/** `implied` has the equalities that follow from others, which quadprog must not see. */
export function sidesOf(
  { rows, rowLower, rowUpper, lower, upper }: Qp,
  poll: () => void,
): Record<'equalities' | 'implied' | 'inequalities', Side[]> {
  const [n, m] = [lower.length, rowLower.length]
  const [equalities, implied, inequalities]: Side[][] = [[], [], []]
  const basis: Float64Array[] = []
  const add = (row: Float64Array, from: number, to: number, slot: number): void => {
    const scale = 1 / (maxNorm(row) || 1)
    const side = (sign: number, limit: number, hair: number): Side => {
      const normal = new Float64Array(n)
      for (let j = 0; j < n; j++) normal[j] = sign * scale * row[j]
      return { normal, limit: sign * scale * limit - hair, slot, weight: -sign * scale }
    }
    if (from === to) {
      poll()
      const equality = side(1, from, 0)
      extendBasis(basis, equality.normal.slice(), 1e-10)
      const list = basis.length > equalities.length ? equalities : implied
      list.push(equality)
      return
    }
    const hair = (): number => RELAXATION * (1 + ((inequalities.length * Math.SQRT2) % 1))
    if (from > -Infinity) inequalities.push(side(1, from, hair()))
    if (to < Infinity) inequalities.push(side(-1, to, hair()))
  }
  const axis = new Float64Array(n)
  for (let j = 0; j < n; j++) add(axis.fill(0).fill(1, j, j + 1), lower[j], upper[j], m + j)
  for (let i = 0; i < m; i++) add(rows.subarray(i * n, (i + 1) * n), rowLower[i], rowUpper[i], i)
  return { equalities, implied, inequalities }
}

/** Whether a point that meets the other equalities misses an implied one by more than round-off explains. */
export function isContradicted({ normal, limit }: Side, x: Float64Array): boolean {
  return Math.abs(dot(normal, x) - limit) > 1e-7 * (1 + maxNorm(x))
}
