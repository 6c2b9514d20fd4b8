import { InputError, inspect } from '@majorant/core'
import { paperInstance } from '@majorant/generators'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'

const inner = (a, x) => x.reduce((sum, entry, j) => sum + entry * a[j], 0)
const valueAt = (f, x) =>
  (inner(f.factor, x) ** 2 - (f.negativeFactor ? inner(f.negativeFactor, x) ** 2 : 0)) / 2 +
  inner(f.linear, x) +
  f.constant

/** The entries fill the range, and have the variance of a sum of `terms` equal uniform parts. */
function expectSpread(functions, key, [low, high], terms = 1) {
  const entries = functions.flatMap((f) => (key === 'constant' ? [f.constant] : [...f[key]]))
  const unit = entries.map((entry) => (entry - low) / (high - low))
  expect(unit.every((entry) => entry >= 0 && entry <= 1)).toBe(true)
  expect(unit.reduce((sum, entry) => sum + entry) / unit.length).toBeCloseTo(0.5, 1)
  const variance = unit.reduce((sum, entry) => sum + (entry - 0.5) ** 2, 0) / unit.length
  expect(variance * 12 * terms).toBeCloseTo(1, 1)
}

describe('the data of section 6.1', () => {
  const many = { size: 2, objectives: 10_000, constraints: 10_000 }

  test.each([
    [1, 10, 20, ['lipschitz']],
    [2, 10, 20, ['dc']],
    [3, 20, 40, ['lipschitz', 'dc']],
  ])('Type %i has the size and surrogates of its table', (type, m, p, kinds) => {
    const { problem } = paperInstance({ type })
    const expected = (count) => kinds.flatMap((kind) => Array(count / kinds.length).fill(kind))
    expect(problem).toMatchObject({ size: 50, lower: 0, upper: 10 })
    expect(problem.objectives.map(({ kind }) => kind)).toEqual(expected(m))
    expect(problem.constraints.map(({ kind }) => kind)).toEqual(expected(p))
  })

  test.each([
    [{ type: 1 }, [-1, 0]],
    [{ type: 1, shifted: true }, [0, 1]],
    [{ type: 3 }, [0, 1]],
  ])('convex functions of %o', (options, beta) => {
    const { data } = paperInstance({ ...many, ...options })
    const [f, h] = [data.objectives, data.constraints].map((all) => all.filter((one) => !one.negativeFactor))
    expectSpread([...f, ...h], 'factor', [-1, 1])
    expectSpread(f, 'linear', [0, 10])
    expectSpread(f, 'constant', [80, 100])
    expectSpread(h, 'linear', [-1, 0])
    expectSpread(h, 'constant', beta)
  })

  test.each([
    [2, [-10, 10]],
    [3, [-9, 9]],
  ])('differences of Type %i', (type, slopes) => {
    const { data } = paperInstance({ ...many, type })
    const [f, h] = [data.objectives, data.constraints].map((all) => all.filter((one) => one.negativeFactor))
    expectSpread([...f, ...h], 'factor', [-1, 1])
    expectSpread([...f, ...h], 'negativeFactor', [-1, 1])
    expectSpread(f, 'linear', slopes, 2)
    expectSpread(f, 'constant', [-1, 1], 2)
    expectSpread(h, 'linear', [-2, 0], 2)
    expectSpread(h, 'constant', [-2, 0], 2)
  })
})

test('a seed fixes the instance and its starts, whatever the surrogates and the count', () => {
  const first = paperInstance({ type: 3, seed: 7 })
  const again = paperInstance({ type: 3, seed: 7, surrogates: 'automatic' })
  expect(again.data).toEqual(first.data)
  expect(again.starts(3)).toEqual(first.starts().slice(0, 3))
  expect(new Set(first.starts().map(String)).size).toBe(10)
  expect(paperInstance({ type: 3, seed: 8 }).data).not.toEqual(first.data)
})

test('starts are feasible, and the problem has the values of its data', async () => {
  const options = fc.record({
    type: fc.constantFrom(1, 2, 3),
    seed: fc.nat(),
    size: fc.integer({ min: 20, max: 80 }),
    constraints: fc.constantFrom(0, 20, 200),
    surrogates: fc.constantFrom('paper', 'automatic'),
  })
  const property = fc.asyncProperty(options, async (chosen) => {
    const { problem, data, starts } = paperInstance(chosen)
    for (const x of starts(2)) {
      expect(x.every((entry) => entry >= 0 && entry <= 10)).toBe(true)
      expect(data.constraints.every((h) => valueAt(h, x) < 0)).toBe(true)
      const { objectives, maxViolation } = await inspect(problem).evaluate(Float64Array.from(x))
      expect(maxViolation).toBe(0)
      for (const [i, f] of data.objectives.entries()) expect(objectives[i]).toBeCloseTo(valueAt(f, x), 8)
    }
  })
  await fc.assert(property, { seed: 1, numRuns: 40 })
})

test('an instance without a feasible point says so', () => {
  const { starts } = paperInstance({ type: 1, shifted: true, size: 1, constraints: 200 })
  expect(() => starts()).toThrow(/No feasible start/)
})

test.each([
  [undefined, /'type' must be one of 1, 2, 3/],
  [{ type: '1' }, /not '1'/],
  [{ type: 1, sead: 2 }, /seed/],
  [{ type: 1, size: 0 }, /size must be a whole number/],
  [{ type: 1, seed: 0.5 }, /seed must be a whole number/],
  [{ type: 2, shifted: true }, /Only Type 1/],
  [{ type: 2, size: 1e9 }, /too many/],
])('%o is refused', (options, message) => {
  expect(() => paperInstance(options)).toThrow(InputError)
  expect(() => paperInstance(options)).toThrow(message)
})
