import { setImmediate as tick } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { bowlsRatio, frontOf, memoryJournal, ripple, twoBowls } from './helpers.js'

describe('a front in few calls', () => {
  test('keeps its budget, and returns evaluated points that are marked as uncertified', async () => {
    const problem = twoBowls()
    const result = await frontOf(problem, { maxEvaluations: 45 })
    expect([result.status, result.evaluations, problem.called.length]).toEqual(['evaluation-limit', 45, 45])
    expect(result.calls.map(({ x }) => x)).toEqual(problem.called)
    for (const point of result.points)
      expect([point.certified, problem.called]).toEqual([false, expect.arrayContaining([point.x])])
    expect(bowlsRatio(result)).toBeGreaterThan(0.97)
  })

  test('goes on to certify with calls to spare', async () => {
    const problem = twoBowls()
    const { status, points, evaluations } = await frontOf(problem, {
      maxEvaluations: 50_000,
      points: 8,
      concurrency: 4,
    })
    expect([status, points.length, evaluations]).toEqual(['converged', 8, problem.called.length])
    for (const { objectives, certified } of points) {
      expect(certified).toBeUndefined()
      expect(Math.sqrt(objectives[0]) + Math.sqrt(objectives[1])).toBeCloseTo(1, 4)
    }
  })

  test('straightens a power law by logarithms', async () => {
    // The front is f₂ = 1 / f₁³, on b = 10.
    const objectives = [([a]) => a, ([a, b]) => 1e4 / (a ** 3 * b ** 4)]
    const { points } = await frontOf({ objectives, lower: [0.1, 0.1], upper: 10 }, { maxEvaluations: 24 })
    expect(points.filter(({ x }) => x[1] > 9.99).length).toBeGreaterThan(10)
  })

  test('finds the one variable that matters among many', async () => {
    const rest = (x) => 1 + x.slice(1).reduce((sum, entry) => sum + entry, 0) / 2
    const objectives = [(x) => x[0], (x) => rest(x) - Math.sqrt(x[0] * rest(x))]
    const { points } = await frontOf({ objectives, lower: 0, upper: 1, size: 14 }, { maxEvaluations: 56 })
    expect(points.filter(({ x }) => rest(x) < 1.01).length).toBeGreaterThan(10)
  })

  test('calls discrete variables at allowed values alone', async () => {
    const problem = {
      ...twoBowls(),
      variables: [
        { name: 'a', step: 0.25 },
        { name: 'b', values: [-1, 0, 0.3, 1.5] },
      ],
    }
    const { points } = await frontOf(problem, { maxEvaluations: 40 })
    expect(problem.called.filter(([a, b]) => (4 * a) % 1 !== 0 || ![-1, 0, 0.3, 1.5].includes(b))).toEqual([])
    expect(points.map(({ x }) => x)).toEqual([0, 0.25, 0.5, 0.75, 1].map((a) => ({ a, b: 0 })))
  })

  test('meets an equality that only calls can show', async () => {
    const problem = {
      objectives: [([a]) => a, ([, b]) => b],
      equalities: [([a, b]) => Math.exp(-a) - b],
      lower: [0, 0],
      upper: 2,
    }
    const { points } = await frontOf(problem, { maxEvaluations: 64 })
    expect(points.length).toBeGreaterThan(8)
    for (const { x } of points) expect(Math.abs(Math.exp(-x[0]) - x[1])).toBeLessThanOrEqual(1e-6)
  })

  test('with calls to spare, constraints that cannot be met are called infeasible', async () => {
    const problem = {
      objectives: [([a]) => a, ([a]) => -a],
      constraints: { never: ([a]) => 1 + a * a },
      lower: [-1],
      upper: 2,
    }
    const { status, conflict } = await frontOf(problem, { maxEvaluations: 50_000, batch: 50 })
    expect([status, conflict]).toEqual(['infeasible', ['never']])
  })

  test('makes no call when the exact constraints cannot be met', async () => {
    const problem = { ...twoBowls(), linear: [{ name: 'far', coefficients: [1, 1], min: 9 }] }
    const { status, conflict } = await frontOf(problem, { maxEvaluations: 40 })
    expect([status, conflict, problem.called]).toEqual(['infeasible', ['far'], []])
  })
})

