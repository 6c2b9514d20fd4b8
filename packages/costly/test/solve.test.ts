import fc from 'fast-check'
import { expect, test } from 'vitest'
import { ripple, solveOf, twoBowls } from './helpers.js'

const box = { lower: [-3, -3], upper: 3, start: [2.5, 2] }

test('a smooth problem is certified: Hock and Schittkowski 71', async () => {
  const result = await solveOf(
    {
      objectives: [([a, b, c, d]) => a * d * (a + b + c) + c],
      constraints: [([a, b, c, d]) => 25 - a * b * c * d],
      equalities: [(x) => Math.hypot(...x) ** 2 - 40],
      lower: 1,
      upper: 5,
      start: [1, 5, 5, 1],
    },
    { maxEvaluations: 400 },
  )
  expect([result.status, result.certified, result.warnings]).toEqual(['converged', undefined, []])
  expect(result.objectives[0]).toBeCloseTo(17.0140173, 5)
})

test('no call breaks a linear constraint or a function with derivatives, not even a finite difference', async () => {
  const called = []
  const cost = (x) => called.push(Array.from(x)) && Math.exp(-x[0])
  const ball = { value: (x) => Math.hypot(...x) ** 2 - 1, gradient: (x) => x.map((entry) => 2 * entry) }
  const linear = [{ coefficients: [1, 1, 1], min: 0, max: 0 }]
  const { status, x } = await solveOf(
    { objectives: [cost], constraints: [ball], linear, lower: -2, upper: 2 },
    { maxEvaluations: 400 },
  )
  expect([status, x[0]]).toEqual(['converged', expect.closeTo(Math.sqrt(2 / 3), 5)])
  expect(Math.max(...called.flatMap(([a, b, c]) => [Math.abs(a + b + c), ball.value([a, b, c])]))).toBeLessThan(1e-9)
})

test("a hidden maximum is followed along its kink: Charalambous and Bandler's second problem", async () => {
  const worst = ([a, b]) => Math.max(a * a + b ** 4, (2 - a) ** 2 + (2 - b) ** 2, 2 * Math.exp(b - a))
  const { objectives, warnings } = await solveOf({ objectives: [worst], ...box }, { maxEvaluations: 500 })
  expect(objectives[0]).toBeCloseTo(1.9522245, 4)
  expect(warnings.join()).toMatch(/kink in objectives\[0\]/)
})

test('noise is measured, and not certified', async () => {
  const noisy = (x) => (x[0] - 1) ** 2 + 3 * (x[1] + 1) ** 2 + 1e-3 * ripple(x)
  const { x, certified, warnings } = await solveOf({ objectives: [noisy], ...box }, { maxEvaluations: 200 })
  expect([x, certified]).toEqual([[expect.closeTo(1, 1), expect.closeTo(-1, 1)], false])
  expect(warnings.join()).toMatch(/noise in objectives\[0\], of up to about \de-4/)
})

test('steps are crossed, and named', async () => {
  const stairs = ([a, b]) => (Math.round(4 * a) + 3) ** 2 + b * b
  const { objectives, warnings } = await solveOf({ objectives: [stairs], ...box }, { maxEvaluations: 300 })
  expect(objectives[0]).toBeCloseTo(0, 6)
  expect(warnings.join()).toMatch(/steps along x\[1\]/)
})

const failingWhere = (fails, f) => (x) => (fails(x) ? Number.NaN : f(x))

test.each([
  ['a line', ([a, b]) => a + b < 1, ([a, b]) => a * a + b * b, 0.5, [2, 1.5]],
  ['a circle', ([a, b]) => a * a + b * b > 1, ([a, b]) => 3 + a + 2 * b, 3 - Math.sqrt(5), [0.1, 0.2]],
  ['a corner', ([a, b]) => a < 1 || b < 0.5, ([a, b]) => a * a + b * b, 1.25, [2, 2]],
])('an optimum on the edge of a failing region is found closely: %s', async (_, fails, f, least, start) => {
  const problem = { objectives: [failingWhere(fails, f)], ...box, start }
  const { objectives, certified, warnings } = await solveOf(problem, { maxEvaluations: 350 })
  expect([objectives[0] / least, certified]).toEqual([expect.closeTo(1, 4), false])
  expect(warnings.join()).toMatch(/on the edge of a region where calls fail/)
})

test('an optimum near a failing region is still certified', async () => {
  const f = failingWhere(
    ([a, b]) => a + b < 1,
    ([a, b]) => Math.cosh(a - 0.55) + (b - 0.5) ** 2,
  )
  const { status, x } = await solveOf({ objectives: [f], ...box }, { maxEvaluations: 400 })
  expect([status, x]).toEqual(['converged', [expect.closeTo(0.55, 4), expect.closeTo(0.5, 4)]])
})

test('a point around which every call fails is returned, not thrown away', async () => {
  const f = failingWhere(
    ([a, b]) => a !== 2.5 || b !== 2,
    () => 7,
  )
  const { objectives, certified } = await solveOf({ objectives: [f], ...box }, { maxEvaluations: 400 })
  expect([objectives, certified]).toEqual([[7], false])
})

test('a constraint that returns a list is one constraint for each entry', async () => {
  const constraints = { limits: ([a, b]) => [1 - a, 1e6 * (0.5 - b), a - 9] }
  const result = await solveOf(
    { objectives: [([a, b]) => a * a + b * b], constraints, ...box },
    { maxEvaluations: 200 },
  )
  expect(result.x).toEqual([expect.closeTo(1, 5), expect.closeTo(0.5, 5)])
  expect(result.constraints.map(({ name, active }) => [name, active])).toEqual([
    ['limits[1]', true],
    ['limits[2]', true],
    ['limits[3]', false],
  ])
})

test('goals choose the point', async () => {
  const { x } = await solveOf(twoBowls(), { maxEvaluations: 24, goals: [0, 0], weights: [1, 4] })
  expect(x).toEqual([expect.closeTo(1 / 3, 2), expect.closeTo(0, 2)])
})

test('for any budget, batch and start: the budget is kept, and no objective gets worse', async () => {
  const entry = fc.double({ min: -1, max: 1.5, noNaN: true })
  const property = fc.asyncProperty(
    fc.integer({ min: 1, max: 60 }),
    fc.integer({ min: 1, max: 9 }),
    fc.tuple(entry, entry),
    async (maxEvaluations, batch, start) => {
      const problem = twoBowls()
      const { evaluations, objectives } = await solveOf(problem, { maxEvaluations, batch, start })
      expect(evaluations).toBe(problem.called.length)
      expect(evaluations).toBeLessThanOrEqual(maxEvaluations)
      expect(objectives[0]).toBeLessThanOrEqual(start[0] ** 2 + start[1] ** 2)
      expect(objectives[1]).toBeLessThanOrEqual((start[0] - 1) ** 2 + start[1] ** 2)
    },
  )
  await fc.assert(property, { seed: 1, numRuns: 15 })
})
