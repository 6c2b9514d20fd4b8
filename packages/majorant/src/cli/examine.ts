import type { ProblemView, Surrogate } from '@majorant/core'
import { checkSurrogate, type SurrogateFailure } from '@majorant/core/testing'
import { isEvaluationError } from './function-error.js'

/** What is wrong with one function's surrogate, with the function named. */
export async function failuresOf(
  name: string,
  surrogate: Surrogate,
  { lower, upper, start }: ProblemView,
  samples: number,
): Promise<SurrogateFailure[]> {
  const failure = (message: string, y = [...start]): SurrogateFailure[] => [{ condition: 'value', message, y, x: y }]
  const named = (message: string): string => message.replace(/^the function|(?<=of )the function/, () => name)
  try {
    const { failures } = await checkSurrogate(surrogate, { lower, upper, around: start, samples })
    return failures.map((found) => ({ ...found, message: named(found.message) }))
  } catch (error) {
    if (isEvaluationError(error)) return failure(named(error.message), error.point)
    // Away from the points that it builds models at, the checker calls the function directly.
    if (!(error instanceof Error)) return failure(`${name} threw at a point tried: ${String(error)}`)
    error.message = named(error.message)
    if (error.name === 'InputError') throw error
    return failure(`${name} threw at a point tried: ${error.message}`)
  }
}
