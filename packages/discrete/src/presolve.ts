import type { LinearConstraint } from '@majorant/core'
import { forEachEntry } from '@majorant/core/plugin'
import type { Domain } from './domain.js'
import { type Box, copyOf, drawIn, type Grid } from './grid.js'

/** A linear constraint by its nonzero entries. */
interface Row {
  readonly constraint: LinearConstraint
  readonly indices: number[]
  readonly values: number[]
  readonly min: number
  readonly max: number
}

/** A box, with the linear constraints that its bounds do not already imply. */
export interface Region extends Box {
  readonly linear: readonly LinearConstraint[]
}

const PRESOLVE = {
  /** Bounds can creep toward a limit for ever. */
  mostPasses: 20,
  /** As a share of the terms of a row. */
  roundOff: 1e-11,
  /** A relaxed solution keeps about this far from the rows that are active there. */
  slack: 1e-7,
}

/** What the linear constraints say about bounds, with no function called. */
export class Presolve {
  private readonly rows: Row[]
  private readonly domains: Map<number, Domain>

  constructor(linear: readonly LinearConstraint[], grid: Grid) {
    this.rows = linear.map(rowOf)
    this.domains = new Map(grid.domains.map((domain) => [domain.index, domain]))
  }

  /** The box with the bounds that the rows imply, or undefined when they leave it no allowed point. */
  propagate(given: Box): Region | undefined {
    const box = copyOf(given)
    let rows = this.rows
    for (let pass = 0, hasChanged = true; hasChanged && pass < PRESOLVE.mostPasses; pass++) {
      hasChanged = false
      const open: Row[] = []
      for (const row of rows) {
        const outcomes = [this.tighten(row, 1, row.max, box), this.tighten(row, -1, -row.min, box)]
        if (outcomes.includes('infeasible')) return undefined
        hasChanged ||= outcomes.includes('tightened')
        if (outcomes.some((outcome) => outcome !== 'implied')) open.push(row)
      }
      rows = open
    }
    return { ...box, linear: rows.map(({ constraint }) => constraint) }
  }

  /** The most by which x breaks a row. */
  violation(x: ArrayLike<number>): number {
    return this.rows.reduce((most, row) => {
      const activity = activityAt(row, x)
      return Math.max(most, row.min - activity, activity - row.max)
    }, 0)
  }

  /** Says whether one entry of x can move by so much and break no row by more than x does. */
  moveTest(x: readonly number[]): (index: number, change: number) => boolean {
    const room = new Map<number, { down: number; up: number }>()
    for (const row of this.rows) {
      const { indices, values, min, max } = row
      const activity = activityAt(row, x)
      indices.forEach((j, k) => {
        const limits = [Math.min(min - activity, 0) / values[k], Math.max(max - activity, 0) / values[k]]
        const { down, up } = room.get(j) ?? { down: -Infinity, up: Infinity }
        room.set(j, { down: Math.max(down, Math.min(...limits)), up: Math.min(up, Math.max(...limits)) })
      })
    }
    return (index, change) => {
      const { down = -Infinity, up = Infinity } = room.get(index) ?? {}
      return change >= down - PRESOLVE.slack && change <= up + PRESOLVE.slack
    }
  }

  /** Applies sign · row ≤ limit to the box. */
  private tighten({ indices, values }: Row, sign: number, limit: number, box: Box) {
    if (limit === Infinity) return 'implied'
    const { lower, upper } = box
    const activity = activityRange(indices, values, sign, box)
    const roundOff = PRESOLVE.roundOff * (activity.size + Math.abs(limit))
    if (activity.greatest <= limit + roundOff) return 'implied'
    if (activity.unbounded === 0 && activity.least > limit + roundOff) return 'infeasible'
    let outcome: 'unchanged' | 'tightened' = 'unchanged'
    for (const [k, j] of indices.entries()) {
      const domain = this.domains.get(j)
      // A continuous bound that only repeats a row would make the relaxation degenerate.
      if (lower[j] === upper[j] || !(domain || activity.free === 1)) continue
      const coefficient = sign * values[k]
      const own = coefficient * (coefficient > 0 ? lower[j] : upper[j])
      if (activity.unbounded > Number(own === -Infinity)) continue
      const others = activity.least - (own === -Infinity ? 0 : own)
      const bound = (limit - others + (domain ? roundOff : 0)) / coefficient + 0
      const [low, high] = [lower[j], upper[j]]
      if (coefficient > 0) upper[j] = Math.min(high, Math.max(bound, low))
      else lower[j] = Math.max(low, Math.min(bound, high))
      if (domain && !drawIn(box, domain)) return 'infeasible'
      if (lower[j] !== low || upper[j] !== high) outcome = 'tightened'
    }
    return outcome
  }
}

function activityAt({ indices, values }: Row, x: ArrayLike<number>): number {
  return values.reduce((sum, value, k) => sum + value * x[indices[k]], 0)
}

/** The range of sign · row over a box. `least` leaves out the `unbounded` terms, and `free` counts unfixed entries. */
function activityRange(indices: number[], values: number[], sign: number, { lower, upper }: Box) {
  const activity = { least: 0, greatest: 0, size: 0, unbounded: 0, free: 0 }
  for (let k = 0; k < indices.length; k++) {
    const atLower = sign * values[k] * lower[indices[k]]
    const atUpper = sign * values[k] * upper[indices[k]]
    const least = Math.min(atLower, atUpper)
    activity.greatest += Math.max(atLower, atUpper)
    if (atLower !== atUpper) activity.free++
    if (least === -Infinity) activity.unbounded++
    else {
      activity.least += least
      activity.size += Math.abs(least)
    }
  }
  return activity
}

function rowOf(constraint: LinearConstraint, position: number): Row {
  const { coefficients, min = -Infinity, max = Infinity, name = `linear[${position}]` } = constraint
  const row: Row = { constraint: { ...constraint, name }, indices: [], values: [], min, max }
  forEachEntry('indices' in coefficients ? coefficients : Float64Array.from(coefficients), (value, j) => {
    if (value === 0) return
    row.indices.push(j)
    row.values.push(value)
  })
  return row
}
