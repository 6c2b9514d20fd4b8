import { modelValue, toDense } from '@majorant/core/plugin'
import { expect, test } from 'vitest'
import { Budget } from '../src/budget.js'
import { Algebra, scale } from '../src/graph/algebra.js'
import { Graph } from '../src/graph/graph.js'
import { digamma, erf, logGamma, trigamma } from '../src/graph/special.js'
import { Formulas } from '../src/problem/formulas.js'

/** The approximation of a formula that `build` makes of `size` free variables. */
function started(size, build, isEquality = false) {
  const [lower, upper] = [-Infinity, Infinity].map((bound) => new Float64Array(size).fill(bound))
  const algebra = new Algebra(new Graph(lower, upper, new Budget()))
  const formula = build(algebra, ...Array.from(lower, (_, j) => algebra.variable(j)))
  return new Formulas(algebra)
    .automatic(formula, isEquality)
    .start({ size, lower, upper, scale: new Float64Array(size).fill(1) })
}

const EULER = 0.5772156649015329

test.each([
  [erf, 0.5, 0.5204998778130465],
  [erf, -2, -0.9953222650189527],
  [erf, 5, 0.9999999999984626],
  [logGamma, 0.5, Math.log(Math.PI) / 2],
  [logGamma, -0.5, Math.log(2 * Math.sqrt(Math.PI))],
  [logGamma, 16, Math.log(1307674368000)],
  [digamma, 1, -EULER],
  [digamma, -0.5, 2 - EULER - 2 * Math.LN2],
  [trigamma, 1, Math.PI ** 2 / 6],
  [trigamma, -0.5, Math.PI ** 2 / 2 + 4],
])('%o of %d', (fn, u, value) => {
  expect(fn(u)).toBeCloseTo(value, 13)
})

test('atan2 has the derivatives of an angle, on its own variables', () => {
  const { derivatives } = started(3, (algebra, y, _, x) => algebra.atan2(y, x))
  const { gradient, hessian } = derivatives(Float64Array.of(2, 7, -1), 2)
  expect([...gradient.indices, ...gradient.values]).toEqual([0, 2, -0.2, -0.4])
  const entries = Array.from(hessian.values, (value, k) => [`${hessian.rows[k]}${hessian.columns[k]}`, 25 * value])
  expect(Object.fromEntries(entries)).toEqual({ '00': 4, 20: 3, 22: -4 })
})

test('a branch is modelled as the maximum that it is, from either side', () => {
  const { model } = started(1, (algebra, x) =>
    algebra.branch(algebra.difference(x, 30), scale(2, x), algebra.sum([scale(5, x), -90])),
  )
  const at = (y, x) =>
    modelValue({ ...model(Float64Array.of(y)), damping: 0 }, Float64Array.of(x - y), Float64Array.of(1))
  expect([at(10, 40), at(40, 10), at(30, 31), at(30, 29)]).toEqual([110, 20, 65, 58])
})

test('a branch has no kink where its sides join smoothly, and ignores the side that it does not take', () => {
  const huber = started(1, (algebra, x) =>
    algebra.branch(algebra.difference(x, 1), scale(0.5, algebra.power(x, 2)), algebra.difference(x, 0.5)),
  )
  expect([0.25, 1, 3].map((y) => huber.model(Float64Array.of(y)).maxima)).toEqual([undefined, undefined, undefined])
  const root = started(1, (algebra, x) => algebra.branch(algebra.difference(x, 1), x, algebra.power(x, 0.5)))
  expect([...toDense(root.model(Float64Array.of(-4)).gradient, 1)]).toEqual([1])
  expect(root.model(Float64Array.of(1)).tied).toBe(true)
})

test('the model of an equality shows the pieces of kinks of both signs', () => {
  const build = (algebra, use, bill) =>
    algebra.difference(algebra.abs(bill), algebra.max([scale(2, use), algebra.sum([scale(5, use), -90])]))
  const { model, derivatives } = started(2, build, true)
  const { gradient, maxima, minima } = model(Float64Array.of(10, 20))
  const planes = (pieces) => pieces.map(({ constant, gradient }) => [constant, ...toDense(gradient, 2)])
  expect([...toDense(gradient, 2)]).toEqual([-2, 0])
  expect(maxima.map(planes)).toEqual([
    [
      [0, 0, 1],
      [-40, 0, -1],
    ],
  ])
  // The second band takes over 20 units further on.
  expect(minima.map(planes)).toEqual([
    [
      [0, 0, 0],
      [60, -3, 0],
    ],
  ])
  expect(derivatives).toBeUndefined()
})
