import fc from 'fast-check'
import { expect, test } from 'vitest'
import { backend, problemOf, product, range, run } from './support.js'

const dot = (a, b) => a.reduce((sum, entry, j) => sum + entry * b[j], 0)

test('a convex mixed problem agrees with brute force, feasible or not', async () => {
  const row = fc.array(fc.integer({ min: -5, max: 5 }), { minLength: 3, maxLength: 3 })
  const agrees = async (centre, a, b, limit, floor) => {
    const c = centre.map((entry) => entry / 1.7)
    // For given whole numbers the best y is 0 or dot(b, n), whichever is larger.
    const cost = (n) => dot(n, n) - 2 * dot(c, n) + Math.max(0, dot(b, n)) ** 2
    const allowed = product([0, 1, 2].map(() => range(-3, 3))).filter(
      (n) => dot(a, n) <= limit && dot(n, n) <= 9.5 && dot(a, n) >= limit - floor,
    )
    const problem = problemOf(
      { n: { size: 3, min: -3, max: 3, integer: true }, y: {} },
      { cost: 'dot(n, n) - 2*dot(c, n) + y^2' },
      { band: `${limit - floor} <= dot(a, n) <= ${limit}`, ball: 'dot(n, n) <= 9.5', above: 'y >= dot(b, n)' },
      { a, b, c },
    )
    const { status, optimality, objectives, gap } = await run(problem)
    if (allowed.length === 0) expect(status).toBe('infeasible')
    else {
      expect([status, optimality, gap]).toEqual(['converged', 'global', 0])
      expect(objectives.cost).toBeCloseTo(Math.min(...allowed.map(cost)), 5)
    }
  }
  const nonzero = row.filter((a) => a.some((entry) => entry !== 0))
  await fc.assert(fc.asyncProperty(row, nonzero, row, fc.integer({ min: -14, max: 8 }), fc.nat(4), agrees), {
    seed: 1,
    numRuns: 40,
  })
})

const weight = range(1, 22).map((k) => 20 + ((k * 37) % 41))
const worth = weight.map((entry, k) => entry + ((k * 13) % 17))
const knapsack = problemOf(
  { take: { size: 22, min: 0, max: 1, integer: true } },
  { worth: { maximize: 'dot(worths, take)' } },
  { load: 'dot(weights, take) <= 301' },
  { weights: weight, worths: worth },
)
/** By dynamic programming. */
const mostWorth = weight
  .reduce(
    (best, size, k) => best.map((value, room) => (room < size ? value : Math.max(value, best[room - size] + worth[k]))),
    Array(302).fill(0),
  )
  .at(-1)

test('a knapsack of four million choices is proved in few nodes', async () => {
  const { objectives, optimality, nodes } = await run(knapsack)
  expect([objectives.worth, optimality]).toEqual([mostWorth, 'global'])
  expect(nodes).toBeLessThan(1000)
})

test('a tree that is cut short claims no more than its gap', async () => {
  const { status, objectives, optimality, gap, message } = await run(knapsack, { maxNodes: 3 })
  expect([status, optimality, gap > 0, gap < 0.2]).toEqual(['converged', 'local', true, true])
  expect(objectives.worth * (1 + gap)).toBeGreaterThanOrEqual(mostWorth)
  expect(message).toMatch(/No allowed point is more than [\d.]+% better/)
})

test.each([1, 2, 10, 25])('a limit of %i evaluations is kept, with an allowed point', async (maxEvaluations) => {
  const { status, evaluations, x } = await run(knapsack, { maxEvaluations })
  expect([status, evaluations <= maxEvaluations, x.take.every(Number.isInteger)]).toEqual([
    'evaluation-limit',
    true,
    true,
  ])
})

test('switches that cost nothing are rounded, not branched on', async () => {
  const { objectives, nodes } = await run(
    problemOf(
      { w: { size: 20, min: 0, max: 1 }, on: { size: 20, min: 0, max: 1, integer: true, start: 0 } },
      { miss: 'sum((w[i] - i/30)^2 for i in 1..20)' },
      { only: 'w[i] <= on[i] for i in 1..20' },
    ),
  )
  expect([objectives.miss, nodes]).toEqual([expect.closeTo(0, 9), 1])
})

test('a large coefficient does not let a tiny fraction pass for 0', async () => {
  const { x, optimality } = await run(
    problemOf(
      { made: { min: 0, max: 10 }, open: { min: 0, max: 1, integer: true, start: 0 } },
      { cost: '3*open + (made - 2)^2' },
      { only: 'made <= 1e8*open' },
    ),
  )
  expect([x.open, x.made, optimality]).toEqual([1, expect.closeTo(2, 5), 'global'])
})

