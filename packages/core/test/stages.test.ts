import { lipschitz, max, maximize, quadratic, sum } from '@majorant/surrogates'
import { describe, expect, test } from 'vitest'
import { expectSolution, solve, squaredDistance } from './helpers.js'

describe('an infeasible start', () => {
  test('is made feasible, where the constraint has no slope too', async () => {
    const problem = { objectives: [squaredDistance([0.1, 0])], constraints: [([a, b]) => 1 - a * a - b * b] }
    const result = await solve(problem, { start: [0, 0] })
    expectSolution(result, [1, 0], 4)
    expect(result).toMatchObject({ maxViolation: 0, feasibilitySteps: expect.toSatisfy((steps) => steps > 0) })
  })

  test('names the constraints in conflict, and only those', async () => {
    const constraints = {
      left: squaredDistance([-2, 0], -1),
      wide: squaredDistance([0, 0], -100),
      right: squaredDistance([2, 0], -1),
    }
    const result = await solve({ objectives: [(x) => x[0]], constraints }, { start: [1, 1] })
    expect(result).toMatchObject({ status: 'infeasible', conflict: ['left', 'right'], warnings: [] })
    expect(result.message).toMatch(/left and right together.*local/)
  })

  test('on a plateau of a constraint is called infeasible only with a warning', async () => {
    const constraints = { peak: ([a, b]) => 0.5 - Math.exp(-((a - 200) ** 2) - (b - 200) ** 2) }
    const { status, warnings } = await solve({ objectives: [(x) => x[0]], constraints }, { start: [0, 0] })
    expect([status, warnings]).toEqual(['infeasible', [expect.stringMatching(/^peak does not change/)]])
  })

  test('names linear constraints in conflict', async () => {
    const linear = [
      { name: 'sum', coefficients: [1, 1], min: 5, max: 5 },
      { name: 'first', coefficients: [1, 0], max: 1 },
      { name: 'spread', coefficients: [1, -1], min: -100 },
    ]
    const result = await solve({ objectives: [squaredDistance([0, 0])], linear, upper: 2 })
    expect(result).toMatchObject({ status: 'infeasible', conflict: ['sum', 'first'] })
  })
})

describe('a weakly Pareto start', () => {
  const square = { lower: 0, upper: 3 }
  test.each([
    ['on a bound', [([a]) => a, ([, b]) => b], square, [0, 2], [0, 0]],
    ['with stated constants', [lipschitz(([a]) => a, 1), lipschitz(([, b]) => b, 1)], square, [0, 2], [0, 0]],
    ['at a smooth minimum', [([a]) => (a - 1) ** 2, squaredDistance([0, 0])], {}, [1, 2], [1, 0]],
    ['at a flat minimum', [([a]) => (a - 1) ** 4, squaredDistance([0, 0])], {}, [1, 2], [1, 0]],
    ['in a slanted valley', [quadratic({ factors: [[1, 1]] }), squaredDistance([3, 1])], {}, [-2, 2], [1, -1]],
    [
      'with two objectives stuck',
      [([a]) => a, ([, b]) => (b - 1) ** 2, ([, b, c]) => b + c],
      square,
      [0, 1, 2],
      [0, 1, 0],
    ],
  ])('goes on: %s', async (_, objectives, box, start, end) => {
    expectSolution(await solve({ objectives, ...box }, { start }), end, 4)
  })

  test('stays put with plain, as the published method does', async () => {
    const result = await solve({ objectives: [([a]) => a, ([, b]) => b], ...square }, { start: [0, 2], plain: true })
    expect(result.status).toBe('converged')
    expect(result.x[0]).toBe(0)
    expect(result.iterations).toBeLessThanOrEqual(1)
  })
})

