// Each way to a solution has a subproblem that needs it: these tests say which was taken, and how much work it did.
import { native } from '@majorant/backend-native'
import { maxNorm, subproblemResiduals } from '@majorant/core/plugin'
import { expect, test } from 'vitest'
import { STRUCTURED } from '../../core/src/testing/structured-subproblems.js'
import { box, filled, listed, sparse } from './helpers.js'
import { solved } from './solved.js'

test.each([36, 900])('a warm start spares the search for the active set, at %i variables', (size) => {
  const subproblem = STRUCTURED.membrane(size)
  const cold = solved(subproblem)
  const warm = solved(subproblem, { warmStart: cold.multipliers })
  expect(cold.factorizations).toBeGreaterThan(5)
  expect(warm.factorizations).toBeLessThanOrEqual(2)
})

test('many limits change sides at once when a warm start is only near', () => {
  const subproblem = STRUCTURED.membrane(2500)
  const [{ gradient, curvature }] = subproblem.objectives
  const warmStart = solved(subproblem).multipliers
  const heavier = {
    ...subproblem,
    objectives: [{ constant: 0, gradient: gradient.map((load) => 1.1 * load), curvature }],
  }
  const { method, factorizations, multipliers } = solved(heavier, { warmStart })
  expect(
    multipliers.constraints.filter((entry, i) => entry > 0 !== warmStart.constraints[i] > 0).length,
  ).toBeGreaterThan(50)
  expect([method, factorizations <= 5]).toEqual(['start', true])
})

test('diagonal curvature is solved through the dual', () => {
  const bowl = (k, constant) => ({
    constant,
    gradient: filled(60, (j) => Math.sin(j * j + 7 * k * j + k)),
    curvature: { diagonal: 1 + k / 9 },
  })
  const { method, factorizations } = solved({
    ...box(60, 0.2),
    objectives: listed(6, (k) => bowl(k, 0)),
    constraints: listed(12, (k) => bowl(k + 6, -0.3)),
  })
  expect([method, factorizations <= 3]).toEqual(['separable-dual', true])
})

/** x[k + 1] = x[k] + h u[k] from 0 to 1, at the least Σ h u² / 2, so u = 1. The variables alternate. */
function transfer(steps) {
  const h = 1 / steps
  return {
    ...box(2 * steps + 1, Infinity),
    objectives: [
      { constant: 0, gradient: sparse([], []), curvature: { diagonal: filled(2 * steps + 1, (j) => h * (j % 2)) } },
    ],
    constraints: [],
    equalities: [
      ...listed(steps, (k) => ({ constant: 0, gradient: sparse([2 * k, 2 * k + 1, 2 * k + 2], [1, h, -1]) })),
      { constant: 0, gradient: sparse([0], [1]) },
      { constant: -1, gradient: sparse([2 * steps], [1]) },
    ],
  }
}

test('a long chain of equalities takes one factorisation, and its pattern is analysed once', () => {
  const subproblem = transfer(20_000)
  const [first, second] = [solved(subproblem), solved(subproblem)]
  expect([first.factorizations, first.analyzed, second.analyzed]).toEqual([1, true, false])
  expect(maxNorm(first.step.map((entry, j) => (j % 2) * (entry - 1)))).toBeLessThan(1e-7)
  expect(second.step.every((entry, j) => entry === first.step[j])).toBe(true)
})

test('dependent equalities keep modest multipliers', () => {
  expect(maxNorm(solved(STRUCTURED.network(2000)).multipliers.equalities)).toBeLessThan(20)
})

test.each([10, 500])('indefinite curvature is shifted only if it must be, and not far, over %i steps', (steps) => {
  // Along the equalities, Σ h u² - k Σ h x² is convex up to k = π², and then x = sin(√k t) / sin(√k).
  const bent = (k) => {
    const states = Int32Array.from({ length: steps + 1 }, (_, i) => 2 * i)
    const indefinite = { rows: states, columns: states, values: filled(steps + 1, () => -k / steps) }
    return solved({ ...transfer(steps), indefinite })
  }
  const convex = bent(4)
  expect(convex.convexification).toBe(0)
  expect(Math.abs(convex.step[steps] - Math.sin(1) / Math.sin(2))).toBeLessThan(1 / steps ** 2)
  // A shift s / steps needs (1 + s) π² + s > 12, so s > 0.2, where making all of it convex would take 12.
  const shift = bent(12).convexification * steps
  expect([shift > 0.19, shift < 1]).toEqual([true, true])
})

test('WebAssembly and TypeScript agree', () => {
  for (const make of Object.values(STRUCTURED)) {
    const subproblem = make(150)
    const [fast, plain] = [true, false].map(
      (simd) => subproblemResiduals(subproblem, solved(subproblem, { simd })).value,
    )
    expect(fast).toBeCloseTo(plain, 9)
  }
})

test('a long solve asks whether to stop, and solves can take turns meanwhile', async () => {
  const [first, second] = [STRUCTURED.membrane(10_000), STRUCTURED.dispatch(5000)]
  expect(native().solve(first, undefined, () => true)).toMatchObject({
    status: 'failed',
    message: 'it was asked to stop',
  })
  const together = await Promise.all(
    [first, second].map((subproblem) => native().solve(subproblem, undefined, async () => false)),
  )
  for (const [k, subproblem] of [first, second].entries()) {
    const { step } = native().solve(subproblem)
    expect(together[k].step.every((entry, j) => entry === step[j])).toBe(true)
  }
})

test('an index out of range fails, and harms no later solve', () => {
  const posed = (index) => ({
    ...box(2, 1),
    constraints: [],
    objectives: [{ constant: 0, gradient: sparse([index], [1]) }],
  })
  for (const index of [-1, 2, 1e8]) expect(native().solve(posed(index)).message).toMatch(/wrong size or index/)
  expect(native().solve(posed(1)).step[1]).toBe(-1)
})
