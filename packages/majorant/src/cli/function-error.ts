import type { EvaluationError, Result } from '@majorant/core'

/** Errors are told apart by name, since a user's module brings its own copy of the library. */
export function isEvaluationError(error: unknown): error is EvaluationError {
  return error instanceof Error && error.name === 'EvaluationError'
}

/** The best point before a function threw. Any other error is thrown on. */
export function resultBefore(error: unknown): Result {
  if (isEvaluationError(error) && error.result) return error.result
  throw error
}
