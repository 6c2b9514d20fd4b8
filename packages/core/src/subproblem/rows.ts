import type { Subproblem, SubproblemMultipliers } from '../api/backend.js'
import type { Model } from '../api/surrogate.js'
import type { Quadratic } from '../linalg/quadratic.js'
import { heightOf } from '../models/model.js'
import type { Scaler } from './scaler.js'

export type Role = 'objectives' | 'constraints' | 'equalities'
const ROLES: readonly Role[] = ['objectives', 'constraints', 'equalities']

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

/** A row to be. */
export interface RowRequest {
  readonly role: Role
  readonly index: number
  readonly model: Model
  /** The row's value at d = 0, before the division. */
  readonly value: number
  readonly divisor: number
  readonly isPiece?: boolean
  /** The row may be missed by this multiple of a variable of its own. Those variables come last. */
  readonly elasticity?: number
}

/**
 * Turns models into rows. Each maximum becomes an auxiliary variable u, its rise over its value at d = 0, with a row
 * piece − u ≤ 0 for each piece. `stepScale` is the step, in typical sizes, that `scale` already counts as 1.
 */
export function liftModels(
  requests: readonly RowRequest[],
  scaler: Scaler,
  scale: Float64Array,
  stepScale: number,
): Rows {
  let nextElastic = requests.reduce((count, { model }) => count + countMaxima(model), scale.length)
  const size = requests.reduce((count, { elasticity }) => count + (elasticity ? 1 : 0), nextElastic)
  const rows = { size, objectives: [] as Row[], constraints: [] as Row[], equalities: [] as Row[] }
  const pieceRows: Row[] = []
  let nextVariable = scale.length
  scaler.reset(scale, size)

  function lift(model: Model, value: number, request: RowRequest, parent?: number): Row {
    const { index, divisor } = request
    const extra = parent === undefined ? [] : [parent, -1]
    for (const pieces of model.maxima ?? []) {
      const variable = nextVariable++
      const heights = pieces.map(heightOf)
      const top = heights.reduce((a, b) => Math.max(a, b))
      extra.push(variable, 1)
      for (const [k, piece] of pieces.entries()) pieceRows.push(lift(piece, heights[k] - top, request, variable))
    }
    if (request.elasticity && parent === undefined) extra.push(nextElastic++, -request.elasticity)
    return {
      constant: value / divisor,
      gradient: scaler.vector(model.gradient, 1 / divisor, extra),
      curvature: scaler.curvature(model.curvature, 1 / divisor, (model.damping ?? 0) * stepScale ** 2, model.support),
      index,
      model,
      divisor,
      isPiece: parent !== undefined || request.isPiece === true,
    }
  }

  // Auxiliary variables are numbered by function, so that they keep their places from one subproblem to the next.
  if (size === scale.length) {
    for (const request of requests) rows[request.role].push(lift(request.model, request.value, request))
    return rows
  }
  const order = [...requests].sort((a, b) => a.index - b.index)
  const lifted = new Map(order.map((request) => [request, lift(request.model, request.value, request)]))
  for (const request of requests) rows[request.role].push(lifted.get(request) as Row)
  if (pieceRows.length > 0) rows.constraints = rows.constraints.concat(pieceRows)
  return rows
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
  for (const role of ROLES) {
    const rows = subproblem[role]
    for (let k = 0; k < rows.length; k++) visit(rows[k], multipliers[role][k], role)
  }
}
