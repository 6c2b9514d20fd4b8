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
 * active set nearly right. Repeated polishing changes many at once, and often settles.
 */
export async function crash(qp: SparseQp, { near, shouldStop }: QpHints): Promise<QpPoint | undefined> {
  if (!near || qp.cost.length < CRASH.leastVariables) return near
  let point = near
  for (let round = 0; round < CRASH.mostRounds && !(await shouldStop?.()); round++) {
    point = polishSparseQp(qp, point)
    if (qpResidual(qp, point) <= TOLERANCE) return point
  }
  return near
}

/** The guess if that is feasible, with its multipliers' active set, or else the hinted feasible point. */
export function hotStartOf(qp: SparseQp, { near, feasible }: QpHints): HotStart | undefined {
  for (const x of [near?.x, feasible]) {
    if (!x) continue
    const levels = levelsAt(qp, x)
    if (x !== feasible && !(isWithin(x, qp.lower, qp.upper) && isWithin(levels, qp.rowLower, qp.rowUpper))) continue
    const colStatus = statuses(x, qp.lower, qp.upper, near?.boundMultipliers)
    const rowStatus = statuses(levels, qp.rowLower, qp.rowUpper, near?.rowMultipliers)
    const active = [...colStatus, ...rowStatus].filter((status) => status !== BASIS.basic).length
    if (active > x.length) for (const list of [colStatus, rowStatus]) list.fill(BASIS.basic)
    return { x, basis: { colStatus, rowStatus } }
  }
  return undefined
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

function levelsAt({ rows: { starts, columns, values }, rowLower }: SparseQp, x: Float64Array): Float64Array {
  const levels = new Float64Array(rowLower.length)
  for (let i = 0; i < levels.length; i++)
    for (let k = starts[i]; k < starts[i + 1]; k++) levels[i] += values[k] * x[columns[k]]
  return levels
}
