import type { Evaluator } from '../evaluation/evaluator.js'
import type { Point } from '../models/local-models.js'
import type { Definition } from '../problem/definition.js'
import type { Scaling } from '../scaling/scaling.js'
import type { Scaler } from '../subproblem/scaler.js'
import type { SubproblemSolver } from '../subproblem/solver.js'

/** What steps are made with. Each member is the only writer of its own state. */
export interface Tools {
  readonly definition: Definition
  readonly evaluator: Evaluator
  readonly scaling: Scaling
  readonly solver: SubproblemSolver
  /** A step's subproblem must outlive those that restore its point, so each kind has its own. */
  readonly scalers: { readonly step: Scaler; readonly restoration: Scaler }
}

export interface AcceptedStep {
  readonly point: Point
  /** Where its models were built. */
  readonly origin: Float64Array
  /** U_k, by those models. */
  readonly decrease: number
}
