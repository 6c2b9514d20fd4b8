import type { Qp, QpPoint, SparseQp } from '@majorant/core'
import { polishQp, qpResidual } from '@majorant/core/plugin'
import { polishSparseQp } from '@majorant/kernels'

/** A QP, also as it was given if that was densely. */
export interface Forms {
  readonly sparse: SparseQp
  readonly dense?: Qp
}

/** A polished point with this residual is the solution, however far the iterates still are from it. */
export const EXACT = 1e-11
/** In a row, each of them correcting the last one's active set. */
const MOST_POLISHES = { iterate: 5, guess: 2 }
/** With no more variables than this, a dense factorisation of the active set alone is the quicker. */
const MOST_DENSE = 64

/** The best of a point and its polishes (section 4). ADMM's own multipliers are exactly 0 where a limit is not active. */
export function polished(
  { sparse, dense }: Forms,
  start: QpPoint,
  kind: 'iterate' | 'guess',
): { point: QpPoint; residual: number } {
  const small = dense && dense.cost.length <= MOST_DENSE && dense.rowLower.length <= 2 * MOST_DENSE ? dense : undefined
  let point = start
  let best = { point, residual: qpResidual(small ?? sparse, point) }
  for (let count = 0; count < MOST_POLISHES[kind]; count++) {
    point = small ? polishQp(small, point, 1e-12) : polishSparseQp(sparse, point, kind === 'iterate' && count === 0)
    const residual = qpResidual(small ?? sparse, point)
    if (residual < best.residual) best = { point, residual }
    const hasDiverged = !(residual < 1e3 * best.residual + 1e-3)
    if (best.residual <= EXACT || hasDiverged) break
  }
  return best
}
