import type { Subproblem, SubproblemMultipliers } from '../api/backend.js'
import type { Model } from '../api/surrogate.js'
import type { Quadratic } from '../linalg/quadratic.js'
import { heightOf } from '../models/model.js'
import type { Scaler } from './scaler.js'

export type Role = 'objectives' | 'constraints' | 'equalities'

/** A row of a subproblem: (model − offset) / divisor, in scaled variables. */
export interface Row extends Quadratic {
  /** The function that it comes from, or −1. */
  readonly index: number
  readonly model: Model
  readonly divisor: number
  /** It is one piece of a kink inside the function. */
  readonly isPiece: boolean
}

/** A subproblem whose rows know where they came from. */
export interface TracedSubproblem extends Subproblem {
  readonly objectives: readonly Row[]
  readonly constraints: readonly Row[]
  readonly equalities: readonly Row[]
}

export type Rows = Pick<TracedSubproblem, Role | 'size'>

/** A row to be. It is filled in where it stands, since a large problem has many. */
export type Draft = { -readonly [Key in keyof Row]: Row[Key] } & {
  /** The row may be missed by this multiple of a variable of its own. Those variables come last. */
  elasticity: number
}

/** `value` is the row's at d = 0, before the division. */
export function draft(index: number, model: Model, value: number, divisor: number, isPiece = false): Draft {
  const { gradient } = model
  return { constant: value / divisor, gradient, curvature: undefined, index, model, divisor, isPiece, elasticity: 0 }
}

/**
 * Turns drafts into rows. Each maximum becomes an auxiliary variable u, its rise over its value at d = 0, with a row
 * piece − u ≤ 0 for each piece. `stepScale` is the step, in typical sizes, that `scale` already counts as 1.
 */
export function liftModels(
  { objectives, constraints, equalities }: Record<Role, Draft[]>,
  scaler: Scaler,
  scale: Float64Array,
  stepScale: number,
): Rows {
  const drafts = objectives.concat(constraints, equalities)
  let maxima = 0
  let elastic = 0
  for (let k = 0; k < drafts.length; k++) {
    const { model, elasticity } = drafts[k]
    if (model.maxima) maxima += countMaxima(model)
    if (elasticity > 0) elastic++
  }
  const size = scale.length + maxima + elastic
  scaler.reset(scale, size)
  const lifter = new Lifter(scaler, stepScale, scale.length, scale.length + maxima)
  // Auxiliary variables are numbered by function, so that they keep their places from one subproblem to the next.
  if (size > scale.length) drafts.sort((a, b) => a.index - b.index)
  for (let k = 0; k < drafts.length; k++) lifter.lift(drafts[k])
  return { size, objectives, constraints: maxima > 0 ? [...constraints, ...lifter.pieceRows] : constraints, equalities }
}

class Lifter {
  readonly pieceRows: Row[] = []

  constructor(
    private readonly scaler: Scaler,
    private readonly stepScale: number,
    private nextVariable: number,
    private nextElastic: number,
  ) {}

  /** `parent` is the variable of the maximum that the row is a piece of. */
  lift(row: Draft, parent?: number): Row {
    const { gradient, curvature, damping, support, maxima } = row.model
    const weight = 1 / row.divisor
    const hasAuxiliaries = maxima !== undefined || parent !== undefined || row.elasticity > 0
    row.gradient = this.scaler.vector(gradient, weight, hasAuxiliaries ? this.auxiliaryEntries(row, parent) : undefined)
    if (curvature || damping)
      row.curvature = this.scaler.curvature(curvature, weight, damping ? damping * this.stepScale ** 2 : 0, support)
    return row
  }

  /** The row's entries for auxiliary variables, as index, value, index, value. */
  private auxiliaryEntries({ index, model, divisor, elasticity }: Draft, parent?: number): number[] {
    const entries = parent === undefined ? [] : [parent, -1]
    for (const pieces of model.maxima ?? []) {
      const variable = this.nextVariable++
      const heights = pieces.map(heightOf)
      const top = heights.reduce((a, b) => Math.max(a, b))
      entries.push(variable, 1)
      for (let k = 0; k < pieces.length; k++)
        this.pieceRows.push(this.lift(draft(index, pieces[k], heights[k] - top, divisor, true), variable))
    }
    if (elasticity > 0) entries.push(this.nextElastic++, -elasticity)
    return entries
  }
}

function countMaxima({ maxima }: Model): number {
  return maxima?.reduce((count, pieces) => pieces.reduce((sum, piece) => sum + countMaxima(piece), count + 1), 0) ?? 0
}

/** Visits each row with its multiplier. */
export function forEachRow(
  subproblem: TracedSubproblem,
  multipliers: SubproblemMultipliers,
  visit: (row: Row, multiplier: number, role: Role) => void,
): void {
  const { objectives, constraints, equalities } = subproblem
  for (let k = 0; k < objectives.length; k++) visit(objectives[k], multipliers.objectives[k], 'objectives')
  for (let k = 0; k < constraints.length; k++) visit(constraints[k], multipliers.constraints[k], 'constraints')
  for (let k = 0; k < equalities.length; k++) visit(equalities[k], multipliers.equalities[k], 'equalities')
}
