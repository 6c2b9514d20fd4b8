// Each heuristic of the solver has a subproblem that needs it. They count factorisations on the TypeScript
// kernels, where a heuristic can be taken out and tried without a compiler.
import { native } from '@majorant/backend-native'
import { maxNorm } from '@majorant/core/plugin'
import { randomSubproblem } from '@majorant/core/testing'
import { expect, test } from 'vitest'
import { randomSparseSubproblem } from '../../core/src/testing/random-sparse-subproblem.js'
import { arch, ellipsoid, far, flat, fromCorner, lowRank, ramp, twoBalls } from './families.js'
import { box, listed } from './helpers.js'
import { run, solved } from './solved.js'

const PLAIN = { simd: false }
const touching = (seed) => twoBalls(seed, -1e-12)

test.each([
  ['curved rows have a share of the gap', () => lowRank(6), 18],
  ['the first slacks of objectives follow their values', () => fromCorner(1, 1500), 100],
  ['the first slacks of long rows are larger', () => ellipsoid(6000), 35],
  ['the objectives start with a share of the multipliers', () => randomSparseSubproblem(7, true), 19],
  ['a row that has curved away takes its true slack', () => flat(299), 57],
  ['the corrector allows for the curvature of rows', () => flat(25), 40],
  ['the corrector distrusts a short predictor where rows curve', () => flat(385), 45],
  ['further correctors lengthen short steps', () => lowRank(5), 19],
  ["Tapia's indicator tells what is active", () => lowRank(7), 15],
  ['a falling gap is progress', () => touching(8), 75],
  ['a falling violation is progress', () => touching(30), 85],
  ['the error of the gradient is relative to the multipliers', () => touching(38), 58],
  ['there is no restart for errors that are worth little', () => randomSparseSubproblem(20, true), 22],
])('%s', (_, make, most) => {
  expect(solved(make(), PLAIN).factorizations).toBeLessThanOrEqual(most)
})

test.each([
  ['the errors of rows are relative to a long step', 49],
  ['equalities give less as the errors fall', 36],
])('%s', (_, seed) => {
  expect(solved(far(seed), PLAIN).method).toBe('interior-point')
})

test('the cautious pass solves what the bold one cannot', () => {
  expect(solved(flat(265), PLAIN).method).toBe('cautious-interior-point')
})

// These need the restart, the finer solves, the small regularisation of slacks and its scale, and a whole corrector.
test.each([
  [1500, 1, 35],
  [2000, 0.01, 60],
])('a chain of %i second differences, %f high', (size, height, most) => {
  const { subproblem, answer } = ramp(size, height)
  const { status, step, factorizations } = run(subproblem, PLAIN)
  expect([status, factorizations <= most]).toEqual(['solved', true])
  // Rows that are met to 1e-10 fix the far end only to size² / 2 times that.
  expect(maxNorm(step.map((entry, j) => entry - answer[j]))).toBeLessThan((1e-10 * size ** 2) / 2)
})

test('a second restart tells a far answer from none', () => {
  expect(run(arch(1000, 1e5, 3), PLAIN).status).toBe('infeasible')
  const { status, step } = run(arch(1000, 1e5, 3.5), PLAIN)
  expect(status).toBe('solved')
  expect(step[1] / 100).toBeCloseTo(3, 1)
})

test.each([
  ['no restart cuts short a proof of infeasibility', 1],
  ['equalities give less as the multipliers of a proof grow', 78],
])('%s', (_, seed) => {
  expect(run(twoBalls(seed, 1e-3), PLAIN)).toMatchObject({ status: 'infeasible', method: 'interior-point' })
})

test('balls that only just miss each other are infeasible, even where the interior point stalls', () => {
  const subproblems = listed(40, (seed) => twoBalls(seed, 1e-3))
  expect(subproblems.some((subproblem) => run(subproblem).status === 'stalled')).toBe(true)
  for (const subproblem of subproblems) expect(native().solve(subproblem).status).toBe('infeasible')
})

test('curvature too ill-conditioned to factor still gives a feasible step', () => {
  const factors = [Float64Array.of(-10, -5e8, 100 - 5e8), Float64Array.of(73, -0.003, 0.003)]
  const gradient = Float64Array.of(0.026, 0.708, 0.705)
  const { status, step } = native().solve({
    ...box(3, 10),
    objectives: [{ constant: 0, gradient, curvature: { diagonal: 1e-8, factors } }],
    constraints: [],
  })
  expect(status).toBe('inaccurate')
  expect(step.reduce((sum, entry, j) => sum + entry * gradient[j], 0)).toBeLessThan(0)
})

test('the dense active set exchanges several limits at once, but leaves a step a direction to move in', () => {
  const counts = listed(100, (k) => solved(randomSubproblem(k + 1), PLAIN).factorizations)
  // With one at a time, or with no care for the directions, they come to over 1,450.
  expect(counts.reduce((sum, count) => sum + count)).toBeLessThan(1420)
})
