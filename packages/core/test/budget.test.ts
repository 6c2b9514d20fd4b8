import { native } from '@majorant/backend-native'
import { dc, simulation, sum } from '@majorant/surrogates'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { expectSolution, rosenbrock, solve } from './helpers.js'

const start = [-1.2, 1]
const tick = () => new Promise((resume) => setImmediate(resume))

describe('maxEvaluations', () => {
  const forms = {
    bare: (f) => ({ objectives: [f], constraints: [([a, b]) => a * a + b * b - 4] }),
    simulated: (f) =>
      simulation((x) => ({ objectives: [f(x)], equalities: [x[0] ** 2 + x[1] ** 2 - 1] }), {
        objectives: 1,
        equalities: 1,
      }),
    combined: (f) => ({
      objectives: [
        sum(
          f,
          dc(
            ([a]) => a * a,
            ([, b]) => (b * b) / 100,
          ),
        ),
      ],
      lower: -1e9,
      upper: 1e9,
    }),
  }

  test.each(Object.keys(forms))('is never passed: %s', async (form) => {
    const property = fc.asyncProperty(fc.integer({ min: 1, max: 150 }), async (maxEvaluations) => {
      let calls = 0
      const counted = (x) => ++calls && rosenbrock.value(x)
      const result = await solve(forms[form](counted), { start, maxEvaluations })
      expect(calls).toBeLessThanOrEqual(result.evaluations)
      expect(result.evaluations).toBeLessThanOrEqual(maxEvaluations)
    })
    await fc.assert(property, { seed: 1, numRuns: 30 })
  })
})

test('no point is simulated twice, though the scales are measured again', async () => {
  const seen = []
  const can = simulation(
    ([r, h]) => seen.push(`${r} ${h}`) && { objectives: [r * (r + h)], constraints: [2 - r * r * h] },
    { objectives: 1, constraints: 1 },
  )
  expectSolution(await solve({ ...can, lower: [1e-3, 1e-3], upper: 1e6 }), [1, 2], 4)
  expect(new Set(seen).size).toBe(seen.length)
})

test('finite differences run at once as far as concurrency allows, and give the same result', async () => {
  const run = async (concurrency) => {
    let [running, most] = [0, 0]
    const slow = async (x) => {
      most = Math.max(most, ++running)
      await tick()
      running--
      return x.reduce((total, entry, j) => total + (entry - j) ** 2, 0)
    }
    return [
      { ...(await solve({ objectives: [slow], size: 6, lower: -10, upper: 10 }, { concurrency })), seconds: 0 },
      most,
    ]
  }
  const [[alone, one], [together, many]] = [await run(1), await run(4)]
  expect([one, many]).toEqual([1, 4])
  expect(together).toEqual(alone)
})

describe('a signal ends the run with its best point', () => {
  const stopsAt = (count, hang) => {
    const controller = new AbortController()
    let calls = 0
    const pass = (value, ...rest) => {
      if (++calls < count) return value()
      controller.abort()
      return hang(...rest)
    }
    return { signal: controller.signal, pass }
  }

  test('inside a function that never answers', async () => {
    const keepAlive = setInterval(() => {}, 1000)
    const { signal, pass } = stopsAt(40, () => new Promise(() => {}))
    const result = await solve({ objectives: [(x) => pass(() => rosenbrock.value(x))] }, { start, signal })
    clearInterval(keepAlive)
    expect(result.status).toBe('aborted')
    expect(result.objectives[0]).toBeLessThan(24.2)
  })

  test('inside a subproblem', async () => {
    const { signal, pass } = stopsAt(4, async (shouldStop) => {
      while (!(await shouldStop()));
      return { status: 'failed' }
    })
    const backend = {
      name: 'endless',
      solve: (subproblem, _, shouldStop) => pass(() => native().solve(subproblem), shouldStop),
    }
    const result = await solve({ objectives: [rosenbrock] }, { start, signal, backend })
    expect(result.status).toBe('aborted')
    expect(result.objectives[0]).toBeLessThan(24.2)
  })
})

test('a backend that does not declare sparse curvature gets factors with the same value', async () => {
  const sparse = {
    rows: Int32Array.of(0, 1, 1, 2, 2),
    columns: Int32Array.of(0, 0, 1, 1, 2),
    values: Float64Array.of(2, -1, 2, -1, 1),
  }
  const times = ([a, b, c]) => [2 * a - b, 2 * b - a - c, c - b]
  const bowl = {
    kind: 'sparse',
    exact: true,
    start: () => ({
      value: (x) => times(x).reduce((total, entry, j) => total + (entry * x[j]) / 2, -x[2]),
      model: (y, constant) => ({
        constant,
        gradient: Float64Array.from(times(y), (entry, j) => entry - (j === 2)),
        curvature: { sparse },
      }),
    }),
  }
  const seen = []
  const backend = {
    name: 'older',
    solve: (subproblem) => seen.push(subproblem.objectives[0].curvature) && native().solve(subproblem),
  }
  expectSolution(await solve({ objectives: [bowl], size: 3 }, { backend, start: [1, 1, 1] }), [1, 2, 3])
  expect(seen.map((curvature) => [curvature.sparse, curvature.factors.length])).toEqual(seen.map(() => [undefined, 3]))
})