test("Sandgren's pressure vessel has its published cost, and no claim of a proof", async () => {
  const plate = { min: 0.0625, max: 6.1875, step: 0.0625 }
  const { x, objectives, optimality, gap } = await run(
    problemOf(
      { s: plate, h: plate, r: { min: 10, max: 200 }, l: { min: 10, max: 200 } },
      { cost: '0.6224*s*r*l + 1.7781*h*r^2 + 3.1661*s^2*l + 19.84*s^2*r' },
      { shell: 's >= 0.0193*r', head: 'h >= 0.00954*r', volume: 'pi*r^2*l + 4/3*pi*r^3 >= 1296000' },
    ),
  )
  expect([x.s, x.h, objectives.cost, optimality, gap]).toEqual([
    0.8125,
    0.4375,
    expect.closeTo(6059.7143, 3),
    'local',
    undefined,
  ])
})

test('a small grid of formulas is enumerated, which proves what no local search could', async () => {
  const teeth = { size: 4, min: 12, max: 30, integer: true }
  const error = ([a, b, c, d]) => (1 / 2.9173 - (a * b) / (c * d)) ** 2
  const least = product([0, 1, 2, 3].map(() => range(12, 30))).reduce((best, n) => Math.min(best, error(n)), Infinity)
  const { objectives, optimality } = await run(
    problemOf({ n: teeth }, { error: '(1/2.9173 - n[1]*n[2]/(n[3]*n[4]))^2' }),
  )
  expect([objectives.error / least, optimality]).toEqual([expect.closeTo(1, 6), 'global'])
})

test('catalogue values and decimal steps come back as written', async () => {
  const variables = { d: { values: [12, 6, 8, 10, 16] }, t: { min: -0.2, max: 1, step: 0.1 }, y: {} }
  const { x } = await run(problemOf(variables, { f: '(d - 13.9)^2 + (t - 0.31)^2 + (y - d)^2' }))
  expect(x).toEqual({ d: 12, t: 0.3, y: expect.closeTo(12, 5) })
})

test('rows that no whole numbers meet are infeasible, by name', async () => {
  const result = await run(problemOf({ n: { min: 0, max: 9, integer: true } }, { f: 'n' }, { odd: '2*n == 3' }))
  expect(result).toMatchObject({ status: 'infeasible', conflict: ['odd'] })
})

test('whole numbers without bounds have an optimum, or are unbounded', async () => {
  const free = { n: { integer: true } }
  expect((await run(problemOf(free, { f: '(n - 123456.4)^2' }))).x).toEqual({ n: 123456 })
  expect((await run(problemOf(free, { f: '-n' }))).status).toBe('unbounded')
})

test('with several objectives, a feasible start gets worse in none, and goals are followed', async () => {
  const problem = problemOf(
    { n: { min: 0, max: 10, integer: true }, y: { min: 0, max: 10 } },
    { a: '(n - 2)^2 + (y - 1)^2', b: '(n - 6)^2 + (y - 1)^2' },
  )
  const { x, objectives, initialObjectives } = await run(problem, { start: { n: 9, y: 3 } })
  expect([objectives.a <= initialObjectives.a, objectives.b <= initialObjectives.b, x.n >= 2, x.n <= 6]).toEqual([
    true,
    true,
    true,
    true,
  ])
  const limited = await run(problem, { goals: { a: 5, b: 0 }, leeway: { a: 0, b: 1 } })
  expect(limited.x).toEqual({ n: 4, y: expect.closeTo(1, 4) })
})

test('a solve that fails is made again, so that the proof is kept', async () => {
  const problem = problemOf({ n: { min: 0, max: 9, integer: true }, y: {} }, { f: '(n - 2.4)^2 + (y - n)^2' })
  // The backend fails throughout each solve that starts at n = 2 with y where the relaxed solution left it.
  let isFailing = false
  const { f } = problem.objectives
  const start = (context) => {
    const approximation = f.start(context)
    let first = null
    const value = (x) => {
      first ??= x
      isFailing = first[0] === 2 && first[1] > 2.1
      return approximation.value(x)
    }
    return { value, model: (y, at) => approximation.model(y, at) }
  }
  const solve = (...given) => (isFailing ? { status: 'failed' } : backend.solve(...given))
  const result = await run({ ...problem, objectives: { f: { ...f, start } } }, { backend: { ...backend, solve } })
  expect([result.x, result.optimality]).toEqual([{ n: 2, y: expect.closeTo(2, 5) }, 'global'])
})

test('pseudocosts find the entries that matter, among many that are more fractional', async () => {
  // Branching on the ten light entries first would leave every bound too low to prune, for 2¹⁰ boxes.
  const whole = (size) => ({ size, min: 0, max: 1, integer: true })
  const problem = problemOf(
    { light: whole(10), heavy: whole(2), y: {} },
    { cost: 'sum((light[i] - 0.2)^2 for i in 1..10) + 1000*sum((heavy[i] - 0.1)^2 for i in 1..2) + (y - 1)^2' },
  )
  const { optimality, objectives } = await run(problem, { maxNodes: 200 })
  expect([optimality, objectives.cost]).toEqual(['global', expect.closeTo(10 * 0.04 + 2000 * 0.01, 6)])
})
