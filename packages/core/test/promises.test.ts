import { native } from '@majorant/backend-native'
import { EvaluationError } from '@majorant/core'
import { lipschitz } from '@majorant/surrogates'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { expectSolution, rosenbrock, solve, squaredDistance } from './helpers.js'

const number = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((k) => k / 100)
const vector = (min, max) => fc.array(number(min, max), { minLength: 3, maxLength: 3 })
const wavy =
  ([centre, waves]) =>
  (x) =>
    x.reduce((sum, entry, j) => sum + (entry - centre[j]) ** 2 + Math.sin(waves[j] * entry), 0)
const functions = (minLength) => fc.array(fc.tuple(vector(-3, 3), vector(-3, 3)), { minLength, maxLength: 3 })

describe('from a feasible start', () => {
  test('every iterate is feasible, no objective rises, and no function is called outside the bounds', async () => {
    const property = fc.asyncProperty(
      functions(1),
      functions(0),
      vector(-2, 2),
      fc.boolean(),
      async (fs, hs, start, plain) => {
        let strayed = false
        const watched = (f) => (x) => {
          strayed ||= !x.every((entry) => entry >= -2 && entry <= 2)
          return f(x)
        }
        const objectives = fs.map(wavy)
        const constraints = hs.map(wavy).map((h) => (x) => h(x) - h(start) - 0.5)
        const problem = {
          objectives: objectives.map(watched),
          constraints: constraints.map(watched),
          lower: -2,
          upper: 2,
        }
        const result = await solve(problem, { start, plain, trace: true })
        const path = [start, ...result.trace.map(({ x }) => x)]
        for (const [k, x] of path.entries()) {
          for (const h of constraints) expect(h(x)).toBeLessThanOrEqual(1e-9)
          for (const f of objectives) expect(f(x)).toBeLessThanOrEqual(f(path[Math.max(k - 1, 0)]))
        }
        expect(strayed).toBe(false)
        expect(result.status, result.message).toBe('converged')
        expect(result.trace).toHaveLength(result.iterations)
      },
    )
    await fc.assert(property, { seed: 1, numRuns: 60 })
  })

  test('two runs of one problem at once give what each gives alone', async () => {
    const problem = { objectives: [async (x) => rosenbrock.value(x)], size: 2 }
    const run = async (start) => ({ ...(await solve(problem, { start })), seconds: 0 })
    const alone = [await run([-1.2, 1]), await run([2, -1])]
    expect(await Promise.all([run([-1.2, 1]), run([2, -1])])).toEqual(alone)
  })
})

describe('the certificate', () => {
  test('gives the multipliers of Theorem 4.1', async () => {
    // At (1, 0): ∇f = (−4, 0) and ∇h = (2, 0), so beta = 2 alpha.
    const result = await solve(
      { objectives: [squaredDistance([3, 0])], constraints: { disc: squaredDistance([0, 0], -1) } },
      { start: [0, 0.5] },
    )
    expectSolution(result, [1, 0])
    expect(result.multipliers.alpha[0]).toBeCloseTo(1 / 3, 6)
    expect(result.multipliers.beta[0]).toBeCloseTo(2 / 3, 6)
    expect(result.constraints).toMatchObject([{ name: 'disc', active: true, multiplier: expect.closeTo(2, 5) }])
    expect(result.optimality).toBe('global')
  })

  test('gives the multipliers of linear constraints, those that became bounds too', async () => {
    const linear = [
      { name: 'cap', coefficients: [2, 0, 0], max: 2 },
      { name: 'floor', coefficients: [0, 1, 1], min: 2 },
    ]
    const result = await solve({ objectives: [squaredDistance([3, 0, 0])], linear }, { start: [0, 5, 0] })
    expectSolution(result, [1, 1, 1])
    expect(result.constraints.map(({ multiplier }) => multiplier)).toEqual([
      expect.closeTo(2, 5),
      expect.closeTo(-2, 5),
    ])
  })

  test('says when all alpha are zero', async () => {
    const result = await solve({ objectives: [(x) => x[0]], constraints: [squaredDistance([0, 0])] }, { start: [0, 0] })
    expect(result.multipliers).toEqual({ alpha: [0], beta: [1], allAlphaZero: true })
    expect(result.optimality).toBe('none')
    expect(result.message).toMatch(/All alpha are zero/)
  })

  test.each([false, true])('is not fooled by a backend that claims d = 0 is optimal (plain: %s)', async (plain) => {
    const idle = {
      name: 'idle',
      solve: async (subproblem) => ({ ...(await native().solve(subproblem)), step: new Float64Array(subproblem.size) }),
    }
    const result = await solve({ objectives: [rosenbrock] }, { start: [-1.2, 1], backend: idle, plain })
    expect(result.status).toBe('stalled')
    expect(result.stationarity).toBeGreaterThan(0.1)
  })

  test('is not fooled by an enormous Lipschitz constant', async () => {
    const result = await solve({ objectives: [lipschitz(rosenbrock, 1e14)] }, { start: [-1.2, 1], plain: true })
    expect(result.status).toBe('stalled')
  })

  test('blames a wrong gradient', async () => {
    const cost = { value: ([a]) => (a - 1) ** 2, gradient: ([a]) => [2 * (a + 1)] }
    const result = await solve({ objectives: { cost } }, { start: [4] })
    expect(result.status).toBe('stalled')
    expect(result.message).toMatch(/cost .* gradient may be wrong/)
  })
})

