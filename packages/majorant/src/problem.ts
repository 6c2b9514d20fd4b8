import {
  type Problem as CoreProblem,
  type Functions,
  InputError,
  inspect,
  type PointInput,
  type Surrogate,
} from '@majorant/core'
import { hasDiscreteVariables } from '@majorant/core/internal'
import type { FileProblem } from '@majorant/model'
import { asSurrogate, type FunctionInput } from '@majorant/surrogates'
import { withListsSplit } from '@majorant/surrogates/internal'

/** A problem whose functions may be plain ones. Those get the automatic surrogate. */
export type Problem = CoreProblem<FunctionInput>

const GROUPS = ['objectives', 'constraints', 'equalities'] as const

/** The problem with a surrogate for every function. Whatever is malformed is left for core to name. */
export function withSurrogates(problem: Problem): CoreProblem {
  if (typeof problem !== 'object' || problem === null || problem instanceof Promise)
    return problem as unknown as CoreProblem
  const wrapped = GROUPS.filter((group) => problem[group] !== undefined).map((group) => [
    group,
    wrap(problem[group] ?? [], group),
  ])
  return { ...problem, ...Object.fromEntries(wrapped) }
}

/** What a user should know of how the problem's file was read. */
export function readingWarnings(problem: Problem): readonly string[] {
  return (problem as FileProblem).warnings ?? []
}

export function withReadingWarnings<R extends { readonly warnings: string[] }>(problem: Problem, result: R): R {
  return { ...result, warnings: [...readingWarnings(problem), ...result.warnings] }
}

/** One constraint for each entry of a list that a function returns. That takes a call, at an allowed start. */
export async function withConstraintsSplit(problem: CoreProblem, start?: PointInput): Promise<CoreProblem> {
  if (!hasDiscreteVariables(problem)) return withListsSplit(problem, start)
  const { allowedValues } = await import('@majorant/discrete')
  return withListsSplit(problem, allowedValues(problem)?.nearest(inspect(problem, start).start))
}

function wrap(functions: Functions<FunctionInput>, group: string): Functions {
  if (typeof functions === 'function') {
    throw new InputError(
      `${group} is one function. Put it in a list, or if it returns several values, use simulation(run, { objectives: 2 }).`,
    )
  }
  if (
    typeof functions !== 'object' ||
    functions instanceof Map ||
    functions instanceof Set ||
    ('start' in functions && 'kind' in functions)
  )
    return functions as Functions
  const surrogateOf = (f: FunctionInput, name: string): Surrogate => {
    try {
      return asSurrogate(f)
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.reason.replace(/^adaptive/, name)) : error
    }
  }
  if (Array.isArray(functions)) return functions.map((f, k) => surrogateOf(f, `${group}[${k}]`))
  return Object.fromEntries(Object.entries(functions).map(([name, f]) => [name, surrogateOf(f, name)]))
}
