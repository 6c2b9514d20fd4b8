import type { Problem, Surrogate } from '@majorant/core'

/** The same problem with every variable continuous. */
export function relaxed<P extends Problem<unknown>>(problem: P): P {
  if (!problem.variables) return problem
  return { ...problem, variables: problem.variables.map(({ integer, step, values, ...rest }) => rest) }
}

/** The objectives, then the constraints, then the equalities. */
export function functionsOf({ objectives, constraints = [], equalities = [] }: Problem): Surrogate[] {
  return [objectives, constraints, equalities].flatMap((group) => Object.values(group))
}

/** Whether the functions may be called between allowed values. */
export function isRelaxable(problem: Problem): boolean {
  return !functionsOf(problem).some(({ derivativeFree }) => derivativeFree)
}
