import { native } from '@majorant/backend-native'
import { front, localExecutor, objectiveVectors } from '@majorant/front'
import { parseProblem } from '@majorant/model'
import { expect, test } from 'vitest'
import { EXPLORERS } from '../src/explorers/index.js'
import { frontWith } from '../src/front.js'

const backend = native()
const problemOf = (variables, objectives, constraints) =>
  parseProblem(JSON.stringify({ variables, objectives, constraints }))
const unit = (size, start) => ({ x: { size, min: 0, max: 1, start } })

/** Every problem here has the front f + g = 1, at which `distance` is 0. */
const lineWith = (variables, distance, constraints) =>
  problemOf(variables, { f: `x[1] + ${distance}`, g: `1 - x[1] + ${distance}` }, constraints)
const isOnLine = (result) => objectiveVectors(result).filter(([f, g]) => f + g < 1.001).length >= 3

const bowl = 'sum((x[i] - 0.2)^2 for i in 2..20)'
const ripples = (last) => `sum((x[i] - 0.37)^2 + 1 - cos(20*pi*(x[i] - 0.37)) for i in 2..${last})`
const offset = 'abs(x[i] - 0.5 - 0.3*sin(9*x[1] + i))'
const behindBand = lineWith(unit(20), bowl, { band: `(${bowl} - 0.02)*(${bowl} - 0.9) >= 0` })

/** For each explorer, a problem that the others do not solve. */
const CASES = {
  // No variation of a point keeps to the equality, and the basin that the sample favours is the worse one.
  restarts: problemOf(
    { x: { size: 2, min: 0, max: 1 }, y: { min: -5, max: 5 } },
    { f: 'x[1] + (1 - y)/2', g: '1 - x[1] + (1 - y)/2' },
    { twoWays: 'y^2 == 1', link: 'x[2] == x[1]' },
  ),
  relaxation: behindBand,
  'violation descent': lineWith(unit(6), '0', { narrow: `${ripples(6)} <= 0.005` }),
  evolution: lineWith(unit(5), 'sum(min(0.1 + (x[i] - 0.2)^2/1000, 20*abs(x[i] - 0.83)) for i in 2..5)'),
  // The valleys move with x[1], so that no two points can share what they have found.
  'coordinate scan': lineWith(unit(13), `20*sum(${offset}*exp(-10*${offset}) for i in 2..13)`),
}
CASES.restarts = { ...CASES.restarts, start: { x: [0.5, 0.5], y: -1 } }

test('every explorer has a case', () => {
  expect(Object.keys(CASES).sort()).toEqual(EXPLORERS.map(({ name }) => name).sort())
})

test.each(Object.entries(CASES))('the front is missed without %s', async (name, problem) => {
  const others = EXPLORERS.filter((explorer) => explorer.name !== name)
  const options = { backend, points: 10, maxEvaluations: 25_000 }
  expect([isOnLine(await front(problem, options)), isOnLine(await frontWith(others, problem, options))]).toEqual([
    true,
    false,
  ])
})

test('a feasible region that the violation does not lead to is found by the objectives', async () => {
  const problem = lineWith(unit(6), ripples(6), { flat: `exp(-100*${ripples(6)}) >= 0.9` })
  expect(isOnLine(await front(problem, { backend, points: 10 }))).toBe(true)
})

test('an executor that ignores the newer keys of a job still gives feasible points', async () => {
  const local = localExecutor(behindBand, { backend })
  const run = ({ relaxed, maxNodes, ...job }) => local.run(job)
  const { status, points } = await front(behindBand, { backend, points: 10, executor: { run } })
  expect([status, points.length, points.every(({ maxViolation }) => maxViolation <= 1e-9)]).toEqual([
    'converged',
    10,
    true,
  ])
})

test('a search that ends while it is still finding better pieces says so', async () => {
  const rugged = lineWith(unit(12), ripples(12))
  const { warnings } = await front(rugged, { backend, points: 10, maxEvaluations: 3000 })
  expect(warnings).toEqual([expect.stringMatching(/still finding better pieces/)])
  expect((await front(CASES.evolution, { backend, points: 10 })).warnings).toEqual([])
})

test('the centre of the box is not sampled unless it is the given start', async () => {
  const problem = lineWith(unit(2), 'sin(x[2])')
  const firstPoints = async (options) => {
    const local = localExecutor(problem, { backend })
    const points = []
    const run = (job) => {
      points.push(...(job.points ?? []))
      return local.run(job)
    }
    await front(problem, { backend, points: 2, executor: { run }, ...options })
    return points.slice(0, 65)
  }
  expect(await firstPoints()).not.toContainEqual([0.5, 0.5])
  expect(await firstPoints({ start: [0.5, 0.5] })).toContainEqual([0.5, 0.5])
})

