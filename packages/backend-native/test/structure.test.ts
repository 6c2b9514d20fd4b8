import { native } from '@majorant/backend-native'
import { seededRandom, subproblemResiduals } from '@majorant/core/plugin'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { box, filled, sparse } from './helpers.js'

/** The KKT conditions prove a convex subproblem solved, and core works them out. */
function expectSolved(subproblem) {
  const solution = native().solve(subproblem)
  expect(solution.status, solution.message).toBe('solved')
  const { primal, dual, gap, value } = subproblemResiduals(subproblem, solution)
  expect(Math.max(primal, dual, gap) / (1 + Math.abs(value))).toBeLessThan(1e-7)
  return solution
}

test('many variables and few rank-one rows, which is nearly a linear program', () => {
  const n = 3000
  const row = (k, constant) => ({
    constant,
    gradient: filled(n, (j) => Math.sin(j * j + k)),
    curvature: { factors: [filled(n, (j) => Math.cos(j * (k + 1.5)))] },
  })
  expectSolved({
    ...box(n, 1),
    objectives: [0, 1, 2].map((k) => row(k, 0)),
    constraints: [3, 4, 5, 6].map((k) => row(k, -1)),
  })
})

test('a chain of 10,000 sparse factors, with one dense equality', () => {
  const n = 10_000
  const factors = Array.from({ length: n - 1 }, (_, j) => sparse([j, j + 1], [3, -3]))
  const objectives = [
    { constant: 0, gradient: filled(n, (j) => Math.sin(j / 7)), curvature: { diagonal: 0.1, factors } },
  ]
  expectSolved({
    ...box(n, 1),
    objectives,
    constraints: [],
    equalities: [{ constant: -5, gradient: filled(n, () => 1) }],
  })
})

test('a lifted sum of absolute values gives the soft threshold', () => {
  const n = 1000
  const pull = (j) => 3 * Math.sin(j)
  const objectives = [
    {
      constant: 0,
      gradient: filled(2 * n, (j) => (j < n ? -pull(j) : 1)),
      curvature: { diagonal: filled(2 * n, (j) => Number(j < n)) },
    },
  ]
  const constraints = [1, -1].flatMap((sign) =>
    Array.from({ length: n }, (_, j) => ({ constant: 0, gradient: sparse([j, n + j], [sign, -1]) })),
  )
  const { step } = expectSolved({ ...box(2 * n, Infinity), objectives, constraints })
  for (let j = 0; j < n; j++) expect(step[j]).toBeCloseTo(Math.sign(pull(j)) * Math.max(Math.abs(pull(j)) - 1, 0), 6)
})

test('sparse rows with curvature: a disc for each pair of variables', () => {
  const n = 400
  const disc = (j) => ({
    constant: -0.5,
    gradient: sparse([], []),
    curvature: { diagonal: sparse([j], [1]), factors: [sparse([j + 1], [1])] },
  })
  const constraints = Array.from({ length: n / 2 }, (_, k) => disc(2 * k))
  const { step } = expectSolved({
    ...box(n, 5),
    objectives: [{ constant: 0, gradient: filled(n, (j) => (j % 2 ? -4 : -3)) }],
    constraints,
  })
  expect([...step.subarray(-2)]).toEqual([expect.closeTo(0.6, 7), expect.closeTo(0.8, 7)])
})

test('subproblems whose curvature is all diagonal, from strongly curved to nearly linear', () => {
  const property = fc.property(
    fc.nat(),
    fc.integer({ min: 17, max: 120 }),
    fc.integer({ min: -6, max: 2 }),
    (seed, n, decade) => {
      const random = seededRandom(seed)
      const some = (most, make) => Array.from({ length: Math.floor(random() * (most + 1)) }, make)
      const plane = (constant) => ({ constant, gradient: filled(n, () => random() - 0.5) })
      const bowl = (constant) => ({
        ...plane(constant),
        curvature: { diagonal: filled(n, () => 10 ** decade * (0.1 + random())) },
      })
      const constraints = some(12, () => (random() < 0.5 ? bowl : plane)(-0.01 - random()))
      expectSolved({
        ...box(n, 1),
        objectives: [bowl(0), ...some(5, () => bowl(-random()))],
        constraints: [...constraints, ...constraints.slice(0, 1)],
        equalities: some(3, () => plane(0)),
      })
    },
  )
  fc.assert(property, { seed: 1, numRuns: 150 })
})
