import { inspect } from '@majorant/core'
import { dot } from '@majorant/core/plugin'

/**
 * The same problem with every function, the linear ones too, hidden behind (x) => number. Objectives are as minimised.
 * A set of `points`, if given, collects the points of the calls.
 */
export function asBareFunctions(problem, points) {
  const { size, lower, upper } = inspect(problem)
  const run = {
    name: 'f',
    size,
    lower,
    upper,
    scale: new Float64Array(size).fill(1),
    warn() {},
    countEvaluation() {},
    shared: (_, create) => create(),
  }
  const hide = (functions = []) =>
    Object.values(functions).map((surrogate) => {
      const approximation = surrogate.start(run)
      return (x) => {
        points?.add(x.join())
        return approximation.value(x)
      }
    })
  const [constraints, equalities] = [hide(problem.constraints), hide(problem.equalities)]
  for (const { coefficients, min = -Infinity, max = Infinity } of problem.linear ?? []) {
    if (max < Infinity) (min === max ? equalities : constraints).push((x) => dot(coefficients, x) - max)
    if (min > -Infinity && min < max) constraints.push((x) => min - dot(coefficients, x))
  }
  const { variables, start } = problem
  return {
    objectives: hide(problem.objectives),
    constraints,
    equalities,
    variables,
    start,
    lower: problem.lower,
    upper: problem.upper,
  }
}