describe('stopping early keeps the point', () => {
  const problem = { objectives: [rosenbrock] }
  const start = [-1.2, 1]

  test('at the iteration limit', async () => {
    const seen = []
    const result = await solve(problem, { start, maxIterations: 3, onIteration: (iterate) => seen.push(iterate) })
    expect(result).toMatchObject({ status: 'iteration-limit', iterations: 3, x: seen[2].x, optimality: 'none' })
    expect(result.objectives[0]).toBeLessThan(24.2)
  })

  test('at the evaluation limit, which counts finite differences', async () => {
    let calls = 0
    const counted = (x) => {
      calls++
      return rosenbrock.value(x)
    }
    const result = await solve({ objectives: [counted] }, { start, maxEvaluations: 30 })
    expect(result).toMatchObject({ status: 'evaluation-limit', evaluations: calls })
    expect(calls).toBeLessThanOrEqual(30)
  })

  test('at the time limit', async () => {
    expect(await solve(problem, { start, maxSeconds: 0 })).toMatchObject({ status: 'time-limit', x: start })
  })

  test('on a signal that a timer sets while the run computes', async () => {
    const endless = { objectives: [lipschitz(rosenbrock, 1e9)] }
    const result = await solve(endless, {
      start,
      plain: true,
      tolerance: 1e-300,
      maxIterations: Infinity,
      signal: AbortSignal.timeout(5),
    })
    expect(result.status).toBe('aborted')
  })

  test('when the backend fails', async () => {
    let calls = 0
    const flaky = {
      name: 'flaky',
      solve: (subproblem) => (++calls > 2 ? Promise.reject(new Error('out of fuel')) : native().solve(subproblem)),
    }
    const result = await solve(problem, { start, backend: flaky })
    expect(result.status).toBe('backend-failure')
    expect(result.message).toMatch(/flaky backend failed: out of fuel/)
    expect(result.objectives[0]).toBeLessThan(24.2)
  })

  test('when a function throws', async () => {
    const mesh = (x) => {
      if (x[0] > 0.3 && x[1] < 0.6) throw new Error('no mesh')
      return -1
    }
    const error = await solve({ ...problem, constraints: { mesh } }, { start }).catch((thrown) => thrown)
    expect(error).toBeInstanceOf(EvaluationError)
    expect(error.message).toMatch(/^mesh threw at x = \[\d\.\d+, .*no mesh$/)
    expect(error.result.status).toBe('function-error')
    expect(error.result.objectives[0]).toBeLessThan(24.2)
  })

  test('when a surrogate that cannot learn is no upper bound', async () => {
    const flat = {
      kind: 'flat',
      start: () => ({
        value: ([a]) => a * a,
        model: ([a], constant) => ({ constant, gradient: Float64Array.of(2 * a) }),
      }),
    }
    const result = await solve({ objectives: { cost: flat }, lower: -5, upper: 5 }, { start: [1] })
    expect(result).toMatchObject({ status: 'invalid-surrogate', x: [1], message: expect.stringContaining('cost') })
  })
})
