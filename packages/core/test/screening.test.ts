import { native } from '@majorant/backend-native'
import { quadratic } from '@majorant/surrogates'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { seededRandom } from '../src/plugin.js'
import { realigned } from '../src/subproblem/screening.js'
import { solve } from './helpers.js'

const SIZE = 16
const vector = (entry) => Array.from({ length: SIZE }, (_, j) => entry(j))
const dot = (a, b) => a.reduce((sum, entry, j) => sum + entry * b[j], 0)

/** Each free step is the same share of the way to `centre`, since the model is `caution` times too curved. */
const cautious = (centre, caution) => ({
  kind: 'cautious',
  convex: true,
  start: () => ({
    value: (x) => centre.reduce((sum, entry, j) => sum + (x[j] - entry) ** 2, 1),
    model: (y, constant) => ({
      constant,
      gradient: y.map((entry, j) => 2 * (entry - centre[j])),
      curvature: { diagonal: 2 * caution },
    }),
  }),
})

async function watchedSolve(problem, options) {
  const inner = native()
  const rows = []
  const backend = {
    ...inner,
    solve(subproblem, ...more) {
      rows.push(subproblem.constraints.length)
      return inner.solve(subproblem, ...more)
    },
  }
  const points = []
  const onIteration = ({ x }) => void points.push([...x])
  return { rows, points, result: await solve(problem, { backend, start: vector(() => 0), onIteration, ...options }) }
}

test('distant inequalities are left out of the subproblems, and the one that binds is not', async () => {
  const walls = [8, 500, 600, 700].map((level) => quadratic({ linear: vector(() => 1), constant: -level }))
  const problem = {
    objectives: [
      cautious(
        vector(() => 1),
        10,
      ),
    ],
    constraints: walls,
  }
  const { rows, result } = await watchedSolve(problem, { plain: true })
  expect([rows[0], rows.at(-1), result.status]).toEqual([4, 1, 'converged'])
  expect([...result.x]).toEqual(vector(() => expect.closeTo(0.5, 5)))
})

test('a step that runs into one of them is solved again, so that it is the step of the whole subproblem', async () => {
  const holds = async (seed) => {
    const random = seededRandom(seed)
    const centre = vector(() => random() + 0.5)
    const normal = vector(() => random())
    const level = (0.2 + 0.7 * random()) * dot(normal, centre)
    const problem = {
      objectives: [cautious(centre, 4)],
      constraints: [quadratic({ linear: normal, constant: -level })],
    }
    const { points, result } = await watchedSolve(problem, { plain: true, maxIterations: 8 })
    // The whole subproblem's answer lies a quarter of the way to the centre, projected on the constraint.
    let x = vector(() => 0)
    for (const point of points.filter((each) => dot(each, each) > 0)) {
      const free = x.map((entry, j) => entry + (centre[j] - entry) / 4)
      const excess = Math.max(dot(normal, free) - level, 0) / dot(normal, normal)
      x = free.map((entry, j) => entry - excess * normal[j])
      expect(point).toEqual(x.map((entry) => expect.closeTo(entry, 7)))
    }
    // No evaluation is spent on a step that goes through it.
    expect([result.iterations, result.evaluations]).toEqual([8, 9])
  }
  await fc.assert(fc.asyncProperty(fc.integer({ min: 1 }), holds), { seed: 1, numRuns: 30 })
})

test("a warm start's multipliers follow their functions when the rows change", () => {
  const rows = (...indices) => [...indices.map((index) => ({ index })), { index: 0, isPiece: true }]
  const multipliers = { constraints: Float64Array.of(10, 30, 7) }
  expect([...realigned(multipliers, rows(1, 3), rows(1, 2, 3, 4)).constraints]).toEqual([10, 0, 30, 0, 7])
  expect([...realigned(multipliers, rows(1, 3), rows(3)).constraints]).toEqual([30, 7])
})
