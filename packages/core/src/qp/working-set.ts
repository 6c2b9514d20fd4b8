import type { Qp, QpHints, QpPoint } from '../api/qp-engine.js'
import { addTransposeTimes, times } from './matrix.js'
import { activeLimit, lagrangianGradient } from './polish.js'

/** A held variable or an omitted row may be this far wrong. Polishing sees to the rest. */
const TOLERANCE = 1e-9
/** A share of the objectives. A variable that is wrongly held costs only one more small QP. */
const NEARLY_ALL = 0.9

/**
 * The part of a dense QP that a guess leaves open: variables that it presses against a bound are held there, and rows
 * that it leaves slack are omitted. The set only grows, so solving it again and again ends at the whole QP's solution.
 */
export class WorkingSet {
  /** The value of each held variable, and NaN for the others. */
  private readonly held: Float64Array
  private readonly hasRow: Uint8Array

  constructor(
    readonly qp: Qp,
    { x, rowMultipliers, boundMultipliers }: QpPoint,
  ) {
    const levels = times(qp.rows, x, rowMultipliers.length)
    this.held = x.map((entry, j) => activeLimit(entry, qp.lower[j], qp.upper[j], boundMultipliers[j]))
    this.hasRow = new Uint8Array(levels.length).map((_, i) =>
      Number(rowMultipliers[i] !== 0 || Math.min(levels[i] - qp.rowLower[i], qp.rowUpper[i] - levels[i]) <= TOLERANCE),
    )
  }

  /** Holds each variable that nearly all of the first `count` rows push to one bound, against its own curvature. */
  holdPushed(count: number): void {
    const { qp, held } = this
    const n = held.length
    for (let j = 0; j < n; j++) {
      const curvature = qp.hessian[j * n + j]
      let [down, up] = [0, 0]
      for (let i = 0; i < count; i++) {
        if (qp.rows[i * n + j] + curvature * qp.lower[j] > 0) down++
        else if (qp.rows[i * n + j] + curvature * qp.upper[j] < 0) up++
      }
      if (Math.max(down, up) >= NEARLY_ALL * count) held[j] = down > up ? qp.lower[j] : qp.upper[j]
    }
  }

  /** Whether it has a row, and its two matrices at most so many entries. */
  isWithin(entries: number): boolean {
    const free = this.held.reduce((count, value) => count + Number(Number.isNaN(value)), 0)
    const rows = this.hasRow.reduce((count, has) => count + has, 0)
    return rows > 0 && free * (free + rows) <= entries
  }

  /** Takes in the rows that a point breaks and the variables that it pulls off their bounds. Says whether there were any. */
  grow({ x, boundMultipliers }: QpPoint): boolean {
    const { qp, held, hasRow } = this
    const levels = times(qp.rows, x, hasRow.length)
    let hasGrown = false
    for (let i = 0; i < levels.length; i++) {
      if (hasRow[i] || !(Math.max(qp.rowLower[i] - levels[i], levels[i] - qp.rowUpper[i]) > TOLERANCE)) continue
      hasRow[i] = 1
      hasGrown = true
    }
    for (let j = 0; j < held.length; j++) {
      const pressed = boundMultipliers[j] > 0 ? qp.upper[j] : qp.lower[j]
      if (Number.isNaN(held[j]) || held[j] === pressed || !(Math.abs(boundMultipliers[j]) > TOLERANCE)) continue
      held[j] = Number.NaN
      hasGrown = true
    }
    return hasGrown
  }

  /** The smaller QP with its hints, and a way to make its answer a point of the whole one. */
  reduce({ near, feasible, shouldStop }: QpHints): { qp: Qp; hints: QpHints; expand(point: QpPoint): QpPoint } {
    const { qp, held, hasRow } = this
    const [n, m] = [held.length, hasRow.length]
    const free = indicesWhere(n, (j) => Number.isNaN(held[j]))
    const kept = indicesWhere(m, (i) => hasRow[i] === 1)
    const fixed = held.map((value) => value || 0)
    const levels = times(qp.rows, fixed, m)
    const limits = (whole: Float64Array): Float64Array => gather(whole, kept).map((limit, a) => limit - levels[kept[a]])
    const staysFeasible = feasible?.every((entry, j) => Number.isNaN(held[j]) || entry === held[j])
    return {
      qp: {
        hessian: submatrix(qp.hessian, n, free, free),
        cost: gather(addTransposeTimes(qp.cost.slice(), qp.hessian, fixed), free),
        rows: submatrix(qp.rows, n, kept, free),
        rowLower: limits(qp.rowLower),
        rowUpper: limits(qp.rowUpper),
        lower: gather(qp.lower, free),
        upper: gather(qp.upper, free),
      },
      hints: {
        near: near && {
          x: gather(near.x, free),
          rowMultipliers: gather(near.rowMultipliers, kept),
          boundMultipliers: gather(near.boundMultipliers, free),
        },
        feasible: feasible && staysFeasible ? gather(feasible, free) : undefined,
        shouldStop,
      },
      expand(point) {
        const x = scatter(point.x, free, fixed.slice())
        const rowMultipliers = scatter(point.rowMultipliers, kept, new Float64Array(m))
        const balancing = lagrangianGradient(qp, x, rowMultipliers).map((slope) => -slope)
        return { x, rowMultipliers, boundMultipliers: scatter(point.boundMultipliers, free, balancing) }
      },
    }
  }
}

function indicesWhere(count: number, holds: (index: number) => boolean): number[] {
  const indices: number[] = []
  for (let index = 0; index < count; index++) if (holds(index)) indices.push(index)
  return indices
}

function gather(whole: Float64Array, indices: readonly number[]): Float64Array {
  const part = new Float64Array(indices.length)
  for (let a = 0; a < part.length; a++) part[a] = whole[indices[a]]
  return part
}

function scatter(part: Float64Array, indices: readonly number[], whole: Float64Array): Float64Array {
  for (let a = 0; a < indices.length; a++) whole[indices[a]] = part[a]
  return whole
}

function submatrix(matrix: Float64Array, n: number, rows: readonly number[], columns: readonly number[]): Float64Array {
  const part = new Float64Array(rows.length * columns.length)
  for (let a = 0, at = 0; a < rows.length; a++)
    for (let b = 0, start = rows[a] * n; b < columns.length; b++) part[at++] = matrix[start + columns[b]]
  return part
}
