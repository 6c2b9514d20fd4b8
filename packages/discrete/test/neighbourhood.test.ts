import { allowedValues } from '@majorant/discrete'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { opaque, run } from './support.js'

const whole = (size) => [{ name: 'n', size, integer: true }]

test('a function without derivatives is called at allowed values only, and each call is counted', async () => {
  const calls = []
  const cost = opaque(([n, d, y]) => 30 * n + 520 / n + (d - 9.4) ** 2 + 10 * (y - 2) ** 2, calls)
  const variables = [{ name: 'n', integer: true }, { name: 'd', values: [6, 8, 10, 12] }, { name: 'y' }]
  const result = await run({ objectives: [cost], variables, lower: [1, 0, 0.5], upper: [25, 20, 5] })
  expect(result).toMatchObject({
    status: 'converged',
    optimality: 'local',
    x: { n: 4, d: 10, y: expect.closeTo(2, 4) },
  })
  expect(calls.filter(([n, d]) => !Number.isInteger(n) || ![6, 8, 10, 12].includes(d))).toEqual([])
  expect(result.evaluations).toBe(calls.length)
})

test('from a feasible start the answer is feasible, no worse, and no neighbour beats it', async () => {
  const entry = fc.integer({ min: -20, max: 20 })
  const holds = async (a, b, start) => {
    const f = ([p, q]) => Math.sin(a * p + q) + Math.cos(b * q - p) + (p * p + q * q) / 200
    const g = ([p, q]) => Math.cos(p + 2 * q) - Math.cos(start[0] + 2 * start[1])
    const problem = { objectives: [opaque(f)], constraints: [opaque(g)], variables: whole(2), lower: -20, upper: 20 }
    const { status, x } = await run(problem, { start })
    expect([status, g(x.n) <= 0, f(x.n) <= f(start)]).toEqual(['converged', true, true])
    for (const near of allowedValues(problem).neighbours(x.n))
      expect(g(near) > 0 || f(near) >= f(x.n) - 1e-8).toBe(true)
  }
  await fc.assert(fc.asyncProperty(entry, entry, fc.tuple(entry, entry), holds), { seed: 1, numRuns: 40 })
})

test('a far optimum is reached in lengthening moves', async () => {
  const { x, evaluations } = await run({
    objectives: [opaque(([n]) => (n - 70001) ** 2)],
    variables: whole(1),
    lower: 0,
    upper: 1e6,
  })
  expect([x.n, evaluations < 200]).toEqual([[70001], true])
})

test('a neighbour is judged with its continuous variables solved for', async () => {
  const valley = opaque(([n, y]) => 100 * (y - n) ** 2 + (n - 7) ** 2)
  const variables = [{ name: 'n', integer: true }, { name: 'y' }]
  const { x } = await run({ objectives: [valley], variables, lower: 0, upper: 100 }, { start: [1, 1] })
  expect(x).toEqual({ n: 7, y: expect.closeTo(7, 4) })
})

test('a total that must be kept is first met, and then kept by moving two entries at once', async () => {
  const wanted = [1, 7, 2, 0, 5]
  const f = opaque((n) => wanted.reduce((sum, value, j) => sum + (n[j] - value) ** 2, 0))
  const linear = [
    { coefficients: [1, 1, 1, 1, 1], min: 15, max: 15 },
    { coefficients: [0, 0, 3, 0, 5], min: 31, max: 31 },
  ]
  const { x } = await run({ objectives: [f], linear, variables: whole(5), lower: 0, upper: 40 })
  expect(x.n).toEqual(wanted)
})

test('a local minimum of the violation is left, and is never called infeasible', async () => {
  const problem = (g) => ({
    objectives: [opaque(([n]) => n)],
    constraints: [opaque(g)],
    variables: whole(1),
    lower: 0,
    upper: 999,
  })
  expect((await run(problem(([n]) => Math.min(1 + Math.abs(n - 500), n - 200)))).x.n).toEqual([0])
  expect((await run(problem(([n]) => 1 + Math.abs(n - 500)))).status).toBe('stalled')
})

test('a function that throws costs only its point, unless it throws everywhere', async () => {
  const problem = (isBad) => ({
    objectives: [
      opaque(([n]) => {
        if (isBad(n)) throw new Error('no mesh')
        return (n - 3) ** 2
      }),
    ],
    variables: whole(1),
    lower: 0,
    upper: 9,
  })
  expect(await run(problem((n) => n === 8))).toMatchObject({
    x: { n: [3] },
    optimality: 'local',
    warnings: [expect.stringMatching(/no mesh/)],
  })
  await expect(run(problem(() => true))).rejects.toThrow(/no mesh/)
})

test.each([
  [{ variables: [{ name: 't', step: 0.5 }] }, {}, /t has a step.*lower bound/],
  [{ variables: whole(1), lower: 0.2, upper: 0.8 }, {}, /n\[1\] has no allowed value between/],
  [{ variables: [{ name: 'd', values: [1, 2] }], lower: 3 }, {}, /d has no allowed value/],
  [{ variables: whole(1) }, { maxNodes: -1 }, /maxNodes must be a whole number/],
  [{ variables: whole(1) }, { tolerence: 1 }, /tolerance/],
])('bad input is refused before any call: %#', async (rest, options, message) => {
  const calls = []
  await expect(run({ objectives: [opaque(() => 0, calls)], ...rest }, options)).rejects.toThrow(message)
  expect(calls).toEqual([])
})

test('a call that hangs does not outlast the signal, and the best point is not paid for twice', async () => {
  const calls = []
  const signal = { aborted: false }
  const f = async ([n]) => {
    signal.aborted = calls.length === 5
    return signal.aborted ? new Promise(() => {}) : n
  }
  const { status, x } = await run(
    { objectives: [opaque(f, calls)], variables: whole(1), lower: 0, upper: 1000 },
    { signal },
  )
  expect([status, x.n, calls.length]).toEqual(['aborted', calls[3], 5])
})

test.each([
  [
    'no number is a fault, which leaves the rest unproved',
    undefined,
    'local',
    [expect.stringMatching(/return a number/)],
  ],
  ['NaN is only infeasible', Number.NaN, 'global', []],
])('a function that returns %s', async (_, atTwo, optimality, warnings) => {
  const objectives = [opaque(([n]) => (n === 2 ? atTwo : (n - 2.2) ** 2))]
  const problem = { variables: [{ name: 'n', integer: true }], lower: 0, upper: 9, objectives }
  expect(await run(problem, { start: [7] })).toMatchObject({ x: { n: 3 }, optimality, warnings })
})
