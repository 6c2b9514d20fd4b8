import type { Qp, QpEngine, QpSolution } from '@majorant/core'
import { maxNorm } from '@majorant/core/plugin'
import type { Highs, InitOptions, Model, ModelData } from 'highs'

export interface HighsOptions {
  /** Where to fetch `highs.wasm` from, for a browser bundle. It counts only before HiGHS is first loaded. */
  readonly locateFile?: (file: string) => string
}

const STATUS = { optimal: 7, infeasible: 8, unbounded: 10 }
const BASIC = 1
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
  return { name: 'highs', solve: async (qp, { feasible }) => solve(await load(options), qp, feasible) }
}

/** From cold, HiGHS starts on the bounds, and loses its digits if they are far away. So those come in only if needed. */
function solve(highs: Highs, qp: Qp, feasible?: Float64Array): QpSolution {
  const [lower, upper] = [
    qp.lower.map((bound) => (bound < -FAR ? -Infinity : bound)),
    qp.upper.map((bound) => (bound > FAR ? Infinity : bound)),
  ]
  if (feasible || lower.every((bound, j) => bound === qp.lower[j] && upper[j] === qp.upper[j]))
    return run(highs, qp, feasible)
  const answer = run(highs, { ...qp, lower, upper })
  return answer.status === 'solved' &&
    answer.x.every((entry, j) => entry >= qp.lower[j] - 1e-9 && entry <= qp.upper[j] + 1e-9)
    ? answer
    : run(highs, qp)
}

function run(highs: Highs, qp: Qp, feasible?: Float64Array): QpSolution {
  const [n, m] = [qp.cost.length, qp.rowLower.length]
  if (!Number.isFinite(maxNorm(qp.hessian) + maxNorm(qp.cost) + maxNorm(qp.rows)))
    return { status: 'failed', message: 'the QP is not finite' }
  const model = highs.createModel()
  try {
    model.options.set({
      output_flag: false,
      // Some small QPs cycle.
      qp_iteration_limit: 20 * (n + m) + 200,
      qp_allow_hot_start: feasible !== undefined,
      qp_regularization_value: 1e-9,
      small_matrix_value: 1e-12,
      primal_feasibility_tolerance: 1e-9,
      dual_feasibility_tolerance: 1e-9,
    })
    model.passModel(modelOf(qp))
    if (feasible) {
      model.setSolution({ colValue: feasible })
      model.setBasis({ colStatus: new Int32Array(n).fill(BASIC), rowStatus: new Int32Array(m).fill(BASIC) })
    }
    const modelStatus = statusOfRun(model)
    if (modelStatus === STATUS.infeasible) return { status: 'infeasible' }
    if (modelStatus === STATUS.unbounded) return { status: 'unbounded' }
    const { colValue, rowDual, colDual } = model.getSolution()
    const status = modelStatus === STATUS.optimal ? 'solved' : 'inaccurate'
    return {
      status,
      x: colValue,
      rowMultipliers: rowDual.map((dual) => -dual),
      boundMultipliers: colDual.map((dual) => -dual),
    }
  } catch (error) {
    return { status: 'failed', message: `HiGHS says: ${error instanceof Error ? error.message : error}` }
  } finally {
    model.dispose()
  }
}

/** HiGHS throws when its answer fails its own last check, or on a false verdict of nonconvexity. The point may still serve. */
function statusOfRun(model: Model): number | undefined {
  try {
    return model.run().modelStatus
  } catch {
    return undefined
  }
}

function modelOf({ hessian, cost, rows, rowLower, rowUpper, lower, upper }: Qp): ModelData {
  const [n, m] = [cost.length, rowLower.length]
  const triangle = compress(hessian, n, n, true)
  return {
    numCols: n,
    numRows: m,
    colCost: cost,
    colLower: lower,
    colUpper: upper,
    rowLower,
    rowUpper,
    matrix: { format: 'csr', numRows: m, numCols: n, ...compress(rows, m, n, false) },
    // A symmetric matrix's upper triangle by rows is its lower triangle by columns.
    hessian: triangle.values.length > 0 ? { format: 'triangular', dimension: n, ...triangle } : undefined,
  }
}

function compress(
  matrix: Float64Array,
  count: number,
  n: number,
  fromDiagonal: boolean,
): Record<'starts' | 'indices' | 'values', number[]> {
  const [starts, indices, values]: number[][] = [[0], [], []]
  for (let i = 0; i < count; i++) {
    for (let j = fromDiagonal ? i : 0; j < n; j++) {
      if (matrix[i * n + j] === 0) continue
      indices.push(j)
      values.push(matrix[i * n + j])
    }
    starts.push(values.length)
  }
  return { starts, indices, values }
}
