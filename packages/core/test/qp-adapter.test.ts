import { native } from '@majorant/backend-native'
import { quadprogEngine } from '@majorant/backend-quadprog'
import { seededRandom, sequentialQp, subproblemResiduals } from '@majorant/core/plugin'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Epigraph } from '../src/qp/epigraph.js'

const vector = (...entries) => Float64Array.from(entries)
const box = (size) => ({ size, lower: new Float64Array(size).fill(-1), upper: new Float64Array(size).fill(1) })

/** The adapter on quadprog, and the variables and rows of each QP that quadprog got. */
function watched() {
  const shapes = []
  const solve = (qp, hints) => {
    shapes.push([qp.cost.length, qp.rowLower.length])
    return quadprogEngine().solve(qp, hints)
  }
  return { backend: sequentialQp({ name: 'watched', solve }), shapes }
}

/** Rows of rank one in a box, so that the solution is nearly a vertex. `shift` tilts the objectives. */
function nearlyLinear(seed, shift = 0, size = 30) {
  const random = seededRandom(seed)
  const draw = (length) => Float64Array.from({ length: size }, () => length * (2 * random() - 1))
  const row = (constant, tilt) => ({
    constant,
    gradient: draw(1).map((entry) => entry + tilt * (2 * random() - 1)),
    curvature: { factors: [draw(0.3)] },
  })
  return {
    ...box(size),
    objectives: Array.from({ length: 4 }, () => row(0, shift)),
    constraints: Array.from({ length: 20 }, (_, k) => row(k < 6 ? -0.5 : -100, 0)),
    equalities: [],
  }
}

test("the last step's active set spares the engine", async () => {
  const { backend, shapes } = watched()
  const { multipliers, step } = await backend.solve(nearlyLinear(1))
  const last = nearlyLinear(1)
  // As in a run, the next subproblem starts where the last one ended.
  const from = (row) => {
    const [factor] = row.curvature.factors
    const along = factor.reduce((sum, entry, j) => sum + entry * step[j], 0)
    const constant = row.gradient.reduce((sum, entry, j) => sum + entry * step[j], row.constant + along ** 2 / 2)
    return { ...row, constant, gradient: row.gradient.map((entry, j) => 1.001 * entry + along * factor[j]) }
  }
  const next = {
    ...last,
    objectives: last.objectives.map(from),
    constraints: last.constraints.map(from),
    lower: last.lower.map((bound, j) => bound - step[j]),
    upper: last.upper.map((bound, j) => bound - step[j]),
  }
  shapes.length = 0
  expect(await backend.solve(next, multipliers)).toMatchObject({ status: 'solved', qpSolves: 0 })
  expect(shapes).toEqual([])
})

test('after its first QP, the engine gets only the variables and rows that are in doubt', async () => {
  const { backend, shapes } = watched()
  const { status, qpSolves } = await backend.solve(nearlyLinear(2))
  expect([status, qpSolves]).toEqual(['solved', shapes.length])
  expect(shapes[0][1]).toBe(24)
  expect(shapes[1][0]).toBeLessThan(31)
  expect(shapes[1][1]).toBeLessThanOrEqual(10)
})

test('from cold, a variable that every objective pushes to a bound is held there, until a constraint wants it', async () => {
  const size = 30
  const objectives = [1, 2].map((slope) => ({ constant: 0, gradient: new Float64Array(size).fill(slope) }))
  const atLeastHalf = { constant: -0.5, gradient: { indices: Int32Array.of(0), values: vector(-1) } }
  for (const constraints of [[], [atLeastHalf]]) {
    const { backend, shapes } = watched()
    const { status, step } = await backend.solve({ ...box(size), objectives, constraints, equalities: [] })
    expect([status, shapes[0][0]]).toEqual(['solved', 1])
    expect([...step]).toEqual([expect.closeTo(constraints.length > 0 ? -0.5 : -1, 12), ...Array(size - 1).fill(-1)])
  }
})

test("any warm start ends at the native backend's value", async () => {
  const { backend } = watched()
  const holds = async (seed, shift) => {
    const { multipliers } = await native().solve(nearlyLinear(seed))
    const subproblem = nearlyLinear(seed, shift)
    const solution = await backend.solve(subproblem, multipliers)
    const { value, primal, dual, gap } = subproblemResiduals(subproblem, solution)
    expect(solution.status).toBe('solved')
    expect(Math.max(primal, dual, gap)).toBeLessThan(1e-8)
    expect(value).toBeCloseTo(subproblemResiduals(subproblem, await native().solve(subproblem)).value, 7)
  }
  await fc.assert(fc.asyncProperty(fc.integer({ min: 1, max: 1e6 }), fc.constantFrom(0.01, 0.3, 3), holds), {
    seed: 1,
    numRuns: 25,
  })
})

const disc = (x, y) => ({ constant: 0, gradient: vector(x, y, 0), curvature: { diagonal: vector(1, 1, 0) } })

test.each([
  ['two discs that touch', { constraints: [disc(0.6, 0.8), disc(-0.6, -0.8)] }],
  ['a disc that touches a bound', { constraints: [disc(0, 1)], lower: vector(-1, 0, -1) }],
  [
    'a disc that touches an equality',
    { constraints: [disc(0.6, 0.8)], equalities: [{ constant: 0, gradient: vector(0.6, 0.8, 0) }] },
  ],
])('it solves a subproblem with no interior: %s', async (_, rows) => {
  const objectives = [{ constant: 0, gradient: vector(0.8, -0.6, 1) }]
  const subproblem = { ...box(3), objectives, equalities: [], ...rows }
  const solution = await watched().backend.solve(subproblem)
  expect(solution.status).toBe('solved')
  expect([...solution.step]).toEqual([expect.closeTo(0, 4), expect.closeTo(0, 4), -1])
  expect(subproblemResiduals(subproblem, solution).primal).toBeLessThan(2e-10)
})

test('the merit of a step is the exact penalty function at its best level', () => {
  const row = fc.record({ level: fc.integer({ min: -9, max: 9 }), penalty: fc.constantFrom(0, 0.25, 0.5, 1.5) })
  const holds = (rows) => {
    fc.pre(rows.reduce((sum, { penalty }) => sum + penalty, 0) >= 1)
    const objectives = rows.map(({ level }) => ({ constant: level, gradient: vector(1) }))
    const epigraph = new Epigraph({ ...box(1), objectives, constraints: [], equalities: [] })
    const at = (t) => rows.reduce((sum, { level, penalty }) => sum + penalty * Math.max(level - t, 0), t)
    const least = Math.min(...rows.map(({ level }) => at(level)))
    expect(epigraph.merit(vector(0), vector(...rows.map(({ penalty }) => penalty)))).toBeCloseTo(least, 12)
  }
  fc.assert(fc.property(fc.array(row, { minLength: 1, maxLength: 6 }), holds), { seed: 1 })
})