describe('rough functions', () => {
  test.each([
    ['rounding', (values) => values.map((value) => Number(value.toPrecision(3))), /rounded to 3 digits/],
    ['noise', (values, x) => values.map((value) => value + 0.02 * ripple(x)), /noise/],
    [
      'a failed region',
      (values, x) => (x[1] > 0.2 ? Promise.reject(new Error('no mesh')) : values),
      /calls failed.*no mesh/s,
    ],
  ])('%s', async (_, change, warning) => {
    const result = await frontOf(twoBowls(change), { maxEvaluations: 64 })
    expect(bowlsRatio(result)).toBeGreaterThan(0.95)
    expect(result.warnings.join()).toMatch(warning)
    expect(result.calls.filter(({ error }) => error).length).toBeLessThan(20)
  })

  test('two errors that can both be 0 give one point', async () => {
    const objectives = [([a, b]) => Math.abs(a * b - 6), ([a, b]) => Math.abs(a + b * b - 11)]
    const { points, warnings } = await frontOf({ objectives, lower: [0.5, 2], upper: 6 }, { maxEvaluations: 1000 })
    expect(points.map(({ x }) => x)).toEqual([[expect.closeTo(2, 3), expect.closeTo(3, 3)]])
    expect(warnings.join()).toMatch(/kink/)
  })

  test('a first batch that fails whole stops the run, and is not held against a later one', async () => {
    const journal = memoryJournal()
    const broken = twoBowls(() => Promise.reject(new Error('no licence')))
    await expect(frontOf(broken, { maxEvaluations: 99, journal })).rejects.toThrow(/first 8 calls failed.*no licence/)
    expect(broken.called.length).toBe(8)
    expect((await frontOf(twoBowls(), { maxEvaluations: 8, journal })).warnings).toEqual([])
  })
})

describe('paying for calls', () => {
  const answer = ({ points, calls }) => ({ points, calls })

  test('the front is the same for any concurrency, and after a stop at any moment', async () => {
    const options = { maxEvaluations: 180, batch: 30 }
    const straight = await frontOf(twoBowls(), options)

    // Calls end out of order, and the run is stopped while two batches are out.
    const [journal, signal] = [memoryJournal(), { aborted: false }]
    let [running, most] = [0, 0]
    const slow = twoBowls(async (values, x) => {
      most = Math.max(most, ++running)
      for (let turn = 0; turn < 20 * (ripple(x) + 0.5); turn++) await tick()
      running--
      signal.aborted ||= journal.entries.length >= 140
      return values
    })
    expect((await frontOf(slow, { ...options, concurrency: 7, journal, signal })).status).toBe('aborted')
    const [paid, resumed] = [journal.entries.length, twoBowls()]
    expect(answer(await frontOf(resumed, { ...options, concurrency: 3, journal }))).toEqual(answer(straight))
    expect([most, paid + resumed.called.length]).toEqual([7, 180])
  })

  test('calls that certifying leaves over are used, and it does not depend on concurrency either', async () => {
    const options = { maxEvaluations: 260, batch: 50, points: 10 }
    const uneven = async (values, x) => (ripple(x) > 0 ? tick(values) : values)
    const [one, many] = [
      await frontOf(twoBowls(), options),
      await frontOf(twoBowls(uneven), { ...options, concurrency: 9 }),
    ]
    expect([one.solves > 0, one.evaluations]).toEqual([true, 260])
    expect(answer(many)).toEqual(answer(one))
  })

  test('a larger budget goes on from the journal, and so does another seed', async () => {
    const journal = memoryJournal()
    await frontOf(twoBowls(), { maxEvaluations: 20, journal })
    const [larger, other] = [twoBowls(), twoBowls()]
    expect(answer(await frontOf(larger, { maxEvaluations: 32, journal }))).toEqual(
      answer(await frontOf(twoBowls(), { maxEvaluations: 32 })),
    )
    const { evaluations, calls } = await frontOf(other, { maxEvaluations: 56, journal, seed: 2 })
    expect([larger.called.length, other.called.length, evaluations, calls.length]).toEqual([12, 24, 56, 56])
  })

  test('a hung call fails at its limit, and hears of it', async () => {
    const signals = []
    const hanging = twoBowls((values, x, signal) => (x[0] > 1.5 ? new Promise(() => signals.push(signal)) : values))
    const { calls } = await frontOf(hanging, { maxEvaluations: 8, callSeconds: 0.02 })
    expect(calls.filter(({ error }) => /limit of 0.02 seconds/.test(error)).length).toBe(signals.length)
    expect(new Set(signals.map(({ aborted }) => aborted))).toEqual(new Set([true]))
  })

  test("a hung call does not defeat the run's time limit", async () => {
    const { status } = await frontOf(
      twoBowls(() => new Promise(() => {})),
      { maxEvaluations: 50, maxSeconds: 0.1 },
    )
    expect(status).toBe('time-limit')
  })

  test.each([
    [{ batch: 0 }, /batch must be a whole number/],
    [{ journal: 'calls.jsonl' }, /fileJournal/],
    [{ points: -1 }, /points must be/],
    [{ simulator: () => ({}) }, /no formula uses its outputs/],
  ])('%o is refused before any call', async (options, message) => {
    const problem = twoBowls()
    await expect(frontOf(problem, { maxEvaluations: 20, ...options })).rejects.toThrow(message)
    expect(problem.called).toEqual([])
  })
})
