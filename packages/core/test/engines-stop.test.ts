import { highsEngine } from '@majorant/backend-highs'
import { osqpEngine } from '@majorant/backend-osqp'
import { quadprogEngine } from '@majorant/backend-quadprog'
import { sequentialQp } from '@majorant/core/plugin'
import { expect, test } from 'vitest'
import { STRUCTURED } from '../src/testing/structured-subproblems.js'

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
  const stopped = { status: 'failed', message: 'it was asked to stop' }
  let questions = 0
  expect(await sequentialQp(watched).solve(subproblem, undefined, () => ++questions > 2)).toMatchObject(stopped)
  expect(answers).toMatchObject([stopped])
})
