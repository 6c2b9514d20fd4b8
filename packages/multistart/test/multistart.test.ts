import { native } from '@majorant/backend-native'
import { localExecutor } from '@majorant/front'
import { parseProblem } from '@majorant/model'
import { multistart } from '@majorant/multistart'
import { adaptive } from '@majorant/surrogates'
import { expect, test } from 'vitest'

const backend = native()
const problemOf = (variables, objectives, constraints) =>
  parseProblem(JSON.stringify({ variables, objectives, constraints }))
const run = (problem, options) => multistart(problem, { backend, starts: 20, ...options })
const wire = (value) => JSON.parse(JSON.stringify(value))

/** The six-hump camel has two global minima of −1.0316285, and four others. */
const camel = problemOf(
  { a: { min: -2, max: 2, start: 1.7 }, b: { min: -1.2, max: 1.2, start: -0.8 } },
  { f: '(4 - 2.1*a^2 + a^4/3)*a^2 + a*b + (4*b^2 - 4)*b^2' },
)

test('the distinct optima are listed with their counts, the best first', async () => {
  const { status, objectives, optima, starts } = await run(camel)
  expect([status, starts, objectives.f]).toEqual(['converged', 20, expect.closeTo(-1.0316285, 6)])
  expect(optima.slice(0, 3).map((optimum) => optimum.objectives.f)).toEqual(
    [-1.0316285, -1.0316285, -0.2154638].map((value) => expect.closeTo(value, 6)),
  )
  expect([optima.length <= 6, optima.reduce((sum, { count }) => sum + count, 0)]).toEqual([true, 20])
})

test('one start is the given one', async () => {
  expect((await run(camel, { starts: 1 })).objectives.f).toBeCloseTo(-0.2154638, 6)
})

test('the seed alone decides the result, wherever the jobs run', async () => {
  const local = localExecutor(camel, { backend })
  const executor = { run: (job) => local.run(wire(job)).then(wire) }
  const [here, there, other] = [await run(camel), await run(camel, { executor }), await run(camel, { seed: 2 })]
  expect({ ...there, seconds: 0 }).toEqual({ ...here, seconds: 0 })
  expect(other.evaluations).not.toBe(here.evaluations)
})

test('an executor that knows only the first keys of a job still gives a whole result', async () => {
  const local = localExecutor(camel, { backend })
  const executor = {
    run: ({ options, maxNodes, ...job }) => local.run(job),
  }
  expect(await run(camel, { executor })).toMatchObject({
    status: 'converged',
    objectives: { f: expect.closeTo(-1.0316285, 6) },
    constraints: [],
  })
})

test.each([
  ['the other sign', { start: 2 }, '(x^2 - 4)^2 + x', -2.0305],
  ['a much smaller order', { min: 1e-6, max: 1e3 }, 'min((log(x) - 5)^2 + 1, (log(x) + 9)^2)', Math.exp(-9)],
])('starts reach %s', async (_, x, f, best) => {
  expect((await run(problemOf({ x }, { f }))).x.x / best).toBeCloseTo(1, 3)
})

test('a best basin that solves from infeasible starts all pass by is found from nearby', async () => {
  // Problem g08 of the CEC 2006 set, whose feasible region is under 1% of the box.
  const problem = problemOf(
    { a: { min: 1e-5, max: 10 }, b: { min: 1e-5, max: 10 } },
    { f: '-sin(2*pi*a)^3*sin(2*pi*b)/(a^3*(a + b))' },
    { first: 'a^2 - b + 1 <= 0', second: '1 - a + (b - 4)^2 <= 0' },
  )
  for (const seed of [1, 2, 3]) expect((await run(problem, { seed })).objectives.f).toBeCloseTo(-0.095825, 6)
})

test('where no start is feasible there are no optima, and the conflict is named', async () => {
  const problem = problemOf({ x: { min: -3, max: 3 } }, { f: 'x^2' }, { low: '(x^2 - 4)^2 + x <= -5' })
  expect(await run(problem, { starts: 4 })).toMatchObject({ status: 'infeasible', conflict: ['low'], optima: [] })
})

test('with several objectives the answer is no worse than that of the given start', async () => {
  const problem = problemOf({ x: { min: -3, max: 3, start: 2.5 } }, { a: '(x^2 - 4)^2 + x', b: '(x^2 - 3)^2 + x' })
  const [one, many] = [await run(problem, { starts: 1 }), await run(problem)]
  expect([many.objectives.a < one.objectives.a, many.objectives.b < one.objectives.b]).toEqual([true, true])
})

test('goals and leeway choose among the starts, in the sign of each objective', async () => {
  const problem = problemOf({ x: { min: -3, max: 3, start: 2.5 } }, { a: '(x^2 - 4)^2', b: { maximize: '-x' } })
  // a ≤ 1 holds for √3 ≤ |x| ≤ √5.
  expect((await run(problem, { goals: { a: 1, b: 9 }, leeway: { a: 0, b: 1 } })).x.x).toBeCloseTo(-Math.sqrt(5), 5)
})

test('the budget is for all the starts together, and whole numbers stay whole', async () => {
  const calls = []
  const f = adaptive(([n, y]) => {
    calls.push(n)
    return Math.cos(n) + n / 100 + (y - 1) ** 2
  })
  const problem = { objectives: [f], variables: [{ name: 'n', integer: true }, { name: 'y' }], lower: 0, upper: 100 }
  const { status, evaluations, starts } = await run(problem, { starts: 50, maxEvaluations: 400 })
  expect([status, evaluations, starts > 1, starts < 50]).toEqual(['evaluation-limit', calls.length, true, true])
  expect([calls.length <= 400, calls.every(Number.isInteger)]).toEqual([true, true])
})

test('a start at which a function throws is lost with a warning, and all of them with the exception', async () => {
  const problem = (limit) => {
    const f = ([x]) => {
      if (x > limit) throw new Error('no mesh')
      return x * x
    }
    return { objectives: [adaptive(f)], lower: [-1], upper: [1] }
  }
  expect(await run(problem(0.5))).toMatchObject({ status: 'converged', warnings: [expect.stringMatching(/no mesh/)] })
  await expect(run(problem(-2))).rejects.toThrow(/no mesh/)
})

test.each([{ starts: 0 }, { starts: 2.5 }, { seed: 'one' }, { tolerance: -1 }])('%o is refused', async (options) => {
  await expect(run(camel, options)).rejects.toThrow(new RegExp(`option ${Object.keys(options)[0]} must be`))
})
