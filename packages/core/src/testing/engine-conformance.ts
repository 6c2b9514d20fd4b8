import type { Qp, QpEngine, QpSolution } from '../api/qp-engine.js'
import { maxNorm } from '../linalg/coefficients.js'
import { sparseMatrix } from '../qp/matrix.js'
import { type ConformanceCase, demand, demandClose } from './conformance-case.js'

type Row = readonly [from: number, first: number, second: number, to: number]

/** A QP in two variables without bounds, with a diagonal Hessian. */
function pose([a, b]: readonly number[], cost: readonly number[], ...rows: Row[]): Qp {
  return {
    hessian: Float64Array.of(a, 0, 0, b),
    cost: Float64Array.from(cost),
    rows: Float64Array.from(rows.flatMap((row) => row.slice(1, 3))),
    rowLower: Float64Array.from(rows, (row) => row[0]),
    rowUpper: Float64Array.from(rows, (row) => row[3]),
    lower: Float64Array.of(-Infinity, -Infinity),
    upper: Float64Array.of(Infinity, Infinity),
  }
}

const SOLVABLE: readonly { name: string; qp: Qp; x: number[]; multipliers?: number[] }[] = [
  { name: 'a bowl and a row', qp: pose([1, 1], [-2, -2], [-Infinity, 1, 1, 1]), x: [0.5, 0.5], multipliers: [1.5] },
  { name: 'a very steep bowl', qp: pose([1e8, 1e8], [0, 0], [1, 1, 1, Infinity]), x: [0.5, 0.5], multipliers: [-5e7] },
  { name: 'a tiny row', qp: pose([1, 1], [0, 0], [1, 1e-5, 1e-5, Infinity]), x: [5e4, 5e4], multipliers: [-5e9] },
  { name: 'a huge row', qp: pose([1, 1], [0, 0], [1e8, 1e8, 1e8, Infinity]), x: [0.5, 0.5] },
  { name: 'repeated equalities', qp: pose([1, 1], [0, 0], [1, 1, 1, 1], [3, 3, 3, 3], [1, 1, 1, 1]), x: [0.5, 0.5] },
]

const UNSOLVABLE: readonly { name: string; qp: Qp; status: QpSolution['status'] }[] = [
  { name: 'contradictory equalities', qp: pose([1, 1], [0, 0], [1, 1, 1, 1], [2, 1, 1, 2]), status: 'infeasible' },
  {
    name: 'rows that conflict',
    qp: pose([1, 1], [0, 0], [2, 1, 1, Infinity], [-Infinity, 1, 1, 1]),
    status: 'infeasible',
  },
  { name: 'an endless descent', qp: pose([0, 1], [-1, 0], [0, 1, 1, Infinity]), status: 'unbounded' },
]

/**
 * Tests of a QP engine's own answers and verdicts, for any test runner. `sequentialQp` checks both, so an engine can
 * make a sound backend without passing them, but each that it fails costs retries.
 */
export function engineConformance(engine: QpEngine): ConformanceCase[] {
  const answers = async (qp: Qp): Promise<QpSolution[]> => {
    const sparse = { ...qp, hessian: sparseMatrix(qp.hessian, 2), rows: sparseMatrix(qp.rows, 2) }
    const dense = await engine.solve(qp, {})
    return engine.solveSparse ? [dense, await engine.solveSparse(sparse, {})] : [dense]
  }
  const solvable = SOLVABLE.map(({ name, qp, x, multipliers }) => ({
    name: `the engine solves ${name}`,
    async run() {
      for (const answer of await answers(qp)) {
        demand(answer.status === 'solved', `The status is ${answer.status}, but there is a solution.`)
        const near = (what: string, found: Float64Array, expected: number[]): void =>
          demandClose(what, found, expected, 100 * maxNorm(Float64Array.from(expected)))
        near('x', answer.x, x)
        if (multipliers) near("The row's multiplier", answer.rowMultipliers, multipliers)
      }
    },
  }))
  const unsolvable = UNSOLVABLE.map(({ name, qp, status }) => ({
    name: `the engine recognises ${name}`,
    async run() {
      for (const answer of await answers(qp))
        demand(answer.status === status, `The status is ${answer.status}, but the QP is ${status}.`)
    },
  }))
  return [...solvable, ...unsolvable]
}
