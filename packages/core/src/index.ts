export type { Coefficients, SparseVector } from './algebra/coefficients.js'
export type { Affine, Curvature, Quadratic } from './algebra/quadratic.js'
export { EvaluationError, InputError, type Place } from './errors.js'
export { inspect, type ProblemView } from './inspect.js'
export type { Awaitable } from './seams/awaitable.js'
export type { Backend, Subproblem, SubproblemMultipliers, SubproblemSolution } from './seams/backend.js'
export type { PerObjective, SolveOptions } from './seams/options.js'
export type { Functions, LinearConstraint, NamedPoint, PointInput, Problem, Variable } from './seams/problem.js'
export type { Qp, QpEngine, QpHints, QpPoint, QpSolution } from './seams/qp-engine.js'
export type {
  ConstraintReport,
  Iterate,
  ObjectivesOf,
  ObjectiveValues,
  PointOf,
  Result,
  Status,
} from './seams/result.js'
export type { Approximation, Model, RunContext, StepReview, Surrogate } from './seams/surrogate.js'
export { solve } from './solve.js'