describe('awkward functions', () => {
  test('a saddle at the start is left', async () => {
    const result = await solve({ objectives: [([a, b]) => a * a - b * b + b ** 4] }, { start: [0, 0] })
    expect(result.objectives[0]).toBeCloseTo(-0.25, 8)
  })

  test('a huge constant does not hide the minimum', async () => {
    const offset = { value: ([a]) => 1e14 + (a - 3) ** 2, gradient: ([a]) => [2 * (a - 3)], hessian: () => [[2]] }
    expectSolution(await solve({ objectives: [offset] }, { start: [0] }), [3], 1)
  })

  test('a step out of the domain is shortened', async () => {
    expectSolution(await solve({ objectives: [([a]) => a - 2 * Math.log(a)] }, { start: [400] }), [2])
  })

  test('an infinite slope at a bound is no obstacle, at the end or at the start', async () => {
    const root = (sign) => ({
      value: ([a, b]) => sign * Math.sqrt(a) + a + (b - 1) ** 2,
      gradient: ([a, b]) => [sign / (2 * Math.sqrt(a)) + 1, 2 * (b - 1)],
    })
    expectSolution(await solve({ objectives: [root(1)], lower: 0 }, { start: [2, 3] }), [0, 1])
    expectSolution(await solve({ objectives: [root(-1)], lower: 0 }, { start: [0, 3] }), [0.25, 1])
  })

  test.each([
    ['linear', ([a]) => -a],
    ['logarithmic', ([a]) => -Math.log(a)],
    ['exponential', ([a]) => -Math.exp(a)],
  ])('a %s fall is unbounded', async (_, f) => {
    expect((await solve({ objectives: [f], lower: 1 }, { start: [2] })).status).toBe('unbounded')
  })

  test('an infimum that is never attained is not called unbounded', async () => {
    const result = await solve({ objectives: [([a]) => 1 / a], lower: 1 }, { start: [2] })
    expect(result.status).not.toBe('unbounded')
    expect(result.objectives[0]).toBeLessThan(1e-9)
  })
})

describe('nonlinear equalities', () => {
  const circle = ([a, b]) => a * a + b * b - 1

  test('hold at the end, and the result says so', async () => {
    const result = await solve({ objectives: [([a, b]) => 3 * a + 4 * b], equalities: { circle } }, { start: [2, 0] })
    expectSolution(result, [-0.6, -0.8])
    expect(result.constraints[0].multiplier).toBeCloseTo(2.5, 4)
    expect(result.message).toMatch(/equalities hold at the end/)
  })

  test('may be written as two inequalities, which leave the models no room', async () => {
    const result = await solve(
      { objectives: [([a, b]) => 3 * a + 4 * b], constraints: [circle, (x) => -circle(x)] },
      { start: [1, 0] },
    )
    expectSolution(result, [-0.6, -0.8], 2)
    expect(result.maxViolation).toBeLessThanOrEqual(1e-9)
  })

  test('work with two objectives', async () => {
    const result = await solve(
      { objectives: [([a]) => a, ([, b]) => b], equalities: [circle] },
      { start: [0.96, 0.28] },
    )
    expect(result.status).toBe('converged')
    expect(Math.abs(circle(result.x))).toBeLessThan(1e-9)
    expect(result.x[0]).toBeLessThanOrEqual(0.96)
    expect(result.x[1]).toBeLessThanOrEqual(0.28)
  })
})

describe('preferences', () => {
  // On the front x runs from 0 to 2, with near = x² and far = (2 − x)².
  const objectives = { near: squaredDistance([0, 0]), far: squaredDistance([2, 0]) }
  const start = [5, 5]

  test('weights share out the shortfall from the goals', async () => {
    expectSolution(
      await solve({ objectives }, { start, goals: { near: 0, far: 0 }, weights: { near: 9, far: 1 } }),
      [1.5, 0],
    )
  })

  test('weights default to the sizes of the goals', async () => {
    expectSolution(await solve({ objectives }, { start, goals: [0.01, 0.09] }), [0.5, 0])
  })

  test('a weight of 0 makes a goal a limit', async () => {
    expectSolution(await solve({ objectives }, { start, goals: [0.25, 0], weights: [0, 1] }), [0.5, 0])
    const result = await solve({ objectives }, { start, goals: [-1, 0], weights: [0, 1] })
    expect(result).toMatchObject({ status: 'infeasible', conflict: ['the goal for near'] })
  })

  test('a weight of Infinity leaves an objective for last', async () => {
    const problem = { objectives: [([a]) => a, ([a, b]) => (b - 1) ** 2 - a], lower: 0, upper: 3 }
    expectSolution(await solve(problem, { start: [2, 2], goals: [0, 0], weights: [1, Infinity] }), [0, 1], 4)
  })

  test("goals and results keep a maximised objective's sign", async () => {
    const problem = { objectives: { gain: maximize(([a]) => a), cost: ([a]) => a }, lower: [0], upper: [10] }
    const result = await solve(problem, { goals: { gain: 8, cost: 2 }, weights: [1, 2] })
    expect(result.objectives).toEqual({ gain: expect.closeTo(6, 6), cost: expect.closeTo(6, 6) })
  })
})

