import type { Result } from './result.js'

/** Where bad input stands. Lines and columns count from 1. */
export interface Place {
  readonly file?: string
  readonly line?: number
  readonly column?: number
}

/** Bad input. The message gives the place, the cause and the fix. */
export class InputError extends Error {
  override readonly name: string = 'InputError'
  /** The message without the place. */
  readonly reason: string
  readonly place: Place

  constructor(reason: string, place: Place = {}) {
    const where = [place.file, place.line, place.column].filter((part) => part !== undefined).join(':')
    super(where ? `${where}: ${reason}` : reason)
    this.reason = reason
    this.place = place
  }
}

/** A user's function threw. Its exception is the `cause`. */
export class EvaluationError extends Error {
  override readonly name: string = 'EvaluationError'
  readonly functionName: string
  readonly point: number[]
  /** The best point before the exception, with the status `function-error`. If the start itself failed, its values are NaN. */
  result?: Result

  constructor(functionName: string, point: ArrayLike<number>, cause: unknown) {
    const entries = Array.from(point)
    const shown = entries.length > 8 ? [...entries.slice(0, 8), '…'] : entries
    const reason = cause instanceof Error ? cause.message : String(cause)
    super(`${functionName} threw at x = [${shown.join(', ')}]: ${reason}`, { cause })
    this.functionName = functionName
    this.point = entries
  }
}
