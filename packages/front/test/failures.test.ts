import { native } from '@majorant/backend-native'
import { front, localExecutor } from '@majorant/front'
import { Scheduler } from '@majorant/front/internal'
import { parseProblem } from '@majorant/model'
import { adaptive } from '@majorant/surrogates'
import { expect, test } from 'vitest'

const backend = native()
const pairWith = (near) => ({ objectives: [adaptive(near), adaptive(([x]) => (x - 2) ** 2)], lower: [-3], upper: [3] })
const sound = pairWith(([x]) => x * x)
const broken = pairWith(() => {
  throw new Error('no licence on this machine')
})

test('functions that fail only on the workers give their error as the result', async () => {
  const { status, message, points } = await front(sound, { backend, executor: localExecutor(broken, { backend }) })
  expect([status, points]).toEqual(['function-error', []])
  expect(message).toMatch(/no licence on this machine/)
})

test('functions that fail here too throw', async () => {
  await expect(front(broken, { backend })).rejects.toThrow(/no licence on this machine/)
})

test('a function that is nowhere finite is bad input', async () => {
  const nowhere = pairWith(() => Number.NaN)
  await expect(front(nowhere, { backend })).rejects.toThrow(/NaN at the start/)
})

test('a job that hangs does not outlast the signal, and the points so far are kept', async () => {
  const local = localExecutor(sound, { backend })
  const signal = { aborted: false }
  let solves = 0
  const run = (job) => {
    if (job.kind === 'evaluate' || ++solves <= 2) return local.run(job)
    signal.aborted = true
    return new Promise(() => {})
  }
  const { status, points } = await front(sound, { backend, signal, executor: { run } })
  expect([status, points.length]).toEqual(['aborted', 2])
})

test('a long choice among points lets a signal in, and is given up', async () => {
  function* endless() {
    for (;;) yield
  }
  const limits = { maxSeconds: Infinity, maxEvaluations: Infinity, signal: AbortSignal.timeout(1) }
  const scheduler = new Scheduler({ executor: localExecutor(sound, { backend }), tolerance: 1e-6, ...limits })
  expect([await scheduler.compute(endless()), scheduler.interruption]).toEqual([undefined, 'aborted'])
})

test('easy solves of the relaxed problem do not cut short the proof that the real one is infeasible', async () => {
  const problem = { ...sound, constraints: { never: adaptive(([x]) => 1 + x * x) } }
  expect(await front(problem, { backend })).toMatchObject({ status: 'infeasible', conflict: ['never'] })
})

const square = { x: { size: 2, min: -3, max: 3 } }

test.each([
  ['linear constraints', square, { a: 'x[1] + x[2] >= 1.5', b: 'x[1] + x[2] <= 1' }],
  ['convex constraints that only just miss', square, { a: 'dot(x, x) <= 1', b: 'x[1] + x[2] >= 1.41422' }],
  ['a constraint that is nearest at infinity', { x: { size: 2 } }, { a: 'exp(x[1]) <= -1' }],
  ['a kink', square, { a: 'abs(x[1] - 0.3) + abs(x[2]) <= -0.1' }],
  ['nonlinear equalities', square, { a: 'dot(x, x) == 4', b: 'dot(x, x) == 1' }],
  ['a violation with many local minima', square, { a: 'dot(x, x) - cos(9*x[1]) <= -2' }],
  ['whole numbers', { x: { size: 2, min: 0, max: 9, integer: true } }, { a: '2*x[1] + 2*x[2] == 5' }],
])('an infeasible front says so, with %s', async (_, variables, constraints) => {
  const objectives = { f: 'x[1]^2', g: '(x[1] - 1)^2 + x[2]^2' }
  const problem = parseProblem(JSON.stringify({ variables, objectives, constraints }))
  const { status, conflict, points } = await front(problem, { backend })
  expect([status, conflict, points]).toEqual(['infeasible', Object.keys(constraints), []])
})
