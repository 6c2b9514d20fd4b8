import { highsEngine } from '@majorant/backend-highs'
import { sparseMatrix } from '@majorant/core/plugin'
import { afterEach, expect, test, vi } from 'vitest'
import runHighs from '../src/run-highs.js'

vi.mock('../src/run-highs.js', { spy: true })
afterEach(() => vi.resetAllMocks())

const vector = (...entries) => Float64Array.from(entries)

/** |x|² / 2 with Σ x ≥ n, whose solution is x = 1 with the multiplier −1, and a guess at 0 with this multiplier. */
function solveFrom(n, multiplier) {
  const all = (value) => new Float64Array(n).fill(value)
  const identity = new Float64Array(n * n).map((_, k) => Number(k % (n + 1) === 0))
  const matrices = { hessian: sparseMatrix(identity, n), rows: sparseMatrix(all(1), n) }
  const limits = { rowLower: vector(n), rowUpper: vector(Infinity), lower: all(-5), upper: all(5) }
  const near = { x: all(0), rowMultipliers: vector(multiplier), boundMultipliers: all(0) }
  return highsEngine().solveSparse({ ...matrices, ...limits, cost: all(0) }, { near })
}

function expectSolution({ status, x, rowMultipliers }, n) {
  expect([status, ...rowMultipliers, ...x]).toEqual([
    'solved',
    expect.closeTo(-1, 6),
    ...Array(n).fill(expect.closeTo(1, 6)),
  ])
}

test('a guess that misses a row still gives one hot run, with that row active', async () => {
  expectSolution(await solveFrom(2, -0.8), 2)
  expect(runHighs.mock.calls.map(([{ start }]) => [...start.basis.rowStatus])).toEqual([[0]])
})

test('multipliers far too small to pay for the rows cost only another run', async () => {
  expectSolution(await solveFrom(2, -1e-3), 2)
  expect(runHighs).toHaveBeenCalledTimes(2)
})

test('a crash start that is the solution is kept if HiGHS fails from it', async () => {
  runHighs.mockResolvedValue({ status: 'failed' })
  expectSolution(await solveFrom(300, 0), 300)
  expect(runHighs).toHaveBeenCalledOnce()
})
