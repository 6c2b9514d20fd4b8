import { inspect, type ProblemView, type Surrogate } from '@majorant/core'
import { checkSurrogate, type SurrogateFailure } from '@majorant/core/testing'
import { isEvaluationError } from './function-error.js'

/** How far from the start to look for a finite value, in the variables' sizes. */
const DISTANCES = [1e-4, 0.1, 1, 3, 10, 100, 1e4]
const POINTS_AT_EACH = 8

/** What is wrong with one function's surrogate, with the function named. */
export async function failuresOf(
  name: string,
  surrogate: Surrogate,
  view: ProblemView,
  samples: number,
): Promise<SurrogateFailure[]> {
  const failure = (message: string, y: number[]): SurrogateFailure[] => [{ condition: 'value', message, y, x: y }]
  const named = (message: string): string => message.replace(/^the function|(?<=of )the function/, () => name)
  try {
    // The checker passes over points outside the function's domain, so it must be given one inside.
    const around = await finitePoint(name, surrogate, view)
    if (!around)
      return failure('It is NaN or infinite at every point tried. Give bounds and a start where it is defined.', [
        ...view.start,
      ])
    const { failures } = await checkSurrogate(surrogate, { lower: view.lower, upper: view.upper, around, samples })
    return failures.map((found) => ({ ...found, message: named(found.message) }))
  } catch (error) {
    if (isEvaluationError(error)) return failure(named(error.message), error.point)
    // Away from the points that it builds models at, the checker calls the function directly.
    if (!(error instanceof Error)) return failure(`${name} threw at a point tried: ${String(error)}`, [...view.start])
    error.message = named(error.message)
    if (error.name === 'InputError') throw error
    return failure(`${name} threw at a point tried: ${error.message}`, [...view.start])
  }
}

async function finitePoint(name: string, surrogate: Surrogate, view: ProblemView): Promise<Float64Array | undefined> {
  const { lower, upper } = view
  const { evaluate } = inspect({ objectives: { [name]: surrogate }, lower, upper })
  for (const x of pointsNear(view)) if (Number.isFinite((await evaluate(x)).objectives[0])) return x
  return undefined
}

/** Every other point only raises the variables, since domains such as log's tend to lie that way. */
function* pointsNear({ start, lower, upper }: ProblemView): Generator<Float64Array> {
  yield start
  let turn = 0
  for (const distance of DISTANCES) {
    for (let k = 0; k < POINTS_AT_EACH; k++) {
      yield start.map((centre, j) => {
        const reach = distance * Math.max(1, Math.abs(centre))
        const from = k % 2 ? centre : Math.max(lower[j], centre - reach)
        const to = Math.min(upper[j], centre + reach)
        return Math.min(from + ((++turn * turn * Math.SQRT2) % 1) * (to - from), to)
      })
    }
  }
}
