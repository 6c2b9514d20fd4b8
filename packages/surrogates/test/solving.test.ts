import { InputError } from '@majorant/core'
import { adaptive, dc, lipschitz, max, maximize, proximal, quadratic, simulation, sum } from '@majorant/surrogates'
import { Matrix } from 'ml-matrix'
import { describe, expect, test } from 'vitest'
import { expectSolution, rosenbrock, solve, squaredDistance } from '../../core/test/helpers.js'

const firstStep = async (objective, start) =>
  (await solve({ objectives: [objective] }, { start, plain: true, trace: true })).trace[0]

describe("plain takes the paper's step", () => {
  test('Example 3.1: e^x + (x − 1)² / 2 is least at 0', async () => {
    const { x, modelDecrease } = await firstStep(
      proximal(([a]) => Math.exp(a), 1),
      [1],
    )
    expect([x[0], modelDecrease]).toEqual([expect.closeTo(0, 5), expect.closeTo(1.5 - Math.E, 9)])
  })

  test('Example 3.2: a gradient step of 1 / L', async () => {
    const { x, modelDecrease } = await firstStep(lipschitz(squaredDistance([0]), 8), [2])
    expect([x[0], modelDecrease]).toEqual([expect.closeTo(1.5, 8), expect.closeTo(-1, 8)])
  })

  test('Example 3.3: x⁴ less the tangent of x² at 2 is least at 1', async () => {
    const { x, modelDecrease } = await firstStep(
      dc(([a]) => a ** 4, squaredDistance([0])),
      [2],
    )
    expect([x[0], modelDecrease]).toEqual([expect.closeTo(1, 5), expect.closeTo(-11, 8)])
  })

  test.each([true, false])('Example 3.4: all three in one problem (plain: %s)', async (plain) => {
    const problem = {
      objectives: [proximal(([a, b]) => (a - 2) ** 4 + (b - 2) ** 4, 0.1)],
      constraints: [lipschitz(squaredDistance([0, 0], -2), 2), dc(() => 0.25, squaredDistance([0, 0]))],
    }
    expectSolution(await solve(problem, { start: [-0.2, 1], plain }), [1, 1], plain ? 2 : 5)
  })
})

describe('a wrong claim is named, and the run recovers', () => {
  test.each([
    [lipschitz(([a]) => 10 * a * a, 1), /Lipschitz constant of f, 1, is too small: a step needed at least 20\b/, 0],
    [proximal(([a]) => -a * a, 1), /proximal constant of f, 1, is too small/, 4],
    [dc(quadratic({ diagonal: 1 }), ([a]) => -5 * a * a), /subtracted part of f is not convex/, 0],
  ])('%#', async (f, warning, answer) => {
    const result = await solve({ objectives: { f }, lower: -4, upper: 4 }, { start: [0.5] })
    expectSolution(result, [answer], 4)
    expect(result.warnings).toEqual([expect.stringMatching(warning)])
  })

  test('an exact constant draws no warning', async () => {
    const result = await solve({ objectives: [lipschitz(([a, b]) => 10 * a * a + b * b + 100, 20)] }, { start: [1, 1] })
    expect(result).toMatchObject({ status: 'converged', warnings: [] })
  })
})

describe('adaptive', () => {
  test.each([
    ['a Hessian', rosenbrock],
    ['a gradient', { value: rosenbrock.value, gradient: rosenbrock.gradient }],
    ['values', rosenbrock.value],
    ['values that come later', async (x) => rosenbrock.value(x)],
  ])('solves Rosenbrock from %s', async (_, f) => {
    expectSolution(await solve({ objectives: [adaptive(f)] }, { start: [-1.2, 1] }), [1, 1])
  })

  test('a simulation is called once a point', async () => {
    const seen = []
    const run = async ([a, b]) => {
      seen.push(`${a},${b}`)
      return { objectives: { cost: -3 * a - 4 * b }, constraints: [a * a + b * b - 1, -a] }
    }
    const result = await solve(simulation(run, { objectives: ['cost'], constraints: 2 }), { start: [0.1, 0.1] })
    expectSolution(result, [0.6, 0.8])
    expect(result.objectives.cost).toBeCloseTo(-5, 8)
    expect(new Set(seen).size).toBe(seen.length)
  })
})

