import { InputError } from './api/errors.js'
import type { NamedPoint, PointInput, Problem } from './api/problem.js'
import type { ObjectiveValues } from './api/result.js'
import { Evaluator } from './evaluation/evaluator.js'
import { isWithin } from './problem/box.js'
import { define, maxViolation, presentObjectives, signOf } from './problem/definition.js'

/** A checked problem as flat vectors, for tools that are built on `solve`. */
export interface ProblemView {
  readonly size: number
  /** Linear constraints on one variable are folded into the bounds. */
  readonly lower: Float64Array
  readonly upper: Float64Array
  readonly start: Float64Array
  /** One for each entry of x, such as `w[1]`. */
  readonly variableNames: string[]
  readonly objectiveNames: string[]
  /** 1 for an objective that is minimised, −1 for one that is maximised. */
  readonly signs: number[]
  /** Every function is known to be convex. */
  readonly convex: boolean
  /** Variables that the point leaves out take their start. */
  flatten(point: PointInput): Float64Array
  nameVariables(x: Float64Array): number[] | NamedPoint
  /** Minimised values in the user's sign and form. */
  nameObjectives(minimised: ArrayLike<number>): ObjectiveValues
  /** The objectives as minimised, at a point within the bounds. */
  evaluate(x: Float64Array): Promise<{ objectives: Float64Array; maxViolation: number }>
}

export function inspect(problem: Problem, start?: PointInput): ProblemView {
  const definition = define(problem, start)
  const { layout, lower, upper, objectiveCount } = definition
  const objectives = definition.functions.slice(0, objectiveCount)
  const evaluator = new Evaluator(definition, new Float64Array(layout.size).fill(1), { remembers: false })
  return {
    size: layout.size,
    lower,
    upper,
    start: definition.start,
    variableNames: layout.names(),
    objectiveNames: objectives.map(({ name }) => name),
    signs: objectives.map(signOf),
    convex: definition.isConvex,
    flatten: (point) => layout.fill(definition.start.slice(), point, 'The point'),
    nameVariables: (x) => layout.present(x),
    nameObjectives: (minimised) => presentObjectives(definition, minimised),
    async evaluate(x) {
      if (x.length !== layout.size || !isWithin(x, definition)) {
        throw new InputError(`A point to evaluate must have ${layout.size} entries, each within its bounds.`)
      }
      const { values } = await evaluator.evaluate(x.slice())
      return { objectives: values.slice(0, objectiveCount), maxViolation: maxViolation(definition, values) }
    },
  }
}
