import { native } from '@majorant/backend-native'
import { solve } from '@majorant/core'
import { addCurvature, curvatureAlong } from '@majorant/core/plugin'
import { leastSquares } from '@majorant/surrogates'
import { idleContext, NegativePart, TriangularFactor } from '@majorant/surrogates/internal'
import fc from 'fast-check'
import { EigenvalueDecomposition, Matrix } from 'ml-matrix'
import { expect, test } from 'vitest'

const fit = (f, start) => solve({ objectives: [leastSquares(f)] }, { backend: native(), start })
const started = (f, size) =>
  leastSquares(f).start(idleContext(new Float64Array(size), new Float64Array(size).fill(1), 'f'))

test("Rosenbrock's valley, with and without a Jacobian", async () => {
  const residuals = ([a, b]) => [10 * (b - a * a), 1 - a]
  const jacobian = ([a]) => [[-20 * a, 10], { indices: [0], values: [-1] }]
  for (const f of [residuals, { residuals, jacobian }])
    expect(await fit(f, [-1.2, 1])).toMatchObject({
      status: 'converged',
      x: [expect.closeTo(1, 6), expect.closeTo(1, 6)],
    })
})

test('large residuals need no more steps than small ones', async () => {
  // Brown and Dennis's function, on which plain Gauss-Newton steps crawl. Moré, Garbow and Hillstrom give 85822.2.
  const residuals = ([a, b, c, d]) =>
    Array.from({ length: 20 }, (_, i) => (i + 1) / 5).map(
      (t) => (a + t * b - Math.exp(t)) ** 2 + (c + d * Math.sin(t) - Math.cos(t)) ** 2,
    )
  const { status, objectives, iterations } = await fit(residuals, [25, 5, -5, -1])
  expect([status, objectives[0]]).toEqual(['converged', expect.closeTo(85822.2, 1)])
  expect(iterations).toBeLessThan(40)
})

test('the condition number is not squared', async () => {
  // Läuchli's matrix, whose JᵀJ rounds to a singular one.
  const rows = [
    [1, 1],
    [1e-10, 0],
    [0, 1e-10],
  ]
  const { model } = started({ residuals: () => [0, 0, 0], jacobian: () => rows }, 2)
  const { curvature } = await model(new Float64Array(2), 0)
  expect(curvatureAlong(curvature, Float64Array.of(1, -1)) / 4e-20).toBeCloseTo(1, 8)
})

test.each([
  [{ residuals: () => [1], jacobain: () => [] }, /jacobain.*jacobian/],
  [{ value: () => 1 }, /needs a function/],
  [() => 3, /residuals of f must be a list/],
  [{ residuals: () => [1, 2], jacobian: () => [[1, 2]] }, /must be a list of 2 rows/],
  [{ residuals: () => [1], jacobian: () => [[1]] }, /Row 1 of the Jacobian of f has 1 entries, but there must be 2/],
  [{ residuals: () => [1], jacobian: () => [{ indices: [2], values: [1] }] }, /index 2, but there are 2 variables/],
])('refuses %o', async (f, message) => {
  await expect((async () => started(f, 2).model(new Float64Array(2), 0))()).rejects.toThrow(message)
})

const entries = (length) => fc.array(fc.integer({ min: -9, max: 9 }), { minLength: length, maxLength: length })
const symmetric = entries(16)
  .map((all) => Matrix.from1DArray(4, 4, all))
  .map((half) => Matrix.add(half, half.transpose()))
const eigenvaluesOf = (matrix) => new EigenvalueDecomposition(matrix, { assumeSymmetric: true }).realEigenvalues
const near = (list) => Array.from(list, (entry) => expect.closeTo(entry, 9))

test('factors and a rest are split into parts that add up, with no more negative ones than the sum has', () => {
  const property = fc.property(fc.array(entries(4), { minLength: 1, maxLength: 6 }), symmetric, (rows, rest) => {
    const factor = new TriangularFactor(4)
    for (const row of rows) factor.addRow(Float64Array.from(row))
    const { positive, negative } = factor.splitWith(Float64Array.from(rest.to1DArray()), Float64Array.of(1, 2, 0.5, 3))
    const found = new Float64Array(16)
    addCurvature(found, 1, { factors: positive }, 4)
    addCurvature(found, -1, { factors: negative }, 4)
    const sum = new Matrix(rows).transpose().mmul(new Matrix(rows)).add(rest)
    expect([...found]).toEqual(near(sum.to1DArray()))
    expect(negative.length).toBeLessThanOrEqual(eigenvaluesOf(sum).filter((value) => value < 1e-9).length)
  })
  fc.assert(property, { seed: 1, numRuns: 100 })
})

test('the negative part has the negative eigenvalues', () => {
  const part = new NegativePart().reserve(6)
  const property = fc.property(symmetric, (matrix) => {
    part.matrix.set(matrix.to1DArray())
    part.units.fill(1)
    const found = Matrix.zeros(4, 4)
    if (part.extract(4)) found.apply((i, j) => found.set(i, j, -part.matrix[4 * Math.max(i, j) + Math.min(i, j)]))
    expect(eigenvaluesOf(found)).toEqual(near(eigenvaluesOf(matrix).map((value) => Math.min(value, 0))))
  })
  fc.assert(property, { seed: 2, numRuns: 100 })
})
