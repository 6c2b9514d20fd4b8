export type { Awaitable } from './api/awaitable.js'
export type { Backend, ShouldStop, Subproblem, SubproblemMultipliers, SubproblemSolution } from './api/backend.js'
export { EvaluationError, InputError, type Place } from './api/errors.js'
export type { PerObjective, SolveOptions } from './api/options.js'
export type {
  Functions,
  LabelledPoint,
  LinearConstraint,
  NamedPoint,
  PointInput,
  Problem,
  Variable,
} from './api/problem.js'
export type { Qp, QpEngine, QpHints, QpPoint, QpSolution, SparseMatrix, SparseQp } from './api/qp-engine.js'
export type {
  ConstraintReport,
  Iterate,
  ObjectivesOf,
  ObjectiveValues,
  PointOf,
  Result,
  Status,
} from './api/result.js'
export type { Approximation, Derivatives, Model, RunContext, StepReview, Surrogate } from './api/surrogate.js'
export { inspect, type ProblemView } from './inspect.js'
export type { Coefficients, SparseVector } from './linalg/coefficients.js'
export type { Affine, Curvature, Quadratic } from './linalg/quadratic.js'
export type { SparseSymmetric } from './linalg/sparse-symmetric.js'
export { solve } from './solve.js'
