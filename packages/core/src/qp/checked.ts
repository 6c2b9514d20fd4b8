import type { Qp, QpEngine, QpHints, QpPoint, QpSolution } from '../api/qp-engine.js'
import { polishQp } from './polish.js'
import { qpResidual } from './residual.js'

/** An engine's answer after checking. `solves` counts the engine's runs. */
export type CheckedSolution = QpSolution & { readonly solves: number }

const TOLERANCE = { exact: 1e-14, solved: 1e-8, inaccurate: 1e-4 }
/** After a first try as it stands, the QP is rescaled, and then has these added to its scaled Hessian's diagonal. */
const REGULARISERS = [0, 1e-6]
const MOST_POLISHES = 4

/** Runs an engine, and believes only what the KKT residual confirms. It rescales and regularises before it gives up. */
export async function solveQp(engine: QpEngine, qp: Qp, hints: QpHints = {}): Promise<CheckedSolution> {
  let best: { point: QpPoint; residual: number } | undefined
  let refusal: QpSolution = { status: 'failed', message: `the answers of ${engine.name} failed the KKT check` }
  let solves = 0
  for (const regulariser of [undefined, ...REGULARISERS]) {
    const { scaled, restore } =
      regulariser === undefined ? { scaled: qp, restore: (point: QpPoint) => point } : rescale(qp, regulariser)
    const answer = await engine.solve(scaled, scaled === qp ? hints : {})
    solves++
    if ('x' in answer) {
      const found = sharpen(qp, restore(answer))
      if (!best || found.residual < best.residual) best = found
      if (best.residual <= TOLERANCE.solved) return { ...best.point, status: 'solved', solves }
    } else if (answer.status === refusal.status && answer.status !== 'failed') break
    else refusal = answer
  }
  return best && best.residual <= TOLERANCE.inaccurate
    ? { ...best.point, status: 'inaccurate', solves }
    : { ...refusal, solves }
}

/** The best of an answer and its polishes. Each polish corrects the active set that the last one guessed. */
function sharpen(qp: Qp, answer: QpPoint): { point: QpPoint; residual: number } {
  let best = { point: answer, residual: qpResidual(qp, answer) }
  let point = answer
  for (let count = 0; count < MOST_POLISHES && best.residual > TOLERANCE.exact; count++) {
    point = polishQp(qp, point, 1e-12)
    const residual = qpResidual(qp, point)
    if (residual < best.residual) best = { point, residual }
    else if (!(residual < 1e3 * best.residual + 1e-3)) break
  }
  return best
}

/** The QP with its columns, rows and cost brought to size 1. */
function rescale(qp: Qp, regulariser: number): { scaled: Qp; restore: (point: QpPoint) => QpPoint } {
  const n = qp.cost.length
  const largest = (count: number, entry: (k: number) => number): number => {
    let most = 0
    for (let k = 0; k < count; k++) most = Math.max(most, Math.abs(entry(k)))
    return most
  }
  const columnSize = (j: number): number =>
    Math.max(
      qp.hessian[j * n + j],
      largest(qp.rowLower.length, (i) => qp.rows[i * n + j]),
    )
  const columns = qp.cost.map((_, j) => 1 / Math.sqrt(Math.max(columnSize(j), 1e-4)))
  const rows = qp.rowLower.map((_, i) => 1 / (largest(n, (j) => qp.rows[i * n + j] * columns[j]) || 1))
  const weight = 1 / (largest(n, (j) => qp.cost[j] * columns[j]) || 1)
  const hessian = qp.hessian.map((entry, k) => weight * entry * columns[Math.floor(k / n)] * columns[k % n])
  for (let j = 0; j < n; j++) hessian[j * n + j] += regulariser
  const times = (vector: Float64Array, by: Float64Array, factor = 1): Float64Array =>
    vector.map((entry, k) => factor * entry * by[k])
  const inverses = columns.map((entry) => 1 / entry)
  return {
    scaled: {
      hessian,
      cost: times(qp.cost, columns, weight),
      rows: qp.rows.map((entry, k) => entry * rows[Math.floor(k / n)] * columns[k % n]),
      rowLower: times(qp.rowLower, rows),
      rowUpper: times(qp.rowUpper, rows),
      lower: times(qp.lower, inverses),
      upper: times(qp.upper, inverses),
    },
    restore: ({ x, rowMultipliers, boundMultipliers }) => ({
      x: times(x, columns),
      rowMultipliers: times(rowMultipliers, rows, 1 / weight),
      boundMultipliers: times(boundMultipliers, inverses, 1 / weight),
    }),
  }
}