describe('kinks', () => {
  const plane = (...linear) => quadratic({ linear })

  test('nested maxima are exact', async () => {
    const objective = sum(max(plane(1, 0), plane(-1, 0), max(plane(0, 1), plane(0, -1))), plane(0.25, 0.25))
    expectSolution(await solve({ objectives: [objective] }, { start: [3, -2] }), [0, 0], 9)
  })

  const taxicab = (centre) => ({
    value: (x) => x.reduce((total, entry, j) => total + Math.abs(entry - centre[j]), 0),
    subgradient: (x) => x.map((entry, j) => Math.sign(entry - centre[j])),
  })

  test('a convex part known only by subgradients', async () => {
    const objective = dc(sum(taxicab([1, 2, 3]), quadratic({ diagonal: 0.2 })), quadratic({ diagonal: 0.1 }))
    expectSolution(await solve({ objectives: [objective] }, { start: [-4, 5, 0] }), [1, 2, 3])
  })

  test('a constraint known only by subgradients', async () => {
    const ball = taxicab([0, 0])
    const constraints = [{ ...ball, value: (x) => ball.value(x) - 1 }]
    expectSolution(
      await solve({ objectives: [squaredDistance([3, 0.5])], constraints }, { start: [-0.2, -0.3] }),
      [1, 0],
    )
  })

  test('a start on a subtracted kink is left', async () => {
    const result = await solve({ objectives: [dc(squaredDistance([0, 0]), taxicab([0, 0]))] }, { start: [0, 0] })
    expect(result.objectives[0]).toBeCloseTo(-0.5, 8)
  })
})

describe('quadratic', () => {
  test('takes an indefinite ml-matrix', async () => {
    const saddle = quadratic({
      matrix: new Matrix([
        [2, 1],
        [1, -2],
      ]),
    })
    expect(saddle).toMatchObject({ convex: false, exact: false })
    expectSolution(await solve({ objectives: [saddle], lower: -1, upper: 1 }, { start: [0, 0.5] }), [-0.5, 1])
  })

  test.each([
    [
      () =>
        quadratic({
          matrix: [
            [1, 2],
            [3, 1],
          ],
        }),
      /must be symmetric, but row 2, column 1 is 3/,
    ],
    [() => quadratic({ matrix: [[1, 2], [2]] }), /Row 2 .* has 1 entries/],
    [() => quadratic({ linear: [Number.NaN] }), /finite/],
    [() => quadratic({ factor: [[1]] }), /Did you mean 'factors'/],
    [() => lipschitz(rosenbrock, -1), /at least 0/],
    [() => adaptive({ value: rosenbrock.value, gradiant: rosenbrock.gradient }), /Did you mean 'gradient'/],
  ])('bad input throws: %#', (build, message) => {
    expect(build).toThrow(InputError)
    expect(build).toThrow(message)
  })
})

test('a simulation cannot lose a constraint in silence', async () => {
  const run = ([a]) => ({ objectives: [a * a], constraints: [1 - a] })
  expect(() => simulation(run, { objectives: 1, constraint: 1 })).toThrow(/Did you mean 'constraints'/)
  await expect(solve(simulation(run, { objectives: 1 }), { start: [3] })).rejects.toThrow(
    /returned 1 constraints, but 0/,
  )
})

test('a part that is maximised, or an index that is not whole, is refused', () => {
  expect(() =>
    dc(
      maximize(([a]) => -a * a),
      ([a]) => a,
    ),
  ).toThrow(/cannot hold maximize/)
  expect(() => quadratic({ linear: { indices: [0.7], values: [1] } })).toThrow(/whole numbers/)
})
