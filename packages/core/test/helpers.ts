import { native } from '@majorant/backend-native'
import { solve as solveWith } from '@majorant/core'
import { asSurrogate, quadratic } from '@majorant/surrogates'
import { expect } from 'vitest'

const wrap = (functions) =>
  Array.isArray(functions)
    ? functions.map(asSurrogate)
    : functions && Object.fromEntries(Object.entries(functions).map(([name, f]) => [name, asSurrogate(f)]))

/** `solve` on the native backend, with plain functions allowed. */
export function solve({ objectives, constraints, equalities, ...rest }, options = {}) {
  const problem = {
    ...rest,
    objectives: wrap(objectives),
    constraints: wrap(constraints),
    equalities: wrap(equalities),
  }
  return solveWith(problem, { backend: native(), ...options })
}

/** |x − centre|² + shift */
export function squaredDistance(centre, shift = 0) {
  return quadratic({
    diagonal: 2,
    linear: centre.map((entry) => -2 * entry),
    constant: centre.reduce((sum, entry) => sum + entry ** 2, shift),
  })
}

export const rosenbrock = {
  value: ([a, b]) => 100 * (b - a * a) ** 2 + (1 - a) ** 2,
  gradient: ([a, b]) => [-400 * a * (b - a * a) - 2 * (1 - a), 200 * (b - a * a)],
  hessian: ([a, b]) => [
    [1200 * a * a - 400 * b + 2, -400 * a],
    [-400 * a, 200],
  ],
}

export function expectSolution(result, x, digits = 5) {
  expect(result.status, result.message).toBe('converged')
  for (const [j, entry] of x.entries()) expect(result.x[j]).toBeCloseTo(entry, digits)
}
