import { type Awaitable, after } from '../api/awaitable.js'
import type { Iterate, Result } from '../api/result.js'
import type { Point } from '../models/local-models.js'
import { type Definition, maxViolation, presentObjectives } from '../problem/definition.js'
import type { Settings } from '../problem/settings.js'

/** The points that a run has passed. */
export class History {
  /** Its values are NaN until it has been evaluated. */
  start: Point
  best: Point
  iterations = 0
  readonly trace: Iterate[] = []

  constructor(
    private readonly definition: Definition,
    private readonly settings: Pick<Settings, 'trace' | 'onIteration'>,
  ) {
    this.start = this.best = {
      x: definition.start,
      values: new Float64Array(definition.functions.length).fill(Number.NaN),
    }
  }

  begin(start: Point): void {
    this.start = this.best = start
  }

  /** A point on the way to the first feasible one. */
  pass(point: Point): void {
    this.best = point
  }

  /** An accepted step. */
  record({ point, decrease }: { point: Point; decrease: number }): Awaitable<boolean> {
    const { trace, onIteration } = this.settings
    this.best = point
    this.iterations++
    if (!trace && !onIteration) return false
    const iterate = { iteration: this.iterations, ...describePoint(this.definition, point), modelDecrease: decrease }
    if (trace) this.trace.push(iterate)
    return after(onIteration?.(iterate), () => false)
  }
}

export function describePoint(
  definition: Definition,
  { x, values }: Point,
): Pick<Result, 'x' | 'objectives' | 'maxViolation'> {
  return {
    x: definition.layout.present(x),
    objectives: presentObjectives(definition, values),
    maxViolation: maxViolation(definition, values),
  }
}
