import { SparseLdl } from '@majorant/kernels'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'

const patternOf = (size, positives, entries) => ({
  size,
  positives,
  rows: Int32Array.from(entries, ([i]) => i),
  columns: Int32Array.from(entries, ([, j]) => j),
})
const valuesOf = (entries) => Float64Array.from(entries, ([, , value]) => value)

/** The largest error in solving for a known x. The diagonal dominates, which makes the matrix quasi-definite. */
function errorOf(size, positives, entries, options) {
  const x = Float64Array.from({ length: size }, (_, j) => Math.sin(j + 1))
  const diagonal = new Float64Array(size).fill(1)
  for (const [i, j, value] of entries) for (const k of [i, j]) diagonal[k] += Math.abs(value)
  for (let j = positives; j < size; j++) diagonal[j] *= -1
  const rhs = x.map((entry, j) => diagonal[j] * entry)
  for (const [i, j, value] of entries) {
    rhs[i] += value * x[j]
    rhs[j] += value * x[i]
  }
  const ldl = new SparseLdl(patternOf(size, positives, entries), options)
  expect(ldl.factor(valuesOf(entries), diagonal)).toBe(true)
  ldl.solve(rhs)
  ldl.dispose()
  return rhs.reduce((worst, entry, j) => Math.max(worst, Math.abs(entry - x[j])), 0)
}

const grid = (side) =>
  Array.from({ length: side * side }, (_, j) => [
    ...(j % side > 0 ? [[j, j - 1, -1]] : []),
    ...(j >= side ? [[j, j - side, -1]] : []),
  ]).flat()

describe.each([true, false])('with simd: %s', (simd) => {
  test('it solves quasi-definite systems of any pattern, from empty to full, with repeated entries', () => {
    const property = fc.property(fc.integer({ min: 1, max: 150 }), fc.nat(40), fc.nat(1000), (size, perRow, seed) => {
      const place = (k) => Math.floor(size * Math.abs(Math.sin(k * k + seed))) % size
      const entries = Array.from({ length: Math.floor((size * perRow ** 2) / 40) }, (_, k) => [
        place(2 * k),
        place(2 * k + 1),
        Math.cos(k),
      ])
      expect(
        errorOf(
          size,
          seed % (size + 1),
          entries.filter(([i, j]) => i !== j),
          { simd },
        ),
      ).toBeLessThan(1e-12)
    })
    fc.assert(property, { seed: 1, numRuns: 60 })
  })

  test('the order keeps a grid far cheaper than its band', () => {
    // The band takes 80⁴ / 2, or 2e7, multiplications.
    expect(errorOf(6400, 6400, grid(80), { simd, mostWork: 5e6 })).toBeLessThan(1e-12)
  })

  test('a few dense rows, numbered first, do not fill the factor', () => {
    const entries = Array.from({ length: 12 * 2000 }, (_, k) => [k % 12, 12 + Math.floor(k / 12), Math.sin(k)])
    expect(errorOf(2012, 12, entries, { simd, mostWork: 2000 * 13 ** 2 })).toBeLessThan(1e-11)
  })

  test('it tells a singular semidefinite matrix from an indefinite one', () => {
    const entries = grid(9)
    const degrees = new Float64Array(81)
    for (const [i, j] of entries) for (const k of [i, j]) degrees[k]++
    const ldl = new SparseLdl(patternOf(81, 81, entries), { simd })
    expect(ldl.factor(valuesOf(entries), degrees)).toBe(true)
    expect(
      ldl.factor(
        valuesOf(entries),
        degrees.map((degree) => degree - 1e-6),
      ),
    ).toBe(false)
    ldl.dispose()
  })

  test('refinement takes out the regularisation, and shares a multiplier between repeated rows', () => {
    const entries = [
      [2, 0, 1],
      [2, 1, 1],
      [3, 0, 1],
      [3, 1, 1],
    ]
    const ldl = new SparseLdl(patternOf(4, 2, entries), { simd })
    ldl.factor(valuesOf(entries), Float64Array.of(1, 1, 0, 0), 1e-4)
    const x = Float64Array.of(0, 0, 2, 2)
    ldl.solve(x, 1e-14)
    ldl.dispose()
    expect([...x]).toEqual([1, 1, -0.5, -0.5].map((entry) => expect.closeTo(entry, 10)))
  })
})

test('a bad pattern, too costly a factor and use after disposal are refused', () => {
  for (const entry of [
    [0, 0],
    [0, 2],
    [-1, 0],
  ])
    expect(() => new SparseLdl(patternOf(2, 2, [entry]))).toThrow(/another column, from 0 to 1/)
  expect(() => new SparseLdl(patternOf(400, 400, grid(20)), { mostWork: 100 })).toThrow(/too large/)
  const ldl = new SparseLdl(patternOf(1, 1, []))
  ldl.dispose()
  expect(() => ldl.solve(new Float64Array(1))).toThrow(/disposed/)
})

test('memory that runs out is a RangeError, and harms no later factorisation', () => {
  const empty = { rows: new Int32Array(), columns: new Int32Array() }
  expect(() => new SparseLdl({ ...empty, size: 2 ** 29, positives: 0 })).toThrow(RangeError)
  const ldl = new SparseLdl({ ...empty, size: 1, positives: 1 })
  const x = Float64Array.of(6)
  ldl.factor(new Float64Array(), Float64Array.of(2))
  ldl.solve(x)
  ldl.dispose()
  expect(x[0]).toBe(3)
})
