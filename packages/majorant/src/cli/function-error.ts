import { type EvaluationError, inspect, type Problem, type Result } from '@majorant/core'

/** Errors are told apart by name, since a user's module brings its own copy of the library. */
export function isEvaluationError(error: unknown): error is EvaluationError {
  return error instanceof Error && error.name === 'EvaluationError'
}

/** The best point before a function threw. If it threw at the start, that point, with NaN for every value. */
export function resultBefore(error: unknown, problem: Problem, backend: string): Result {
  if (!isEvaluationError(error)) throw error
  if (error.result) return error.result
  const view = inspect(problem)
  const objectives = view.nameObjectives(view.objectiveNames.map(() => Number.NaN))
  return {
    status: 'function-error',
    message: error.message,
    x: view.nameVariables(Float64Array.from(error.point)),
    objectives,
    initialObjectives: objectives,
    maxViolation: Number.NaN,
    stationarity: Number.NaN,
    optimality: 'none',
    multipliers: { alpha: [], beta: [], allAlphaZero: true },
    constraints: [],
    warnings: [],
    iterations: 0,
    feasibilitySteps: 0,
    evaluations: 1,
    subproblems: 0,
    qpSolves: 0,
    backend,
    seconds: 0,
  }
}
