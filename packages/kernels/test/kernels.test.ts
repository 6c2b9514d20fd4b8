import { Workspace } from '@majorant/kernels'
import fc from 'fast-check'
import { expect, test } from 'vitest'

const [simd, twin] = [new Workspace(), new Workspace({ simd: false })]

/** Each case fills arrays from `random`, runs a kernel, and returns what the kernel promises. */
const cases = {
  multiply({ kernels, random, rows, stride }) {
    const out = random(rows)
    kernels.multiply(out, random(rows * stride), rows, stride, random(stride))
    return out
  },
  addCombination({ kernels, random, rows, stride }) {
    const out = random(stride)
    kernels.addCombination(out, random(rows * stride), rows, stride, random(rows).fill(0, 0, 1))
    return out
  },
  addRows({ kernels, random, rows, stride, workspace }) {
    const out = random(2 * stride)
    kernels.addRows(out, workspace.integers(rows).fill(1, rows >> 1), random(rows * stride), rows, stride, random(rows))
    return out
  },
  addDiagonalTerms({ kernels, random, rows, stride }) {
    const out = random(rows * stride)
    kernels.addDiagonalTerms(out, random(rows * stride), random(rows * stride), rows, stride, random(stride))
    return out
  },
  gather({ kernels, random, rows, stride, workspace }) {
    const out = random(2 * rows)
    const taken = kernels.gather(
      out,
      1,
      rows,
      random(rows * stride),
      stride,
      random(rows).fill(0, 0, 1),
      rows,
      workspace.integers(2).fill(stride - 1, 1),
      2,
    )
    return [taken, ...out]
  },
  addGram({ kernels, random, rows, stride }) {
    const out = random(rows * 12)
    kernels.addGram(out, 12, random(rows * stride), rows, stride, stride)
    return out.filter((_, k) => k % 12 <= Math.floor(k / 12))
  },
}

test('the default kernels are the SIMD ones', () => {
  expect([simd.isSimd, twin.isSimd]).toEqual([true, false])
})

function runIn(workspace, run, rows, stride) {
  let state = 0
  const random = (length) => {
    const array = workspace.scratch(length)
    for (let k = 0; k < length; k++) array[k] = Math.sin(++state * state)
    return array
  }
  return workspace.layOut(() => {
    state = 0
    return [...run({ kernels: workspace.kernels, random, rows, stride, workspace })]
  })
}

test.each(Object.entries(cases))('%s agrees with its twin', (_, run) => {
  const property = fc.property(fc.integer({ min: 1, max: 11 }), fc.constantFrom(2, 4, 6, 52, 1030), (rows, stride) => {
    expect(runIn(simd, run, rows, stride)).toEqual(
      runIn(twin, run, rows, stride).map((entry) => expect.closeTo(entry, 10)),
    )
  })
  fc.assert(property, { seed: 1, numRuns: 30 })
})

test.each([simd, twin])('both solvers recover a known solution (%#)', (workspace) => {
  for (const size of [1, 2, 5, 11]) {
    const solveWith =
      (solve) =>
      ({ kernels, random }) => {
        const [matrix, known, x] = [workspace.zeros(size * 12), random(12).fill(0, size), workspace.zeros(12)]
        for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) matrix[i * 12 + j] = Math.min(i, j) + 1
        kernels.multiply(x, matrix, size, 12, known)
        solve(kernels, matrix, x)
        return x.map((entry, j) => entry - known[j])
      }
    const byCholesky = (kernels, matrix, x) => {
      kernels.cholesky(matrix, size, 12)
      kernels.solveCholesky(matrix, size, 12, x)
    }
    const byPivoting = (kernels, matrix, x) => kernels.solvePivoted(matrix, size, 12, x)
    for (const solve of [byCholesky, byPivoting])
      expect(Math.hypot(...runIn(workspace, solveWith(solve)))).toBeLessThan(1e-12)
  }
})

test('a workspace grows, and refuses what is past its limit', () => {
  expect(simd.layOut(() => [simd.zeros(10), simd.zeros(1e6)]).map(({ length }) => length)).toEqual([10, 1e6])
  expect(() => simd.layOut(() => simd.scratch(1e9))).toThrow(/2 GB/)
})
