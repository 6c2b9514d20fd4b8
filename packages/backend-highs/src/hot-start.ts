import type { QpHints, QpPoint, SparseQp } from '@majorant/core'
import { qpResidual } from '@majorant/core/plugin'
import { polishSparseQp } from '@majorant/kernels'

const BASIS = { lower: 0, basic: 1, upper: 2 }
const TOLERANCE = 1e-9
const CRASH = { leastVariables: 300, mostRounds: 60 }

/** A feasible point, and the limits that are active there. HiGHS completes the basis itself. */
export interface HotStart {
  readonly x: Float64Array
  readonly basis: Record<'colStatus' | 'rowStatus', Int32Array>
}

/**
 * A crash start for a large QP. HiGHS changes one limit at a time, each at the cost of a dense update, so it needs the
 * active set nearly right. Repeated polishing changes many at once, and gives a point if it settles.
 */
export async function crash(qp: SparseQp, { near, shouldStop }: QpHints): Promise<QpPoint | undefined> {
  if (!near || qp.cost.length < CRASH.leastVariables) return undefined
  let point = near
  for (let round = 0; round < CRASH.mostRounds && !(await shouldStop?.()); round++) {
    point = polishSparseQp(qp, point)
    if (qpResidual(qp, point) <= TOLERANCE) return point
  }
  return undefined
}

/** A start at a feasible point, with those of the guess's active limits that the point is on. */
export function hotStartAt(qp: SparseQp, x: Float64Array, guess?: QpPoint): HotStart {
  const colStatus = statuses(x, qp.lower, qp.upper, guess?.boundMultipliers)
  const rowStatus = statuses(levelsAt(qp, x), qp.rowLower, qp.rowUpper, guess?.rowMultipliers)
  const activeIn = (list: Int32Array): number =>
    list.reduce((count, status) => count + Number(status !== BASIS.basic), 0)
  if (activeIn(colStatus) + activeIn(rowStatus) > x.length)
    for (const list of [colStatus, rowStatus]) list.fill(BASIS.basic)
  return { x, basis: { colStatus, rowStatus } }
}

export function isFeasible(qp: SparseQp, x: Float64Array): boolean {
  return isWithin(x, qp.lower, qp.upper) && isWithin(levelsAt(qp, x), qp.rowLower, qp.rowUpper)
}

export function isWithin(levels: Float64Array, lower: Float64Array, upper: Float64Array): boolean {
  return levels.every((level, k) => level >= lower[k] - TOLERANCE && level <= upper[k] + TOLERANCE)
}

function statuses(
  levels: Float64Array,
  lower: Float64Array,
  upper: Float64Array,
  multipliers?: Float64Array,
): Int32Array {
  return new Int32Array(levels.length).map((_, k) => {
    const multiplier = multipliers?.[k] ?? 0
    if (multiplier < 0 && levels[k] - lower[k] <= TOLERANCE) return BASIS.lower
    return multiplier > 0 && upper[k] - levels[k] <= TOLERANCE ? BASIS.upper : BASIS.basic
  })
}

export function levelsAt({ rows: { starts, columns, values }, rowLower }: SparseQp, x: Float64Array): Float64Array {
  const levels = new Float64Array(rowLower.length)
  for (let i = 0; i < levels.length; i++)
    for (let k = starts[i]; k < starts[i + 1]; k++) levels[i] += values[k] * x[columns[k]]
  return levels
}
