import { Worker } from 'node:worker_threads'
import { highsEngine } from '@majorant/backend-highs'
import { osqpEngine } from '@majorant/backend-osqp'
import { quadprogEngine } from '@majorant/backend-quadprog'
import { sequentialQp, solveOnThread, sparseMatrix } from '@majorant/core/plugin'
import { expect, test, vi } from 'vitest'
import { STRUCTURED } from '../src/testing/structured-subproblems.js'

const STOPPED = { status: 'failed', message: 'it was asked to stop' }

test.each([
  ['osqp', osqpEngine(), STRUCTURED.trajectory(600)],
  ['highs', highsEngine(), STRUCTURED.dispatch(1000)],
  ['quadprog', quadprogEngine(), STRUCTURED.membrane(400)],
])('%s is stopped inside its first QP', async (_, engine, subproblem) => {
  const answers = []
  const noted = (solve) => async (qp, hints) => {
    answers.push(await solve(qp, hints))
    return answers.at(-1)
  }
  const watched = {
    ...engine,
    solve: noted(engine.solve),
    solveSparse: engine.solveSparse && noted(engine.solveSparse),
  }
  expect(await sequentialQp(watched).solve(subproblem, undefined, async () => true)).toMatchObject(STOPPED)
  expect(answers).toMatchObject([STOPPED])
})

const moduleOf = (source) => ({ path: `data:text/javascript,${encodeURIComponent(source)}`, base: import.meta.url })

test('a solver that never looks up is ended with its thread, and the next task gets a new one', async () => {
  const module = moduleOf('export default (task) => { while (task.spins); return { status: task.status } }')
  expect(await solveOnThread(module, { status: 'unbounded' }, () => false)).toEqual({ status: 'unbounded' })
  expect(await solveOnThread(module, { spins: true }, async () => true)).toEqual(STOPPED)
  const both = ['infeasible', 'unbounded'].map((status) => solveOnThread(module, { status }, () => false))
  expect(await Promise.all(both)).toEqual([{ status: 'infeasible' }, { status: 'unbounded' }])
})

test.each([
  ['is missing', { path: './absent.js', base: import.meta.url }],
  ['throws', moduleOf('export default () => { throw new Error("no") }')],
  ['exits', moduleOf('export default () => process.exit()')],
])('a module that %s leaves the task to the caller', async (_, module) => {
  expect(await solveOnThread(module, {}, () => false)).toBeUndefined()
})

test.each([
  ['highs', (hints) => highsEngine().solveSparse(bowl(500), hints)],
  ['quadprog', (hints) => quadprogEngine().solve(denseBowl(200), hints)],
])('%s solves a large QP on another thread', async (_, solve) => {
  const posted = vi.spyOn(Worker.prototype, 'postMessage')
  const { status, x } = await solve({ shouldStop: () => false })
  expect([status, x[0], x[1]]).toEqual(['solved', expect.closeTo(0.5, 6), expect.closeTo(0.5, 6)])
  expect(await solve({ shouldStop: () => false })).toMatchObject({ status: 'solved' })
  // A thread that had failed would not be asked again.
  expect(posted).toHaveBeenCalledTimes(2)
  posted.mockRestore()
})

/** |x − 1|² with x ≤ 1/2. */
function denseBowl(n) {
  const [none, all] = [new Float64Array(0), (value) => new Float64Array(n).fill(value)]
  const hessian = new Float64Array(n * n).map((_, k) => Number(k % (n + 1) === 0))
  return { hessian, cost: all(-1), rows: none, rowLower: none, rowUpper: none, lower: all(0), upper: all(0.5) }
}

function bowl(n) {
  const qp = denseBowl(n)
  return { ...qp, hessian: sparseMatrix(qp.hessian, n), rows: sparseMatrix(qp.rows, n) }
}
