// A strictly typed program written against 0.1.0. It runs in ../files, and must compile and pass unchanged for ever.
import { highs } from '@majorant/backend-highs'
import { native } from '@majorant/backend-native'
import { osqp } from '@majorant/backend-osqp'
import { quadprog } from '@majorant/backend-quadprog'
import { inspect, type NamedPoint, type Problem, solve as solveInCore } from '@majorant/core'
import { sequentialQp } from '@majorant/core/plugin'
import { checkSurrogate } from '@majorant/core/testing'
import { paperInstance } from '@majorant/generators'
import {
  bestPoint,
  compare,
  dc,
  EvaluationError,
  type Front,
  front,
  hypervolume,
  InputError,
  kneePoint,
  lipschitz,
  loadProblem,
  max,
  maximize,
  nondominated,
  objectiveVectors,
  parseProblem,
  parseTable,
  proximal,
  quadratic,
  type Result,
  simulation,
  solve,
  sum,
  workerPool,
} from 'majorant'
import { engine, logCosh, narrow, overJson } from './plugins.mjs'

function check(isTrue: boolean, what: string): void {
  if (!isTrue) throw new Error(`Failed: ${what}`)
}

function checkNear(found: readonly number[], expected: readonly number[], what: string): void {
  const isNear = expected.every((value, j) => Math.abs(found[j] - value) < 1e-4)
  check(isNear && found.length === expected.length, `${what}: ${found} is not ${expected}`)
}

// The point of the unit disc nearest (3, 4) is (0.6, 0.8).
const disc = {
  objectives: [quadratic({ diagonal: 2, linear: [-6, -8] })],
  constraints: [quadratic({ diagonal: 2, constant: -1 })],
  start: [0.5, -0.5],
}
const backends = [native({ simd: false }), osqp(), quadprog(), highs(), sequentialQp(engine), narrow()]
const compared: Result<number[], number[]>[] = await compare(disc, { backends })
check(compared.map(({ backend }) => backend).join() === 'native,osqp,quadprog,highs,hildreth,narrow', 'their names')
for (const { x, status, backend } of compared) {
  check(status === 'converged', `the disc on ${backend}`)
  checkNear(x, [0.6, 0.8], backend)
}

// A surrogate of the program's own. By symmetry its least value on a + b >= 2 is at (1, 1).
check((await checkSurrogate(logCosh([1, -1]), { lower: [-3, -3], upper: [3, 3] })).ok, 'the checker')
const own = await solveInCore(
  { objectives: { loss: logCosh([0, 0]) }, linear: [{ name: 'total', coefficients: [1, 1], min: 2 }], size: 2 },
  { backend: narrow(native()), start: [4, 0], trace: true },
)
const loss: number = own.objectives.loss
checkNear([...own.x, loss], [1, 1, 2 * Math.log(Math.cosh(1))], 'an own surrogate')
check(own.optimality === 'global' && own.constraints[0].active && own.trace?.length === own.iterations, 'its result')

// Stated surrogates. The least of x⁴ − 2x² is at 1, and so is that of each other term.
const square = ([x]: Float64Array): number => (x - 1) ** 2
const stated = sum(
  dc(
    ([x]) => x ** 4,
    ([x]) => 2 * x ** 2,
  ),
  lipschitz({ value: square, gradient: ([x]) => [2 * (x - 1)] }, 2),
  max(proximal(square, 2), () => -1),
)
checkNear((await solve({ objectives: [stated], start: [2] })).x, [1], 'stated surrogates')

// Goals and weights: a weight of 0 makes x² <= 0.25 a limit.
const pair = { objectives: { near: ([x]: Float64Array) => x * x, far: maximize(([x]) => -((x - 2) ** 2)) }, size: 1 }
checkNear((await solve(pair, { goals: [0.25, 0], weights: { near: 0, far: 1 } })).x, [0.5], 'goals')

// Named variables keep their types.
const named = await solve({
  variables: [{ name: 'a' }, { name: 'v', size: 2 }],
  ...simulation(async ([a, b, c]) => ({ objectives: [(a - 1) ** 2 + (b - 2) ** 2 + (c - 3) ** 2] }), { objectives: 1 }),
})
const point: NamedPoint = named.x
const flat = (x: NamedPoint): number[] => Object.values(x).flatMap((v) => (typeof v === 'number' ? [v] : v.map(Number)))
checkNear(flat(point), [1, 2, 3], 'named variables')
checkNear([named.x.a as number, ...(named.x.v as number[])], [1, 2, 3], 'their casts')

// Files. A result's x is a start, and its entries are numbers or lists.
const mix = await loadProblem('mix.yaml')
const fromFile = await solve(mix, { start: { w: [0.3, 0.3, 0.35], cash: 0.05 }, backend: 'osqp' })
const weights: number | number[] = fromFile.x.w
checkNear([flat(fromFile.x).reduce((a, b) => a + b)], [1], 'the budget')
check(Array.isArray(weights) && (await solve(mix, { start: fromFile.x })).status === 'converged', 'a restart')
check(inspect(mix).variableNames.join() === 'w[1],w[2],w[3],cash', 'the names')
const parsed = parseProblem(
  'parameters: { c: { file: c.csv } }\nvariables: { x: {} }\nobjectives: { f: "(x - c[2])^2" }',
  {
    files: { 'c.csv': '5\n7\n' },
  },
)
checkNear(flat((await solve(parsed)).x), [7], 'parseProblem')
const rows: number[][] = parseTable('a,b\n1,2\n').rows
checkNear(rows[0], [1, 2], 'parseTable')

// Fronts. The Pareto set is the segment between the centres.
const two: Problem = { objectives: [logCosh([0, 0]), logCosh([2, 0])], lower: [-3, -3], upper: [3, 3] }
const kinds = new Set<'evaluate' | 'solve'>()
const here: Front = await front(two, { points: 7, seed: 2 })
const there: Front = await front(two, { points: 7, seed: 2, executor: overJson(two, native(), kinds) })
check(kinds.has('solve') && JSON.stringify(here.points) === JSON.stringify(there.points), 'an own executor')
check(here.status === 'converged' && here.points.length === 7, 'a front')
checkNear(bestPoint(here, { weights: [1, 0] })?.x as number[], [0, 0], 'the best point')
check(kneePoint(here) === here.points[here.knee ?? -1], 'the knee')
check(nondominated(objectiveVectors(here)).length === 7 && hypervolume([[1, 1]], [2, 3]) === 2, 'indicators')

const executor = await workerPool({ file: 'module.mjs', workers: 1, backend: 'native' })
check((await front(await loadProblem('module.mjs'), { points: 4, executor })).points.length === 4, 'a pool')
await executor.close()

const { problem, starts } = paperInstance({ type: 2, seed: 1 })
check((await solve(problem, { start: starts(1)[0], plain: true })).status === 'converged', 'the paper')

// Bad input and a failing function throw, and a numerical outcome is a status.
const thrown = (run: Promise<unknown>): Promise<unknown> => run.catch((error: unknown) => error)
check((await thrown(solve(disc, { tolerance: -1 }))) instanceof InputError, 'InputError')
const fails = (): number => {
  throw new Error('no mesh')
}
check((await thrown(solve({ objectives: [fails], size: 1 }))) instanceof EvaluationError, 'EvaluationError')
check((await solve({ ...disc, lower: 2, start: [3, 3] })).status === 'infeasible', 'infeasible')
check((await solve(disc, { signal: { aborted: true } })).status === 'aborted', 'aborted')
