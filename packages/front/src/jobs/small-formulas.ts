import type { Approximation, Problem } from '@majorant/core'
import { type Definition, define, maxViolation, outerLoopOf, unmetered, VectorPool } from '@majorant/core/internal'
import type { Evaluation } from './job.js'

/** Past this size the functions cost more than calling them does, and a solve's sparse systems less than dense ones. */
const MOST_VARIABLES = 64

/** A small problem of formulas alone. Those answer at once and never throw, so they can be called directly. */
export class SmallFormulas {
  private readonly pool = new VectorPool()

  private constructor(
    readonly definition: Definition,
    readonly approximations: readonly Approximation[],
  ) {}

  /** Nothing for any other problem. `start` tells the number of variables, if the problem does not. */
  static of(problem: Problem, start: number[]): SmallFormulas | undefined {
    if (start.length > MOST_VARIABLES || outerLoopOf(problem)) return undefined
    const definition = define(problem, start)
    const { functions } = definition
    if (!functions.every(({ isLinear, surrogate }) => isLinear || surrogate.operations !== undefined)) return undefined
    return new SmallFormulas(definition, unmetered(definition))
  }

  /** A new vector, since formulas tell points apart by identity. */
  pointAt(x: readonly number[]): Float64Array {
    const point = this.pool.zeros(x.length)
    point.set(x)
    return point
  }

  /** By function. */
  values(point: Float64Array): number[] {
    const { approximations } = this
    const values: number[] = []
    for (let k = 0; k < approximations.length; k++) values.push((approximations[k].value(point) as number) + 0)
    return values
  }

  /** Null if a value is not finite. */
  evaluate(x: readonly number[]): Evaluation | null {
    const { definition } = this
    const values = this.values(this.pointAt(x))
    const { objectiveCount } = definition
    if (values.length === objectiveCount) return ifFinite(values, 0)
    return ifFinite(values.slice(0, objectiveCount), maxViolation(definition, values))
  }
}

export function ifFinite(objectives: number[], maxViolation: number): Evaluation | null {
  return Number.isFinite(maxViolation) && objectives.every(Number.isFinite) ? { objectives, maxViolation } : null
}
