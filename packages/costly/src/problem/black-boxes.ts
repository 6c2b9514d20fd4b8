import { inspect, type PointInput, type Problem, type ProblemView, type Surrogate } from '@majorant/core'
import { relaxed } from '@majorant/discrete'
import { type BlackBox, blackBoxesOf } from '@majorant/surrogates/internal'

export const GROUPS = ['objectives', 'constraints', 'equalities'] as const
export type Group = (typeof GROUPS)[number]

export interface NamedFunction {
  readonly name: string
  readonly surrogate: Surrogate
}

export function functionsIn(problem: Problem, group: Group): NamedFunction[] {
  const functions = problem[group] ?? []
  return Object.entries(functions).map(([key, surrogate]) => ({
    name: Array.isArray(functions) ? `${group}[${key}]` : key,
    surrogate,
  }))
}

/** The same problem with each function replaced. */
export function mapFunctions(problem: Problem, replace: (surrogate: Surrogate, group: Group) => Surrogate): Problem {
  const replaced = GROUPS.map((group) => {
    const functions = problem[group] ?? []
    if (Array.isArray(functions)) return [group, functions.map((surrogate) => replace(surrogate, group))]
    return [group, Object.fromEntries(Object.entries(functions).map(([name, f]) => [name, replace(f, group)]))]
  })
  return { ...problem, ...Object.fromEntries(replaced) }
}

/** A black box, named after the first function that calls it. */
export interface NamedBox extends BlackBox {
  readonly name: string
}

/** A problem's black boxes, each once, in an order that every process finds alike. One call runs them all. */
export function blackBoxesIn(problem: Problem, { lower, upper }: ProblemView): NamedBox[] {
  const boxes = new Map<object, NamedBox>()
  for (const { name, surrogate } of GROUPS.flatMap((group) => functionsIn(problem, group))) {
    for (const box of blackBoxesOf(surrogate, lower, upper))
      if (!boxes.has(box.key)) boxes.set(box.key, { ...box, name })
  }
  return [...boxes.values()]
}

/** With more variables than this, a model needs more calls than finite differences do. */
export const MOST_VARIABLES = 100

export function freeVariables({ lower, upper }: ProblemView): number[] {
  return Array.from(lower.keys()).filter((j) => lower[j] < upper[j])
}

/** Whether the problem has functions without derivatives, and few enough variables to model them. */
export function canModel(problem: Problem, start?: PointInput): boolean {
  const view = inspect(problem, start)
  const count = freeVariables(view).length
  return count > 0 && count <= MOST_VARIABLES && blackBoxesIn(problem, view).length > 0
}

/** The same problem with every function 0, for checking options against it. */
export function withoutCalls(problem: Problem): Problem {
  return mapFunctions(relaxed(problem), ({ maximized }) => ({
    kind: 'linear',
    maximized,
    start: ({ size }) => ({ value: () => 0, model: () => ({ constant: 0, gradient: new Float64Array(size) }) }),
  }))
}
