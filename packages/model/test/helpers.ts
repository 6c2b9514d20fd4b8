import { native } from '@majorant/backend-native'
import { inspect, solve } from '@majorant/core'
import { parseProblem } from '@majorant/model'

export const parse = (file, files) => parseProblem(JSON.stringify(file), { files })

export const solveFile = (file, options) => solve(parse(file), { backend: native(), ...options })

/** The value of a problem's first objective at its start. */
export async function startValue(problem) {
  const view = inspect(problem)
  return (await view.evaluate(view.start)).objectives[0]
}

/** The first objective's approximation, in a run of its own. */
export function approximationOf(problem) {
  const { size, lower, upper } = inspect(problem)
  const run = { name: 'f', size, lower, upper, scale: new Float64Array(size).fill(1) }
  return Object.values(problem.objectives)[0].start(run)
}

export const solveText = (text, options) => solve(parseProblem(text), { backend: native(), ...options })
