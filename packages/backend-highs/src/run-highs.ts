import type { QpSolution, ShouldStop, SparseMatrix, SparseQp } from '@majorant/core'
import { judgeQp } from '@majorant/core/plugin'
import type { Highs, InitOptions, Model, ModelData } from 'highs'
import type { HotStart } from './hot-start.js'

/** One run of HiGHS, as data that can be sent to another thread. */
export interface Task {
  readonly qp: SparseQp
  readonly start?: HotStart
  /** Where `highs.wasm` is, if not beside its loader. */
  readonly wasm?: string
}

/** A loaded HiGHS. A trap leaves its memory corrupt, so after one nothing may call it. */
interface Instance {
  readonly highs: Highs
  /** Models to use again, since making one takes a tenth of a small QP's time. */
  readonly spares: Model[]
  hasTrapped?: boolean
}

export const STOPPED: QpSolution = { status: 'failed', message: 'it was asked to stop' }
const STATUS = { optimal: 7, infeasible: 8, unbounded: 10, iterationLimit: 14 }
const OPTIONS = {
  output_flag: false,
  qp_regularization_value: 1e-9,
  small_matrix_value: 1e-12,
  primal_feasibility_tolerance: 1e-9,
  dual_feasibility_tolerance: 1e-9,
}
/** To hear `shouldStop`, HiGHS runs in turns. An iteration costs about n², and starting again hundreds of them. */
const TURN = { work: 1e8, leastIterations: 200 }

let loading: Promise<Instance> | undefined

function load(wasm?: string): Promise<Instance> {
  loading ??= import('highs')
    .then((module) =>
      (module.default as unknown as (options: InitOptions) => Promise<Highs>)(wasm ? { locateFile: () => wasm } : {}),
    )
    .then(
      (highs) => ({ highs, spares: [] }),
      (error) => {
        loading = undefined
        throw error
      },
    )
  return loading
}

export default async function runHighs(task: Task, shouldStop?: ShouldStop): Promise<QpSolution> {
  const instance = await load(task.wasm)
  if (instance.hasTrapped) return runHighs(task, shouldStop)
  let model = instance.spares.pop()
  try {
    model ??= newModel(instance.highs)
    model.passModel(modelOf(task.qp))
    const [turn, mostIterations] = iterationLimits(task.qp, shouldStop !== undefined)
    let status = statusOfRun(model, turn, task.start)
    for (let done = turn; status === STATUS.iterationLimit && done < mostIterations; done += turn) {
      const isStopped = await shouldStop?.()
      if (isStopped) return STOPPED
      // Another solve may have run meanwhile.
      if (instance.hasTrapped) return runHighs(task, shouldStop)
      const { colStatus, rowStatus } = model.getBasis()
      status = statusOfRun(model, turn, { x: model.getSolution().colValue, basis: { colStatus, rowStatus } })
    }
    return solutionOf(task.qp, model, status)
  } catch (error) {
    if (isTrap(error)) {
      instance.hasTrapped = true
      loading = undefined
    } else if (!(error instanceof instance.highs.errors.HighsError)) throw error
    return { status: 'failed', message: `HiGHS says: ${(error as Error).message}` }
  } finally {
    if (model && !instance.hasTrapped) instance.spares.push(model)
  }
}

function newModel(highs: Highs): Model {
  const model = highs.createModel()
  model.options.set(OPTIONS)
  return model
}

const isTrap = (error: unknown): boolean => error instanceof Error && error.name === 'RuntimeError'

/** For one turn, and in all, since some small QPs cycle. */
function iterationLimits({ cost, rowLower, rows }: SparseQp, isInTurns: boolean): [number, number] {
  const most = 20 * (cost.length + rowLower.length) + 200
  const turn = Math.max(Math.ceil(TURN.work / (cost.length ** 2 + rows.values.length)), TURN.leastIterations)
  return [isInTurns ? Math.min(turn, most) : most, most]
}

/** HiGHS throws when its answer fails its own last check, or on a false verdict of nonconvexity. The point may still serve. */
function statusOfRun(model: Model, iterations: number, start?: HotStart): number | undefined {
  model.options.set({ qp_iteration_limit: iterations, qp_allow_hot_start: start !== undefined })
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

function solutionOf(qp: SparseQp, model: Model, status?: number): QpSolution {
  if (status === STATUS.infeasible) return { status: 'infeasible' }
  if (status === STATUS.unbounded) return { status: 'unbounded' }
  const { colValue, rowDual, colDual } = model.getSolution()
  return judgeQp(qp, {
    x: colValue,
    rowMultipliers: rowDual.map((dual) => -dual),
    boundMultipliers: colDual.map((dual) => -dual),
  })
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

function upperTriangle({ starts, columns, values }: SparseMatrix): Record<'starts' | 'indices', Int32Array> & {
  values: Float64Array
} {
  const upper = { starts: starts.slice(), indices: columns.slice(), values: values.slice() }
  let count = 0
  for (let i = 0; i + 1 < starts.length; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      if (columns[k] < i) continue
      upper.indices[count] = columns[k]
      upper.values[count++] = values[k]
    }
    upper.starts[i + 1] = count
  }
  return { starts: upper.starts, indices: upper.indices.subarray(0, count), values: upper.values.subarray(0, count) }
}
