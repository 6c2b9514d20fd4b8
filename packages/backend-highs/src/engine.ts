import type { QpEngine, QpHints, QpSolution, SparseQp } from '@majorant/core'
import { judgeQp, maxNorm, solveOnThread, sparseMatrix } from '@majorant/core/plugin'
import { polishSparseQp } from '@majorant/kernels'
import { elasticQp } from './elastic.js'
import { crash, type HotStart, hotStartAt, isFeasible, isWithin } from './hot-start.js'
import runHighs, { STOPPED } from './run-highs.js'

export interface HighsOptions {
  /** Where to fetch `highs.wasm` from, for a browser bundle. It counts only before HiGHS is first loaded. */
  readonly locateFile?: (file: string) => string
}

type Run = (qp: SparseQp, start?: HotStart) => Promise<QpSolution>

/** A cold start leaves out bounds beyond this, at first. */
const FAR = 1e3
/** HiGHS factors a dense matrix of up to n rows with no look at its limits, so a larger QP runs where it can be ended. */
const ON_THREAD = { variables: 400, entries: 1e5 }
const RUN_HIGHS = { path: '../dist/run-highs.js', base: (import.meta as { url: string }).url }

export function highsEngine(options: HighsOptions = {}): QpEngine {
  async function solveSparse(qp: SparseQp, hints: QpHints): Promise<QpSolution> {
    if (!Number.isFinite(maxNorm(qp.hessian.values) + maxNorm(qp.cost) + maxNorm(qp.rows.values)))
      return { status: 'failed', message: 'the QP is not finite' }
    const { shouldStop } = hints
    const isLong = qp.cost.length > ON_THREAD.variables || qp.rows.values.length > ON_THREAD.entries
    const run: Run = async (posed, start) => {
      if (await shouldStop?.()) return STOPPED
      const task = { qp: posed, start, wasm: options.locateFile?.('highs.wasm') }
      return (isLong && shouldStop && (await solveOnThread(RUN_HIGHS, task, shouldStop))) || runHighs(task, shouldStop)
    }
    const crashed = await crash(qp, hints)
    if (!crashed) return (await solveHot(run, qp, hints)) ?? solveCold(run, qp)
    // HiGHS's basis can be far worse conditioned than the QP, as along a chain of equalities.
    const answer = await run(qp, hotStartAt(qp, crashed.x, crashed))
    return answer.status === 'solved' || (await shouldStop?.()) ? answer : judgeQp(qp, crashed)
  }
  return {
    name: 'highs',
    solve: (qp, hints) =>
      solveSparse(
        { ...qp, hessian: sparseMatrix(qp.hessian, qp.cost.length), rows: sparseMatrix(qp.rows, qp.cost.length) },
        hints,
      ),
    solveSparse,
    polishSparse: polishSparseQp,
  }
}

/** From the guess and its active set, or failing that from the feasible point, if the hints have either. */
async function solveHot(run: Run, qp: SparseQp, { near, feasible }: QpHints): Promise<QpSolution | undefined> {
  if (near && isFeasible(qp, near.x)) return run(qp, hotStartAt(qp, near.x, near))
  if (near) {
    const elastic = elasticQp(qp, near)
    const answer = await run(elastic.qp, hotStartAt(elastic.qp, elastic.start.x, elastic.start))
    const point = answer.status === 'solved' ? elastic.restore(answer) : undefined
    if (point) return judgeQp(qp, point)
  }
  return feasible && run(qp, hotStartAt(qp, feasible, near))
}

/** From cold, HiGHS starts on the bounds, and loses its digits if they are far away. So those come in only if needed. */
async function solveCold(run: Run, qp: SparseQp): Promise<QpSolution> {
  const lower = qp.lower.map((bound) => (bound < -FAR ? -Infinity : bound))
  const upper = qp.upper.map((bound) => (bound > FAR ? Infinity : bound))
  if (lower.every((bound, j) => bound === qp.lower[j] && upper[j] === qp.upper[j])) return run(qp)
  const answer = await run({ ...qp, lower, upper })
  return answer.status === 'solved' && isWithin(answer.x, qp.lower, qp.upper) ? answer : run(qp)
}
