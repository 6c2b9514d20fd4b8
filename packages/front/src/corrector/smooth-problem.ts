import type { Approximation, Derivatives, Problem } from '@majorant/core'
import { type Definition, define, outerLoopOf } from '@majorant/core/internal'
import { hasDiscreteVariables } from '../jobs/solve-any.js'

/** Newton's systems are dense here, and past this size a solve's sparse ones cost less. */
const MOST_VARIABLES = 64

/** A small problem of formulas without corners. Those answer at once, never throw, and have exact second derivatives. */
export class SmoothProblem {
  private constructor(
    readonly definition: Definition,
    private readonly approximations: readonly Approximation[],
  ) {}

  /** Nothing for any other problem. `start` tells the number of variables, if the problem does not. */
  static of(problem: Problem, start: number[]): SmoothProblem | undefined {
    if (start.length > MOST_VARIABLES || hasDiscreteVariables(problem) || outerLoopOf(problem)) return undefined
    const definition = define(problem, start)
    const { functions, lower, upper } = definition
    if (!functions.every(({ isLinear, surrogate }) => isLinear || surrogate.operations !== undefined)) return undefined
    const store = new Map<object, unknown>()
    const run = {
      size: start.length,
      lower,
      upper,
      scale: new Float64Array(start.length).fill(1),
      warn() {},
      countEvaluation() {},
      shared: <T>(key: object, create: () => T): T => (store.has(key) ? store : store.set(key, create())).get(key) as T,
    }
    const approximations = functions.map(({ name, surrogate }) => surrogate.start({ ...run, name }))
    const isSmooth = approximations.every(({ derivatives }, k) => derivatives || functions[k].isLinear)
    return isSmooth ? new SmoothProblem(definition, approximations) : undefined
  }

  values(x: Float64Array): number[] {
    return this.approximations.map((approximation) => approximation.value(x) as number)
  }

  derivatives(index: number, x: Float64Array): Derivatives {
    const approximation = this.approximations[index]
    return (approximation.derivatives?.(x, 2) ?? approximation.model(x, 0)) as Derivatives
  }
}