describe('the second stage', () => {
  const total = quadratic({ linear: [1, 1] })
  const short = (linear) => max(quadratic({ linear: [0, 0] }), quadratic({ linear, constant: 2 }))

  test('uses the room that a hinge at 0 leaves', async () => {
    expectSolution(await solve({ objectives: [total, sum(short([-1, 0]), short([0, -1]))] }, { start: [8, 8] }), [2, 2])
  })

  test('finds the edges of a flat region that the models do not show', async () => {
    const below = (entry) => Math.min(entry - 2, 0)
    const shortfall = {
      value: ([a, b]) => below(a) ** 2 + below(b) ** 2,
      gradient: ([a, b]) => [2 * below(a), 2 * below(b)],
    }
    expectSolution(await solve({ objectives: [total, shortfall] }, { start: [8, 5] }), [2, 2], 4)
  })

  test('is not held back by round-off in an objective that is 0 on a bound', async () => {
    const radius = (b) => 1 + (b - 0.5) ** 2
    const objectives = [Math.cos, Math.sin].map(
      (wave) =>
        ([a, b]) =>
          radius(b) * wave((a * Math.PI) / 2),
    )
    expectSolution(await solve({ objectives, lower: 0, upper: 1 }, { start: [1, 0.9] }), [1, 0.5], 4)
  })
})

describe('statuses on awkward problems', () => {
  test('a start far out on a tail is not unbounded', async () => {
    expectSolution(
      await solve({ objectives: [([a]) => -Math.exp(-a * a)], lower: -10, upper: 10 }, { start: [10] }),
      [0],
    )
  })

  test('an endless valley is unbounded', async () => {
    expect((await solve({ objectives: [([a, b]) => a * a - 2 * a * b + b * b - a], size: 2 })).status).toBe('unbounded')
  })

  test('two forms of one equality count as one', async () => {
    const equalities = [
      { value: ([a, b]) => a * a + b * b - 2, gradient: ([a, b]) => [2 * a, 2 * b] },
      {
        value: ([a, b]) => Math.hypot(a, b) - Math.SQRT2,
        gradient: ([a, b]) => [a, b].map((entry) => entry / Math.hypot(a, b)),
      },
    ]
    expectSolution(await solve({ objectives: [([a, b]) => a + b], equalities }, { start: [1.5, -0.3] }), [-1, -1])
  })

  test('a fixed variable may have an infinite slope', async () => {
    const f = {
      value: ([a, b]) => Math.sqrt(a) + (b - 1) ** 2,
      gradient: ([a, b]) => [0.5 / Math.sqrt(a), 2 * (b - 1)],
    }
    expectSolution(await solve({ objectives: [f], lower: 0, upper: [0, 5] }), [0, 1])
  })

  test.each([1, 1e9])(
    'fixed variables that meet a constraint to round-off are feasible, in units of %d',
    async (unit) => {
      const gradient = unit === 1 ? undefined : () => [unit, unit]
      const budget = { value: ([a, b]) => unit * (a + b - 0.3), gradient }
      const fixed = [0.1, 0.2]
      expectSolution(
        await solve({ objectives: [([a]) => a], constraints: [budget], lower: fixed, upper: fixed }),
        fixed,
      )
    },
  )
})
