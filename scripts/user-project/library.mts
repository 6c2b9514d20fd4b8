import { front, loadProblem, type Status, solve } from 'majorant'

const result = await solve({ objectives: { cost: (x) => (x[0] - 3) ** 2 }, lower: [0], upper: [2] })
const status: Status = result.status
const cost: number = result.objectives.cost
// @ts-expect-error: the types know the objectives' names.
result.objectives.weight
if (status !== 'converged' || Math.abs(cost - 1) > 1e-6) throw new Error(result.message)

const { points, message } = await front(await loadProblem('disc.yaml'), { points: 5 })
if (points.length !== 5) throw new Error(message)

const variables = [{ name: 'a' }, { name: 'v', size: 2 }, { name: 'ship', over: [['north', 'south'], 2] }] as const
const { x } = await solve({ variables, objectives: [(all) => all.reduce((sum, entry) => sum + (entry - 1) ** 2, 0)] })
const entries: number[] = [x.a, ...x.v, ...x.ship.north, ...x.ship.south]
// @ts-expect-error: the types know the labels.
x.ship.east
if (entries.length !== 7 || entries.some((entry) => Math.abs(entry - 1) > 1e-5)) throw new Error(`${entries}`)
await solve({ variables, objectives: [() => 0] }, { start: x })
