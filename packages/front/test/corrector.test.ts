import { native } from '@majorant/backend-native'
import { quadprog } from '@majorant/backend-quadprog'
import { solve } from '@majorant/core'
import { front, localExecutor } from '@majorant/front'
import { parseProblem } from '@majorant/model'
import fc from 'fast-check'
import { expect, test } from 'vitest'

const problemOf = (variables, objectives, constraints) =>
  parseProblem(JSON.stringify({ variables, objectives, constraints }))
const box = (size, min, max) => ({ x: { size, min, max } })

/** An executor whose results say how many subproblems they took, which is none for a corrected guess. */
function counting(problem, inner = native()) {
  let subproblems = 0
  const solveCounted = (...given) => {
    subproblems++
    return inner.solve(...given)
  }
  const local = localExecutor(problem, { backend: { ...inner, solve: solveCounted } })
  const log = []
  let queue = Promise.resolve()
  const run = (job) => {
    queue = queue.then(async () => {
      subproblems = 0
      log.push({ job, ...(await local.run(job)), subproblems })
      return log.at(-1)
    })
    return queue
  }
  return { run, log }
}

function jobAt(x, goals, { alpha = [0.5, 0.5], active = {}, mostShortfall = 1e9, ...more } = {}) {
  const neighbour = {
    activeConstraints: Object.keys(active),
    multipliers: { objectives: alpha, constraints: Object.values(active) },
  }
  const guess = { x, neighbour, mostShortfall }
  return { kind: 'solve', start: x, goals, weights: goals.map(() => 1), tolerance: 1e-6, guess, ...more }
}

const disc = problemOf(box(2, -2, 2), { f: 'x[1]', g: 'x[2]' }, { disc: 'dot(x, x) <= 1' })

test.each([
  ['the right constraint', { disc: 0.5 }],
  ['none', {}],
])('a guess is corrected to the closed form, when its neighbour rests on %s', async (_, active) => {
  const { point, subproblems } = await counting(disc).run(jobAt([-0.62, -0.81], [-0.7, -0.9], { active }))
  // At (−0.6, −0.8), alpha = (3, 4) / 7 balances 5/14 times the gradient (−1.2, −1.6).
  const near = (values) => values.map((value) => expect.closeTo(value, 6))
  expect(point).toMatchObject({
    x: near([-0.6, -0.8]),
    activeConstraints: ['disc'],
    multipliers: { objectives: near([3 / 7, 4 / 7]), constraints: near([5 / 14]) },
  })
  if (active.disc) expect([subproblems, point.maxViolation < 1e-11]).toEqual([0, true])
})

test.each([
  ['beside corners', 'abs(x[2] - 3) - abs(x[2] + 1)/2 + x[2]^2', 0.5, 0.75],
  ['with an infinite slope at a bound', 'sqrt(x[2])', 0, 0],
])('a guess is corrected %s', async (_, extra, guess, solution) => {
  const problem = problemOf(box(2, 0, 1), { f: `x[1] + ${extra}`, g: `1 - x[1] + ${extra}` })
  const { point, subproblems } = await counting(problem).run(jobAt([0.3, guess], [0, 0]))
  expect([point.x, subproblems]).toEqual([[expect.closeTo(0.5, 7), expect.closeTo(solution, 7)], 0])
})

test.each([
  ['of the objectives', 'abs(x[2] - 0.5) + x[2]^2/4', undefined],
  ['of a constraint', '-x[3] + x[2]^2/4', { peak: 'x[3] + max(x[2] - 0.5, 1 - 2*x[2]) <= 1' }],
])('a guess is corrected to a convex corner %s', async (_, extra, constraints) => {
  const problem = problemOf(
    box(constraints ? 3 : 2, -9, 9),
    { f: `x[1] + ${extra}`, g: `1 - x[1] + ${extra}` },
    constraints,
  )
  const job = constraints ? jobAt([0.3, 0.4, 0.8], [0, 0], { active: { peak: 1 } }) : jobAt([0.3, 0.4], [0, 0])
  const { point, subproblems } = await counting(problem).run(job)
  expect([point.x.slice(0, 2), subproblems]).toEqual([[expect.closeTo(0.5, 7), expect.closeTo(0.5, 7)], 0])
})

test('a corner with a way down along its other piece is not taken for a solution', async () => {
  const extra = 'max(x[2] - 0.5, (x[2] - 0.5)/4) + x[2]^2'
  const problem = problemOf(box(2, -9, 9), { f: `x[1] + ${extra}`, g: `1 - x[1] + ${extra}` })
  const { point } = await counting(problem).run(jobAt([0.5, 0.5], [0, 0]))
  expect(point.x[1]).toBeCloseTo(-1 / 8, 6)
})

test('where the objectives that fall short leave a direction free, the corrector spends it on the other', async () => {
  const problem = problemOf(box(2, -1, 1), { f: 'x[1]', g: '1 - x[1]', spare: '(x[2] - x[1]/2)^2' })
  const { point, subproblems } = await counting(problem).run(jobAt([0.4, 0.1], [0, 0, 5], { alpha: [0.5, 0.5, 0] }))
  expect([point.x, subproblems]).toEqual([[expect.closeTo(0.5, 6), expect.closeTo(0.25, 6)], 0])
})

test("the solves that reach for a front's rim are corrected too", async () => {
  const objectives = { f: 'x[1]', g: 'x[2]', h: 'x[3]' }
  const problem = problemOf(box(3, -2, 2), objectives, { ball: 'dot(x, x) <= 1' })
  const executor = counting(problem)
  await front(problem, { backend: native(), points: 30, executor })
  // The ends and the restarts need a solve. Were the rim to need them too, there would be 14.
  expect(executor.log.filter(({ subproblems }) => subproblems > 0).length).toBeLessThan(12)
})

