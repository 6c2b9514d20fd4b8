import { native } from '@majorant/backend-native'
import { solveDiscrete } from '@majorant/discrete'
import { parseProblem } from '@majorant/model'
import { adaptive } from '@majorant/surrogates'

export const backend = native()

export const problemOf = (variables, objectives, constraints, parameters) =>
  parseProblem(JSON.stringify({ parameters, variables, objectives, constraints }))

export const run = (problem, options) => solveDiscrete(problem, { backend, ...options })

/** A function without derivatives, which adds each point that it is called at to `calls`. */
export const opaque = (f, calls = []) =>
  adaptive((x) => {
    calls.push([...x])
    return f(x)
  })

/** Every list that takes one value from each of the given lists. */
export const product = (lists) =>
  lists.reduce((rows, list) => rows.flatMap((row) => list.map((value) => [...row, value])), [[]])

export const range = (first, last) => Array.from({ length: last - first + 1 }, (_, k) => first + k)
