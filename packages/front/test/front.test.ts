import { native } from '@majorant/backend-native'
import { quadprog } from '@majorant/backend-quadprog'
import { front, hypervolume, localExecutor, objectiveVectors } from '@majorant/front'
import { parseProblem } from '@majorant/model'
import { adaptive } from '@majorant/surrogates'
import { describe, expect, test } from 'vitest'
import { Normalization } from '../src/search/normalization.js'

const problemOf = (variables, objectives, constraints) =>
  parseProblem(JSON.stringify({ variables, objectives, constraints }))
const frontOf = (problem, options) => front(problem, { backend: native(), points: 30, ...options })
const unit = (size) => ({ x: { size, min: 0, max: 1 } })
const pair = problemOf({ x: {} }, { near: 'x^2', far: '(x - 2)^2' })

test.each([native(), quadprog()])('a convex front with no bounds has both ends, on $name', async (backend) => {
  const { status, points, optimality, knee } = await frontOf(pair, { backend })
  expect([status, optimality, points.length]).toEqual(['converged', 'global', 30])
  expect([points[0].x.x, points[29].x.x, points[knee].x.x]).toEqual([
    expect.closeTo(0, 5),
    expect.closeTo(2, 5),
    expect.closeTo(1, 0.7),
  ])
  expect(Math.max(...points.map(({ stationarity }) => stationarity))).toBeLessThanOrEqual(1e-6)
})

test('a concave front, without the weakly optimal points beside it', async () => {
  const result = await frontOf(problemOf(unit(4), { f: 'x[1]', g: '1 - x[1]^2 + x[2] + x[3] + x[4]' }))
  for (const [f, g] of objectiveVectors(result)) expect(g).toBeCloseTo(1 - f * f, 8)
  // The whole front dominates 1/3 of the unit square, and 30 steps lose at most 1/60.
  expect(hypervolume(objectiveVectors(result), [1, 1])).toBeGreaterThan(1 / 3 - 1 / 60)
})

test('separate pieces are all found', async () => {
  const { points } = await frontOf(problemOf(unit(2), { f: 'x[1]', g: 'x[2] - x[1] + 0.1*sin(8*pi*x[1])' }))
  expect(new Set(points.map(({ objectives }) => Math.min(3, Math.floor(4 * objectives.f))))).toEqual(
    new Set([0, 1, 2, 3]),
  )
})

test.each([3, 6])('%i objectives on a sphere', async (m) => {
  const objectives = Object.fromEntries(Array.from({ length: m }, (_, i) => [`f${i}`, { maximize: `x[${i + 1}]` }]))
  const result = await frontOf(problemOf(unit(m), objectives, { ball: 'dot(x, x) <= 1' }))
  expect(result.points).toHaveLength(30)
  for (const vector of objectiveVectors(result)) expect(Math.hypot(...vector)).toBeCloseTo(1, 6)
  for (const [i, index] of result.ends.entries()) expect(result.points[index].x.x[i]).toBeCloseTo(1, 6)
})

test('a front that is one point is one point, promptly', async () => {
  const { points, solves } = await frontOf(problemOf(unit(2), { f: 'x[1] + x[2]', g: 'x[1]^2 + 2*x[2]' }))
  expect([points.map(({ x }) => x.x), solves < 10]).toEqual([[[0, 0]], true])
})

test('an infeasible problem and an unbounded one say so', async () => {
  expect(await frontOf(problemOf(unit(2), { f: 'x[1]', g: 'x[2]' }, { big: 'dot(x, x) >= 3' }))).toMatchObject({
    status: 'infeasible',
    points: [],
    conflict: ['big'],
  })
  expect((await frontOf(problemOf({ x: {} }, { f: 'x', g: 'x^2' }))).status).toBe('unbounded')
})

test('a function that throws in places loses only those', async () => {
  const near = ([x]) => {
    if (x > 0.9 && x < 1.1) throw new Error('no mesh')
    return x * x
  }
  const { points, warnings } = await frontOf({
    objectives: [adaptive(near), adaptive(([x]) => (x - 2) ** 2)],
    lower: [-3],
    upper: [3],
  })
  expect(points.length).toBeGreaterThan(25)
  expect(warnings.join()).toMatch(/no mesh/)
})

describe('a long run', () => {
  test('reports progress, and stops on a signal with what it has', async () => {
    const signal = { aborted: false }
    const onProgress = ({ found }) => {
      signal.aborted = found > 5
    }
    const { status, points } = await frontOf(pair, { points: 200, signal, onProgress })
    expect([status, points.length > 5, points.length < 200]).toEqual(['aborted', true, true])
  })

  test('keeps to its budget of evaluations', async () => {
    // A job counts the calls of its busiest function.
    let calls = 0
    const inJob = [0, 0]
    const counted = (centre, k) =>
      adaptive(([x]) => {
        inJob[k]++
        return (x - centre) ** 2
      })
    const problem = { objectives: [0, 2].map(counted), lower: [-3], upper: [3] }
    const local = localExecutor(problem, { backend: native() })
    const tally = (result) => {
      calls += Math.max(...inJob)
      inJob.fill(0)
      return result
    }
    let queue = Promise.resolve()
    const run = (job) => {
      queue = queue.then(() => local.run(job)).then(tally)
      return queue
    }
    const { evaluations, points } = await frontOf(problem, { points: 100, maxEvaluations: 300, executor: { run } })
    expect([evaluations, calls <= 300, points.length > 5]).toEqual([calls, true, true])
  })

  test('is the same when its jobs travel as JSON and finish out of order', async () => {
    const local = localExecutor(pair, { backend: native() })
    const wire = (value) => JSON.parse(JSON.stringify(value))
    let count = 0
    const run = (job) =>
      new Promise((resume) => setTimeout(resume, count++ % 3)).then(() => local.run(wire(job))).then(wire)
    expect((await frontOf(pair, { executor: { run } })).points).toEqual((await frontOf(pair)).points)
  })
})

