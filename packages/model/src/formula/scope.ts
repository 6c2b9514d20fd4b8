import { Fault } from '../fault.js'
import type { Algebra, Scalar } from '../graph/algebra.js'
import type { Members } from './sets.js'
import type { Expression } from './syntax.js'
import type { Value } from './values.js'

/** What the parts of the expander know of it. */
export interface Scope {
  readonly algebra: Algebra
  /** Parameters, variables and defines, and a loop's counter while it runs. */
  readonly names: Map<string, Value>
  /** The loops that are running, outermost first. */
  readonly counters: { readonly name: string; readonly members: Members }[]
  readonly warnings: Set<string>
  value(expression: Expression): Value
  scalar(expression: Expression): Scalar
}

/** Runs `read`, and places at the expression any fault that has no place yet. */
export function placed<T>({ at }: Expression, read: () => T): T {
  try {
    return read()
  } catch (error) {
    if (error instanceof Fault) error.offset ??= at
    throw error
  }
}

export function wholeNumber(value: Scalar, what: string, { at }: Expression): number {
  if (typeof value !== 'number') throw new Fault(`${what} cannot depend on a variable.`, at)
  if (!Number.isSafeInteger(Math.round(value)) || Math.abs(value - Math.round(value)) > 1e-9)
    throw new Fault(`${what} must be a whole number within the limit of 2^53, but is ${value}.`, at)
  return Math.round(value)
}
