import { native } from '@majorant/backend-native'
import { front, nondominated, objectiveVectors } from '@majorant/front'
import { parseProblem } from '@majorant/model'
import { adaptive } from '@majorant/surrogates'
import { expect, test } from 'vitest'

const backend = native()
const problemOf = (variables, objectives, constraints) =>
  parseProblem(JSON.stringify({ variables, objectives, constraints }))

test('a small grid gives its exact front', async () => {
  const teeth = Array.from({ length: 30 }, (_, k) => k + 5)
  const all = teeth.flatMap((a) =>
    teeth.flatMap((b) => teeth.map((c) => [Math.abs(7.31 - (a * b) / c), Math.max(a, b, c)])),
  )
  const problem = problemOf(
    { n: { size: 3, min: 5, max: 34, integer: true } },
    { error: 'abs(7.31 - n[1]*n[2]/n[3])', size: 'max(n[1], n[2], n[3])' },
  )
  const result = await front(problem, { backend })
  // Equal ratios can differ by round-off, which is no gain.
  const rounded = (vectors) => vectors.map(([error, size]) => [Number(error.toFixed(9)), size])
  expect(rounded(objectiveVectors(result))).toEqual(nondominated(rounded(all)).sort((a, b) => a[0] - b[0]))
  expect([result.status, result.optimality]).toEqual(['converged', 'global'])
})

test('each catalogue size gives its own piece of a mixed front', async () => {
  const problem = problemOf({ d: { values: [1, 2, 4] }, y: { min: 0, max: 0.5 } }, { cost: 'd + y', loss: '5 - d - y' })
  const { status, optimality, points } = await front(problem, { backend, points: 12 })
  expect([status, optimality, points.length]).toEqual(['converged', 'local', 12])
  expect(new Set(points.map(({ x }) => x.d))).toEqual(new Set([1, 2, 4]))
})

test('a function without derivatives is called at allowed values only', async () => {
  const seen = new Set()
  const objective = (centre) =>
    adaptive(([t, y]) => {
      seen.add(t)
      return (t - centre) ** 2 + (y - 1) ** 2
    })
  const variables = [{ name: 't', step: 0.5 }, { name: 'y' }]
  const { points } = await front(
    { objectives: [objective(1), objective(3)], variables, lower: 0, upper: 5 },
    { backend },
  )
  expect(points.map(({ x }) => x.t)).toEqual([1, 1.5, 2, 2.5, 3])
  expect([...seen].filter((t) => !Number.isInteger(2 * t))).toEqual([])
})
