import { native } from '@majorant/backend-native'
import { costlyFront, costlySolve } from '@majorant/costly'
import { hypervolume } from '@majorant/front'
import { asSurrogate, simulation } from '@majorant/surrogates'

const wrapped = ({ objectives, constraints = [], equalities = [], ...rest }) => ({
  ...rest,
  objectives: objectives.map(asSurrogate),
  constraints: Array.isArray(constraints)
    ? constraints.map(asSurrogate)
    : Object.fromEntries(Object.entries(constraints).map(([name, f]) => [name, asSurrogate(f)])),
  equalities: equalities.map(asSurrogate),
})

export const frontOf = (problem, options) => costlyFront(wrapped(problem), { backend: native(), ...options })
export const solveOf = (problem, options) => costlySolve(wrapped(problem), { backend: native(), ...options })

/** Its front is √f₁ + √f₂ = 1, whatever `change` does to a call. `called` lists the points. */
export function twoBowls(change = (values, _x, _signal) => values) {
  const called = []
  const run = async (x, signal) => {
    called.push(Array.from(x))
    return { objectives: await change([x[0] ** 2 + x[1] ** 2, (x[0] - 1) ** 2 + x[1] ** 2], x, signal) }
  }
  return { called, lower: [-1, -1], upper: [2, 1.5], ...simulation(run, { objectives: 2 }) }
}

/** Of the true front's hypervolume up to (1, 1), which is 5/6. It trusts only each point's x. */
export const bowlsRatio = ({ points }) =>
  hypervolume(
    points.map(({ x: [a, b] }) => [a * a + b * b, (a - 1) ** 2 + b * b]),
    [1, 1],
  ) /
  (5 / 6)

export function memoryJournal(entries = []) {
  return { entries, open: () => [...entries], append: (entry) => entries.push(structuredClone(entry)), close() {} }
}

/** Between −1/2 and 1/2, repeatable, and unrelated from point to point. */
export function ripple([a, b]) {
  const large = Math.sin(1.1e7 * a + 2.3e7 * b) * 1e4
  return large - Math.floor(large) - 0.5
}