test('any other backend solves every job itself', async () => {
  const job = jobAt([-0.62, -0.81], [-0.7, -0.9], { active: { disc: 0.5 } })
  expect((await counting(disc, quadprog()).run(job)).subproblems).toBeGreaterThan(0)
})

test('a constraint and a bound that the neighbour rests on are let go, and another bound is taken up', async () => {
  const objectives = { f: '(x[1] - 1)^2 + (x[2] - 0.5)^2 + (x[3] + 1)^2', g: 'x[1]^2 + (x[2] - 0.5)^2 + (x[3] + 1)^2' }
  const problem = problemOf(box(3, 0, 1), objectives, { cap: 'x[1] + x[2] <= 1.2' })
  const { point, subproblems } = await counting(problem).run(jobAt([0.2, 1, 0.1], [0, 0], { active: { cap: 1 } }))
  expect([point.x, point.activeConstraints, subproblems]).toEqual([
    [expect.closeTo(0.5), expect.closeTo(0.5), 0],
    [],
    0,
  ])
})

test.each([
  ['a saddle', { f: 'x[1] - x[2]^2', g: '1 - x[1] - x[2]^2' }, [0.5, 0]],
  ['a weakly optimal point', { f: 'x[1]^2 + 1', g: 'x[2]' }, [0, 0.5]],
  ['a ridge', { f: 'x[1] - abs(x[2]) + x[2]^2', g: '1 - x[1] - abs(x[2]) + x[2]^2' }, [0.5, 0]],
  ['a weakly optimal point on a bound', { f: 'x[1]^2 + 2', g: 'x[2]' }, [0, 1]],
])('%s meets the KKT conditions, but is left to a solve', async (_, objectives, x) => {
  const job = jobAt(x, [0, 0], { lookAround: true })
  const { point } = await counting(problemOf(box(2, -1, 1), objectives)).run(job)
  expect(Math.abs(point.x[1] - x[1])).toBeGreaterThan(0.4)
})

test('a solution far short of the goals is left to a solve from the start', async () => {
  const wells = '(x[2]^2 - 1)^2 + x[2]/4'
  const problem = problemOf(box(2, -2, 2), { f: `x[1] + ${wells}`, g: `-x[1] + ${wells}` })
  const ends = []
  for (const mostShortfall of [1, 0]) {
    const job = jobAt([1, 1], [1, -1], { mostShortfall, start: [1, -1] })
    ends.push(Math.sign((await counting(problem).run(job)).point.x[1]))
  }
  expect(ends).toEqual([1, -1])
})

test.each([1, 2, 3, 5])('the corrector and the solve together keep to %i evaluations', async (maxEvaluations) => {
  const job = jobAt([-0.2, -0.3], [-0.7, -0.9], { active: { disc: 0.5 }, maxEvaluations })
  expect((await counting(disc).run(job)).evaluations).toBeLessThanOrEqual(maxEvaluations)
})

test('a solve finds nothing to improve at any corrected point, in any units, and reports the same constraints', async () => {
  const entry = fc.integer({ min: -9, max: 9 }).map((value) => value / 7)
  const unit = fc.constantFrom(1e-6, 1, 1e5)
  const extra = fc.constantFrom(
    'a + b + c == 0.3',
    'a*b + c == 0.1',
    'a + 2*b >= -0.2',
    'c >= -0.1',
    'max(abs(a), -b) >= 0.3',
    'a*a + b*b >= 0.2',
  )
  let [guessed, corrected] = [0, 0]
  const holds = async (p, units, last) => {
    const problem = parseProblem(
      JSON.stringify({
        variables: { u: { min: -2 * units[0], max: 2 * units[0] }, b: { min: -1, max: 1e3 }, c: {} },
        define: { a: `u/${units[0]}` },
        objectives: {
          f: `${units[1]}*((a - 1)^2 + (b - ${p[0]})^2 + c^2 + ${p[1]}*sin(2*a*b))`,
          g: { maximize: `${p[2]}*a*c - (a + 1)^2 - (c - ${p[3]})^2 - exp(${p[4]}*b/3)` },
        },
        constraints: { ball: `${units[2]}*(a^2 + b^2 + c^2) <= ${units[2]}`, last },
      }),
    )
    const executor = counting(problem)
    await front(problem, { backend: native(), points: 12, executor })
    for (const { job, point, subproblems } of executor.log.filter(({ job }) => job.guess && !job.relaxed)) {
      guessed++
      if (subproblems > 0) continue
      corrected++
      const result = await solve(problem, { backend: native(), start: point.x })
      expect(result.status).toBe('converged')
      // A solve also calls a constraint active that is only near its limit, with no multiplier.
      for (const { name, active, multiplier } of result.constraints)
        expect(point.activeConstraints.includes(name) ? active : multiplier === 0).toBe(true)
      expect((point.objectives[0] - result.objectives.f) / job.weights[0]).toBeLessThan(1e-6)
      expect((point.objectives[1] + result.objectives.g) / job.weights[1]).toBeLessThan(1e-6)
      expect(result.multipliers.alpha[0] / result.multipliers.alpha[1] || 0).toSatisfy(
        (ratio) => Math.abs(ratio / (1 + ratio) - point.multipliers.objectives[0]) < 1e-4 || ratio === Infinity,
      )
    }
  }
  const [entries, units] = [fc.array(entry, { minLength: 5, maxLength: 5 }), fc.tuple(unit, unit, unit)]
  await fc.assert(fc.asyncProperty(entries, units, extra, holds), { seed: 1, numRuns: 20, endOnFailure: true })
  expect(corrected / guessed).toBeGreaterThan(0.8)
})
