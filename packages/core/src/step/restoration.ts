import type { SubproblemMultipliers } from '../api/backend.js'
import { isFinitePoint, type Point } from '../run/evaluator.js'
import { type Expansion, expand, withoutCurvature } from '../run/expansion.js'
import type { Run } from '../run/run.js'
import { type Aim, isFeasible, violation } from './aim.js'
import { Frame } from './frame.js'
import { constraintRequests, flatModel } from './proposal.js'
import { liftModels, type RowRequest } from './rows.js'
import { Scaler } from './scaler.js'

const MOST_STEPS = 12
/** Newton's method does far better than this ratio of violations once it is in reach. */
const LEAST_PROGRESS = 0.7

/**
 * The nearby point that meets an aim's limits and equalities, by Newton's method: each step is the shortest that meets
 * their models. Equalities are followed down to round-off. Returns nothing when that fails.
 */
export async function restore(run: Run, aim: Aim, start: Point): Promise<Point | undefined> {
  const first = aim.limits.reduce((least, { index }) => Math.min(least, index), aim.equalities[0] ?? Infinity)
  const scaler = new Scaler()
  let point = start
  let noise: Float64Array = new Float64Array(start.values.length)
  let units: Float64Array | undefined
  let warmStart: SubproblemMultipliers | undefined
  for (let steps = 0; steps < MOST_STEPS && !isExact(run, aim, point, noise); steps++) {
    const expansion = await expand(run, point, first)
    if (!expansion) break
    noise = expansion.noise
    units ??= run.sizes.size.slice()
    if (isExact(run, aim, point, noise)) break
    const shortest = await shortestStep(run, aim, expansion, scaler, warmStart)
    if (!shortest) break
    warmStart = shortest.multipliers
    const next = await run.evaluator.evaluate(shortest.x)
    if (!isFinitePoint(next) && (await run.walls.learn(run, point.x, next.x))) continue
    if (!isFinitePoint(next) || violation(aim, next, units) > LEAST_PROGRESS * violation(aim, point, units)) break
    point = next
  }
  return isFeasible(run, aim, point, noise) ? point : undefined
}

function isExact(run: Run, aim: Aim, { values }: Point, noise: Float64Array): boolean {
  const { functions } = run.definition
  const { tolerance } = run.sizes
  return (
    aim.limits.every(({ index, level }) => values[index] - level <= 0.1 * tolerance[index]) &&
    aim.equalities.every(
      (index) =>
        Math.abs(values[index]) <= Math.max(2 * noise[index], functions[index].isLinear ? 0.1 * tolerance[index] : 0),
    )
  )
}

async function shortestStep(
  run: Run,
  aim: Aim,
  expansion: Expansion,
  scaler: Scaler,
  warmStart?: SubproblemMultipliers,
): Promise<{ x: Float64Array; multipliers: SubproblemMultipliers } | undefined> {
  // In units of the violation, the backend's tolerance is relative to it.
  const zoom = Math.max(violation(aim, expansion.point, run.sizes.size), 1e-9)
  const frame = new Frame(run, expansion.point.x, zoom)
  const distance: RowRequest = { role: 'objectives', index: -1, model: flatModel(1), value: 0, divisor: zoom ** 2 }
  // Far from the constraints, their upper models may have no point in common, and margins can empty a set with no
  // interior. The tangent planes alone then still show the way.
  const planes = {
    ...expansion,
    noise: new Float64Array(expansion.noise.length),
    models: expansion.models.map(withoutCurvature),
  }
  for (const attempt of aim.limits.length > 0 ? [expansion, planes] : [expansion]) {
    const requests = constraintRequests(run, aim, attempt, zoom, false)
    const rows = liftModels([distance, ...requests], scaler, frame.scale, zoom)
    const solution = await run.solver.solve(frame.boxed(rows, Infinity), warmStart)
    if (solution) return { x: frame.pointAt(solution.step), multipliers: solution.multipliers }
  }
  return undefined
}