test('ends are kept where the front is all but flat', async () => {
  const box = { min: 1, max: 100 }
  const { points, ends } = await frontOf(problemOf({ w: box, d: box }, { area: 'w*d', sag: '1/(w*d^3)' }))
  expect(ends.map((index) => points[index].x)).toEqual([
    { w: 1, d: 1 },
    { w: 100, d: 100 },
  ])
})

test.each([
  ['a pole', { min: 0, max: 10 }, /^b gets worse without limit/],
  ['a missing bound', { min: 0.1 }, /^a gets worse without limit/],
])('a front that %s leaves endless is cut off, with a warning', async (_, x, warning) => {
  const { status, points, warnings } = await frontOf(problemOf({ x }, { a: 'x', b: '1/x' }))
  expect([status, points.length, warnings]).toEqual(['converged', 30, [expect.stringMatching(warning)]])
  expect(points.filter((point) => point.x.x > 0.3 && point.x.x < 3).length).toBeGreaterThan(10)
})

test.each([1, 2, 3, 4, 5])('pieces that a wavy constraint cuts off are all found, with seed %d', async (seed) => {
  // Outside a circle with a wavy rim, each trough holds a piece of the front.
  const box = { min: 0.01, max: 2 }
  const rim = (angle) => 1 + 0.1 * Math.cos(16 * angle)
  const problem = problemOf({ a: box, b: box }, { f: 'a', g: 'b' }, { rim: 'a^2 + b^2 >= 1 + 0.1*cos(16*atan(a/b))' })
  const found = objectiveVectors(await frontOf(problem, { seed, points: 60 }))
  for (const angle of [1, 3, 5, 7].map((k) => (k * Math.PI) / 16)) {
    const trough = [Math.sin(angle), Math.cos(angle)].map((entry) => entry * Math.sqrt(rim(angle)))
    expect(Math.min(...found.map(([f, g]) => Math.hypot(f - trough[0], g - trough[1])))).toBeLessThan(0.03)
  }
})

test('a variable is said to have no effect only if that holds at every end', async () => {
  const octant = { f: 'cos(x[1])*cos(x[2])', g: 'cos(x[1])*sin(x[2])', h: 'sin(x[1])' }
  expect((await frontOf(problemOf({ x: { size: 2, min: 0, max: Math.PI / 2 } }, octant))).warnings).toEqual([])
  const { warnings } = await frontOf(problemOf(unit(2), { f: 'x[1]', g: '1 - x[1]^2' }))
  expect(warnings).toEqual([expect.stringMatching(/x\[2\] has no effect/)])
})

test('an objective that is all but 0 over most of the box is not taken for one without limit', async () => {
  const problem = problemOf(unit(1), { f: 'cos(3*x[1])', g: 'max(0, x[1] - 0.9)*10 + x[1]/1000' })
  const local = localExecutor(problem, { backend: native() })
  // Only an end that missed the tolerance raises the suspicion.
  let solves = 0
  const run = async (job) => ({
    ...(await local.run(job)),
    ...(job.kind === 'solve' && ++solves === 1 && { status: 'stalled' }),
  })
  const { points, warnings } = await frontOf(problem, { points: 3, executor: { run } })
  expect([points[0].objectives.g, warnings]).toEqual([expect.closeTo(1.001, 6), []])
})

test('with six objectives in polar form, nearly all 15 edges of the front are reached', async () => {
  const cosines = (count) => Array.from({ length: count }, (_, j) => `cos(x[${j + 1}])`)
  const objectives = Object.fromEntries(
    [0, 1, 2, 3, 4, 5].map((k) => [`f${k}`, [...cosines(5 - k), k > 0 ? `sin(x[${6 - k}])` : '1'].join('*')]),
  )
  const result = await frontOf(problemOf({ x: { size: 5, min: 0, max: Math.PI / 2 } }, objectives), { points: 40 })
  const faces = objectiveVectors(result).map((vector) => vector.flatMap((value, i) => (value > 0.02 ? [i] : [])))
  const edges = new Set(faces.filter((face) => face.length === 2).map(String))
  expect(edges.size).toBeGreaterThanOrEqual(13)
})

test('round-off around 0 is no range of an objective, but a range in small units or in a wild sample is', () => {
  const widths = (range, sample) =>
    new Normalization(
      [
        [0, 1],
        [range, 0],
      ],
      [sample, 2],
    ).widths
  expect([widths(Math.cos(Math.PI / 2), 3), widths(1e-20, 1e-19), widths(5, 1e40)]).toEqual([
    [3, 1],
    [1e-20, 1],
    [5, 1],
  ])
})

test('a solve does not chase an objective far below the round-off of its weight', async () => {
  const [a, b] = ['pi/2*x[1]^100', 'pi/2*x[2]^100']
  const problem = problemOf(unit(2), { f: `cos(${a})*cos(${b})`, g: `cos(${a})*sin(${b})`, h: `sin(${a})` })
  const job = { kind: 'solve', start: [0.277, 0.998], goals: [0.2, 0.9, 0.1], weights: [1, 0.6, 0.3], tolerance: 1e-6 }
  const { status, point } = await localExecutor(problem, { backend: native() }).run({ ...job, maxEvaluations: 50 })
  expect([status, Math.hypot(...point.objectives)]).toEqual(['converged', expect.closeTo(1, 9)])
})
