import { addCurvature } from '@majorant/core/plugin'
import { splitHessian } from '@majorant/surrogates'
import fc from 'fast-check'
import { EigenvalueDecomposition, Matrix } from 'ml-matrix'
import { expect, test } from 'vitest'

const symmetric = fc
  .integer({ min: 1, max: 9 })
  .chain((n) =>
    fc.array(fc.oneof(fc.constant(0), fc.integer({ min: -9, max: 9 })), { minLength: n * n, maxLength: n * n }),
  )
  .map((entries) => {
    const matrix = Matrix.from1DArray(Math.sqrt(entries.length), Math.sqrt(entries.length), entries)
    return matrix.clone().add(matrix.transpose())
  })

test("the parts of a Hessian are those that ml-matrix's eigenvectors give", () => {
  const property = fc.property(symmetric, (matrix) => {
    const n = matrix.rows
    const { realEigenvalues, eigenvectorMatrix: vectors } = new EigenvalueDecomposition(matrix, {
      assumeSymmetric: true,
    })
    const { curvature = {}, concavity = {} } = splitHessian(
      Float64Array.from(matrix.to1DArray()),
      new Float64Array(n).fill(1),
    )
    for (const [sign, part] of [
      [1, curvature],
      [-1, concavity],
    ]) {
      const expected = vectors
        .mmul(Matrix.diag(realEigenvalues.map((value) => Math.max(0, sign * value))))
        .mmul(vectors.transpose())
      const found = new Float64Array(n * n)
      addCurvature(found, 1, part, n)
      expect([...found]).toEqual(expected.to1DArray().map((entry) => expect.closeTo(entry, 9)))
    }
  })
  fc.assert(property, { seed: 3, numRuns: 300 })
})
