import type { Awaitable, Qp, QpEngine, QpHints, QpSolution } from '@majorant/core'
import { solveOnThread } from '@majorant/core/plugin'
import runQuadprog from './run-quadprog.js'

/** quadprog cannot wait for a signal, so a QP of more than about a tenth of a second's work runs where it can be ended. */
const MOST_WORK_HERE = 1e7
const RUN_QUADPROG = { path: '../dist/run-quadprog.js', base: (import.meta as { url: string }).url }

export function quadprogEngine(): QpEngine {
  return { name: 'quadprog', solve }
}

function solve(qp: Qp, { shouldStop }: QpHints): Awaitable<QpSolution> {
  const n = qp.cost.length
  if (!shouldStop || n * n * (3 * n + qp.rowLower.length) <= MOST_WORK_HERE) return runQuadprog(qp)
  return solveOnThread(RUN_QUADPROG, qp, shouldStop).then((solution) => solution ?? runQuadprog(qp, shouldStop))
}
