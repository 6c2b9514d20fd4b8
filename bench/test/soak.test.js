import { expect, test } from 'vitest'
import { ball, piece } from '../soak/functions.js'
import { faultsOf } from '../soak/judge.js'
import { trial } from '../soak/trial.js'

const seeds = Array.from({ length: 200 }, (_, k) => k + 1)

test('random problems break no promise, and most of them converge', async () => {
  const outcomes = []
  for (const seed of seeds) outcomes.push(await trial(seed))
  expect(outcomes.flatMap(({ seed, faults }) => faults.map((fault) => [seed, ...fault]))).toEqual([])
  expect(outcomes.filter(({ status }) => status === 'converged').length).toBeGreaterThan(0.8 * seeds.length)
})

test('solves that run at once give what they give in turn', async () => {
  const some = seeds.slice(0, 24)
  const inTurn = []
  for (const seed of some) inTurn.push(await trial(seed))
  expect(await Promise.all(some.map(trial))).toEqual(inTurn)
})

// Minimising the first variable over the unit disc, from its centre, ends at (−1, 0).
const disc = {
  traits: {},
  lower: [-2, -2],
  upper: [2, 2],
  start: [0, 0],
  objectives: [{ takes: 'max', pieces: [piece({ linear: [1, 0] })] }],
  constraints: [ball([0, 0], 1)],
  equalities: [],
  linear: [],
}

test.each([
  ['converged', [], [-1, 0], []],
  ['converged', [], [-0.8, 0.6], ['false converged: not stationary']],
  ['converged', [], [-0.99, 0], ['false converged: not stationary']],
  ['converged', [[-0.5, 0.9]], [-1, 0], ['infeasible accepted iterate']],
  ['converged', [[0.1, 0]], [-1, 0], ['rising objective']],
  ['infeasible', [], [0, 0], ['false infeasible']],
  ['unbounded', [], [-1, 0], ['false unbounded']],
])('the judge of %s by way of %j at %j finds %j', (status, path, end, kinds) => {
  expect(faultsOf(disc, status, path, end).map(([kind]) => kind)).toEqual(kinds)
})