test('a runaway solve is given up, and costs the front nothing', async () => {
  const problem = problemOf({ x: {} }, { near: 'x^2', far: '(x - 2)^2' })
  const local = localExecutor(problem, { backend })
  let solves = 0
  const run = async (job) =>
    job.kind === 'solve' && ++solves === 8
      ? { status: 'evaluation-limit', message: '', evaluations: job.maxEvaluations ?? 1e6, warnings: [] }
      : local.run(job)
  const { status, points, evaluations, failedSolves } = await front(problem, { backend, points: 30, executor: { run } })
  expect([status, points.length, failedSolves, evaluations < 5000]).toEqual(['converged', 30, 1, true])
})

test('a solve back from the relaxed front does not start on it, where the way off has no slope', async () => {
  const local = localExecutor(behindBand, { backend })
  const starts = []
  const run = (job) => {
    if (job.kind === 'solve') starts.push(job)
    return local.run(job)
  }
  await front(behindBand, { backend, points: 2, executor: { run } })
  const { start } = starts[starts.findLastIndex(({ relaxed }) => relaxed) + 1]
  const distance = Math.hypot(...start.slice(1).map((value) => value - 0.2))
  expect([distance > 1e-3, distance < 0.1]).toEqual([true, true])
})

test('a narrow gap between two infeasible bands is found, wherever solves from the relaxed front land', async () => {
  const bands = { near: `(${bowl} - 0.2)^2 >= 0.3^2`, far: `(${bowl} - 0.82)^2 >= 0.3^2` }
  const problem = lineWith(unit(20), bowl, bands)
  const vectors = objectiveVectors(await front(problem, { backend, points: 4 }))
  // The gap lies where the bowl is from 0.5 to 0.52, and f + g is 1 plus twice the bowl.
  expect(vectors.map(([f, g]) => f + g)).toEqual(Array(4).fill(expect.closeTo(2, 4)))
})

test('restarts stop while only another explorer makes the discoveries', async () => {
  // Each of the steps down is a basin of its own, too narrow for a distant start to find.
  const well = (k) => `${k}*exp(-1e7*((x[2] - ${k / 20})^2 + (x[3] - ${k / 20})^2))`
  const wells = Array.from({ length: 12 }, (_, k) => well(k + 1)).join(' - ')
  const problem = lineWith(unit(3), `(x[2]^2 + x[3]^2)/10 - ${wells}`)
  const inWell = (k) =>
    [0, 0.25, 0.5, 0.75, 1].map((along) => ({
      start: [along, k / 20, k / 20],
      goals: [along, 1 - along],
      weights: [1, 1],
    }))
  const propose = async ({ round }) => (round < 12 ? inWell(round + 1) : [])
  const guide = { name: 'guide', stages: ['outline'], start: () => propose }
  const restarts = EXPLORERS.find(({ name }) => name === 'restarts')
  let rounds = 0
  const counted = (own) => async (progress) => {
    const requests = await own(progress)
    if (requests.length > 0) rounds++
    return requests
  }
  const watched = { ...restarts, start: (search) => counted(restarts.start(search)) }
  const [[f, g]] = objectiveVectors(await frontWith([watched, guide], problem, { backend, points: 2 }))
  expect([f + g < -22, rounds < 10]).toEqual([true, true])
})

test('scans go on while they find valleys, until the whole front is mended', async () => {
  const vectors = objectiveVectors(await front(CASES['coordinate scan'], { backend, points: 30 }))
  expect(vectors.filter(([f, g]) => f + g < 1.001).length).toBeGreaterThanOrEqual(25)
})

test('a front is followed along a winding tube, where every blend of its two ends is infeasible', async () => {
  const centre = (along, i) => 0.5 + 0.4 * Math.sin(15 * along + i)
  const distance = 'sum((x[i] - 0.5 - 0.4*sin(15*x[1] + i))^2 for i in 2..4)'
  const problem = lineWith(unit(4), '0', { tube: `min(100*${distance}, 1) <= 0.1` })
  const start = [0, centre(0, 2), centre(0, 3), centre(0, 4)]
  const along = objectiveVectors(await frontWith([], problem, { backend, points: 30, start })).map(([f]) => f)
  const gaps = along.toSorted((a, b) => a - b).map((f, k, sorted) => (sorted[k + 1] ?? 1) - f)
  expect(Math.max(...gaps)).toBeLessThan(2 / 30)
})

test('the first restarts go toward every end, however many there are', async () => {
  const objectives = Object.fromEntries([1, 2, 3, 4].map((i) => [`f${i}`, `sin(5*x[${i}]) + sum(x)`]))
  const restarts = EXPLORERS.find(({ name }) => name === 'restarts')
  const ends = []
  const noted = (own) => async (progress) => {
    const requests = await own(progress)
    for (const { weights } of progress.round === 0 ? requests : [])
      if (weights.includes(null)) ends.push(weights.findIndex((weight) => weight !== null))
    return requests
  }
  const watched = { ...restarts, start: (search) => noted(restarts.start(search)) }
  await frontWith([watched], problemOf(unit(4), objectives), { backend, points: 4 })
  expect(ends).toEqual([0, 1, 2, 3])
})
