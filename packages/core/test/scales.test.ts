import { simulation } from '@majorant/surrogates'
import { describe, expect, test } from 'vitest'
import { expectSolution, solve } from './helpers.js'

const range = (count, entry) => Array.from({ length: count }, (_, j) => entry(j))
const sum = (entries) => entries.reduce((total, entry) => total + entry, 0)

describe.each([1e3, 1e5, 1e9])('where the box or the start is %d times too large', (far) => {
  const quartic = ([a, b]) => (a - 1) ** 4 + (a - 1) ** 2 + (b - 2) ** 2 + 1

  test('a flat variable is not hidden by a steep one', async () => {
    expectSolution(await solve({ objectives: [quartic], lower: [0, 0], upper: far }), [1, 2], 4)
    expectSolution(await solve({ objectives: [quartic] }, { start: [far, far] }), [1, 2], 4)
  })

  test('the can of least area is twice as high as its radius', async () => {
    const can = { objectives: [([r, h]) => r * (r + h)], constraints: [([r, h]) => 2 - r * r * h] }
    expectSolution(await solve({ ...can, lower: [1e-3, 1e-3], upper: far }), [1, 2], 4)
  })
})

test('a start where one term is huge does not hide the rest', async () => {
  const f = ([a, b]) => Math.exp(a) - 2 * a + (b - 3) ** 2
  expectSolution(await solve({ objectives: [f] }, { start: [30, 1] }), [Math.LN2, 3], 4)
})

test('a narrow peak is found far from 0', async () => {
  const peak = (t, height, centre) => height * Math.exp(-(((t - centre) / 0.02) ** 2))
  const times = range(21, (k) => 6563 + (k - 10) / 200)
  const misfit = ([height, centre]) => sum(times.map((t) => (peak(t, height, centre) - peak(t, 3, 6563)) ** 2)) + 1
  expectSolution(await solve({ objectives: [misfit] }, { start: [2, 6563.01] }), [3, 6563], 4)
})

test('a minimum at 0 that is flat at every scale ends the run', async () => {
  const powell = ([a, b, c, d]) => (a + 10 * b) ** 2 + 5 * (c - d) ** 2 + (b - 2 * c) ** 4 + 10 * (a - d) ** 4
  const result = await solve({ objectives: [powell] }, { start: [3, -1, 0, 1] })
  expectSolution(result, [0, 0, 0, 0], 3)
  expect(result.iterations).toBeLessThan(100)
})

test('entropy is greatest at the uniform distribution, from a start of 0', async () => {
  const negated = {
    value: (p) => sum(p.map((q) => (q > 0 ? q * Math.log(q) : 0))),
    gradient: (p) => p.map((q) => Math.log(q) + 1),
  }
  const linear = [
    { coefficients: range(6, () => 1), min: 1, max: 1 },
    { coefficients: range(6, (j) => j + 1), min: 3.5 },
  ]
  expectSolution(
    await solve({ objectives: [negated], linear, lower: 0 }),
    range(6, () => 1 / 6),
    4,
  )
})

test('steps stop short of bounds on which a function is infinite', async () => {
  const utility = { value: (x) => -sum(x.map(Math.log)), gradient: (x) => x.map((entry) => -1 / entry) }
  const linear = [{ coefficients: range(30, (j) => j + 1), max: 30 }]
  const result = await solve({ objectives: [utility], linear, lower: 0 }, { start: range(30, () => 5) })
  expectSolution(
    result,
    range(30, (j) => 1 / (j + 1)),
    4,
  )
})

test.each([50, 120])('%d coupled variables, with a gradient alone', async (size) => {
  const bend = (x, j) => (j > 0 && j < size ? 100 * (x[j] - x[j - 1]) : 0)
  const chain = {
    value: (x) => sum(x.map((entry, j) => (j + 1) * (entry - 1) ** 2 + bend(x, j) ** 2 / 100)),
    gradient: (x) => x.map((entry, j) => 2 * ((j + 1) * (entry - 1) + bend(x, j) - bend(x, j + 1))),
  }
  expectSolution(
    await solve({ objectives: [chain], size }),
    range(size, () => 1),
  )
})

test.each([
  ['single precision', Math.fround],
  ['six digits', (value) => Number(value.toPrecision(6))],
])('values that are rounded to %s still lead to the minimum, and soon', async (_, round) => {
  const f = ([a, b]) => round(Math.exp(a) - 2 * a + Math.cosh(b))
  for (const problem of [{ objectives: [f] }, simulation((x) => ({ objectives: [f(x)] }), { objectives: 1 })]) {
    const result = await solve(problem, { start: [2.3, 1.1] })
    expect(result.objectives[0]).toBeCloseTo(3 - 2 * Math.LN2, 4)
    expect(result.iterations).toBeLessThan(200)
  }
})

test('goals of 0 give the same point from any start', async () => {
  for (const start of [[0], [5]]) {
    expectSolution(await solve({ objectives: [([a]) => a * a, ([a]) => (a - 2) ** 2] }, { goals: [0, 0], start }), [1])
  }
})
