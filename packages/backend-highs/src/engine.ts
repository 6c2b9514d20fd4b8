import type { QpEngine, QpHints, QpSolution, ShouldStop, SparseMatrix, SparseQp } from '@majorant/core'
import { judgeQp, maxNorm, sparseMatrix } from '@majorant/core/plugin'
import { polishSparseQp } from '@majorant/kernels'
import type { Highs, InitOptions, Model, ModelData } from 'highs'
import { crash, type HotStart, hotStartOf, isWithin } from './hot-start.js'

export interface HighsOptions {
  /** Where to fetch `highs.wasm` from, for a browser bundle. It counts only before HiGHS is first loaded. */
  readonly locateFile?: (file: string) => string
}

const STATUS = { optimal: 7, infeasible: 8, unbounded: 10, iterationLimit: 14 }
/** HiGHS cannot be interrupted, so it runs in turns. An iteration costs about n², and starting again hundreds of them. */
const TURN = { work: 4e8, leastIterations: 200 }
const STOPPED: QpSolution = { status: 'failed', message: 'it was asked to stop' }
const FAR = 1e3

let loading: Promise<Highs> | undefined

function load({ locateFile }: HighsOptions): Promise<Highs> {
  loading ??= import('highs')
    .then((module) =>
      (module.default as unknown as (options: InitOptions) => Promise<Highs>)(locateFile ? { locateFile } : {}),
    )
    .catch((error) => {
      loading = undefined
      throw error
    })
  return loading
}

export function highsEngine(options: HighsOptions = {}): QpEngine {
  async function solveSparse(qp: SparseQp, hints: QpHints): Promise<QpSolution> {
    const highs = await load(options)
    try {
      return await solve(highs, qp, hints)
    } catch (error) {
      return failure(error)
    }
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

/** From cold, HiGHS starts on the bounds, and loses its digits if they are far away. So those come in only if needed. */
async function solve(highs: Highs, qp: SparseQp, hints: QpHints): Promise<QpSolution> {
  const [lower, upper] = [
    qp.lower.map((bound) => (bound < -FAR ? -Infinity : bound)),
    qp.upper.map((bound) => (bound > FAR ? Infinity : bound)),
  ]
  const start = hotStartOf(qp, { ...hints, near: await crash(qp, hints) })
  if (await hints.shouldStop?.()) return STOPPED
  if (start || lower.every((bound, j) => bound === qp.lower[j] && upper[j] === qp.upper[j]))
    return run(highs, qp, start, hints.shouldStop)
  const answer = await run(highs, { ...qp, lower, upper }, undefined, hints.shouldStop)
  return answer.status === 'solved' && isWithin(answer.x, qp.lower, qp.upper)
    ? answer
    : run(highs, qp, undefined, hints.shouldStop)
}

async function run(highs: Highs, qp: SparseQp, start?: HotStart, shouldStop?: ShouldStop): Promise<QpSolution> {
  const [n, m] = [qp.cost.length, qp.rowLower.length]
  if (!Number.isFinite(maxNorm(qp.hessian.values) + maxNorm(qp.cost) + maxNorm(qp.rows.values)))
    return { status: 'failed', message: 'the QP is not finite' }
  // Some small QPs cycle.
  const mostIterations = 20 * (n + m) + 200
  const turn = Math.min(mostIterations, Math.max(Math.ceil(TURN.work / n ** 2), TURN.leastIterations))
  const model = highs.createModel()
  try {
    model.options.set({
      output_flag: false,
      qp_iteration_limit: turn,
      qp_regularization_value: 1e-9,
      small_matrix_value: 1e-12,
      primal_feasibility_tolerance: 1e-9,
      dual_feasibility_tolerance: 1e-9,
    })
    model.passModel(modelOf(qp))
    let modelStatus = statusOfRun(model, start)
    for (let done = turn; modelStatus === STATUS.iterationLimit && done < mostIterations; done += turn) {
      if (await shouldStop?.()) return STOPPED
      const { colStatus, rowStatus } = model.getBasis()
      modelStatus = statusOfRun(model, { x: model.getSolution().colValue, basis: { colStatus, rowStatus } })
    }
    if (modelStatus === STATUS.infeasible) return { status: 'infeasible' }
    if (modelStatus === STATUS.unbounded) return { status: 'unbounded' }
    const { colValue, rowDual, colDual } = model.getSolution()
    return judgeQp(qp, {
      x: colValue,
      rowMultipliers: rowDual.map((dual) => -dual),
      boundMultipliers: colDual.map((dual) => -dual),
    })
  } catch (error) {
    return failure(error)
  } finally {
    model.dispose()
  }
}

/** HiGHS throws when its answer fails its own last check, or on a false verdict of nonconvexity. The point may still serve. */
function statusOfRun(model: Model, start?: HotStart): number | undefined {
  model.options.set({ qp_allow_hot_start: start !== undefined })
  if (start) {
    model.setSolution({ colValue: start.x })
    model.setBasis(start.basis)
  }
  try {
    return model.run().modelStatus
  } catch (error) {
    if (isTrap(error)) throw error
    return undefined
  }
}

const isTrap = (error: unknown): boolean => error instanceof Error && error.name === 'RuntimeError'

/** A trap leaves the WebAssembly memory corrupt, and every later solve would fail. So the next one loads HiGHS afresh. */
function failure(error: unknown): QpSolution {
  if (isTrap(error)) loading = undefined
  return { status: 'failed', message: `HiGHS says: ${error instanceof Error ? error.message : error}` }
}

function modelOf({ hessian, cost, rows, rowLower, rowUpper, lower, upper }: SparseQp): ModelData {
  const [n, m] = [cost.length, rowLower.length]
  const triangle = upperTriangle(hessian)
  return {
    numCols: n,
    numRows: m,
    colCost: cost,
    colLower: lower,
    colUpper: upper,
    rowLower,
    rowUpper,
    matrix: { format: 'csr', numRows: m, numCols: n, starts: rows.starts, indices: rows.columns, values: rows.values },
    // A symmetric matrix's upper triangle by rows is its lower triangle by columns.
    hessian: triangle.values.length > 0 ? { format: 'triangular', dimension: n, ...triangle } : undefined,
  }
}

function upperTriangle(matrix: SparseMatrix): Record<'starts' | 'indices' | 'values', number[]> {
  const [starts, indices, values]: number[][] = [[0], [], []]
  for (let i = 0; i + 1 < matrix.starts.length; i++) {
    for (let k = matrix.starts[i]; k < matrix.starts[i + 1]; k++) {
      if (matrix.columns[k] < i) continue
      indices.push(matrix.columns[k])
      values.push(matrix.values[k])
    }
    starts.push(values.length)
  }
  return { starts, indices, values }
}
