// On a convex corner, a function is its leading piece, subject to no other piece being higher. Those conditions become
// rows. Their multipliers are the other pieces' shares of the function's own, so they must leave the leader some.
import type { Model } from '@majorant/core'
import { indexOfLeast, total } from '../indicators/vectors.js'
import type { Row } from './newton-step.js'

const PARAMETERS = {
  /** A leader with a smaller share may be hiding a way down along the other pieces. */
  leastShare: 1e-6,
  /** Each piece costs a row, so a function with more is taken along its active ones. */
  mostPieces: 64,
}

/** One maximum within a function, at one point. */
export interface Corner {
  readonly leader: number
  /** The function's row, and by piece the row that keeps it below the leader. */
  readonly owner: Row
  readonly rows: readonly (Row | undefined)[]
}

/** By maximum and by piece, within one function. */
export type Shares = readonly (readonly number[])[]

/** For each maximum of a model, the piece with the largest share, or else the highest. Nothing if there are too many. */
export function leadersOf({ maxima }: Model, shares: Shares = []): number[] | undefined {
  if (!maxima || total(maxima.map(({ length }) => length)) > PARAMETERS.mostPieces) return undefined
  return maxima.map((pieces, k) =>
    shares[k]?.length === pieces.length
      ? indexOfLeast(shares[k], (share) => -share)
      : indexOfLeast(pieces, ({ constant }) => -constant),
  )
}

/** By function, from the rows' latest multipliers. */
export function sharesOf(corners: readonly Corner[]): Shares[] {
  const shares: number[][][] = []
  for (const corner of corners) {
    const { owner, rows, leader } = corner
    if (!(owner.multiplier > 0)) continue
    const others = rows.map((row) => (row?.multiplier ?? 0) / owner.multiplier)
    // A piece that asks for more than all there is takes over alone.
    const sum = total(others)
    shares[owner.index] ??= []
    shares[owner.index].push(sum < 1 ? others.with(leader, 1 - sum) : others.map((share) => share / sum))
  }
  return shares
}

/** Whether the multipliers make a subgradient, and no piece that counts misses the leader by more than `change`. */
export function isBalanced({ owner, rows }: Corner, change: number): boolean {
  const others = rows.filter((row) => row !== undefined)
  const taken = total(others.map(({ multiplier }) => multiplier))
  const weight = owner.kind === 'objective' ? 1 : owner.multiplier
  return (
    taken <= (1 - PARAMETERS.leastShare) * owner.multiplier &&
    others.every(({ value, isActive }) => weight * (isActive ? Math.abs(value) : value) <= change)
  )
}
