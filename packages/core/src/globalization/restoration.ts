import type { SubproblemMultipliers } from '../api/backend.js'
import { isFinitePoint, type LocalModels, magnitudeOf, type Point } from '../models/local-models.js'
import type { StepCoordinates } from '../subproblem/coordinates.js'
import { type FeasibleSet, isFeasible, violation } from '../subproblem/scalarization.js'
import { shortestStep } from '../subproblem/shortest-step.js'
import type { Tools } from './tools.js'

const PARAMETERS = {
  mostSteps: 12,
  /** Newton's method does far better than this ratio of violations once it is in reach. */
  leastProgress: 0.7,
  /** Old slopes serve for as long as each step leaves less than this share. */
  chordProgress: 0.3,
  /** Within this violation, in typical changes, a Newton step can fail only because the constraints depend on each other. */
  near: 1e-2,
  /** The least share of a function's size that counts as its size. */
  loosest: 1e-6,
  /** How much of the way to the bounds a step may go, if it must not reach them. */
  fractions: [0.9, 0.999, 0.999999],
}

export interface NewtonStep {
  readonly step: Float64Array
  readonly coordinates: StepCoordinates
}

/** Newton steps toward one feasible set. */
export class Projection {
  private readonly first: number
  private warmStart?: SubproblemMultipliers

  constructor(
    private readonly tools: Tools,
    readonly set: FeasibleSet,
    private isLinearized = false,
  ) {
    this.first = set.inequalities.reduce((least, { index }) => Math.min(least, index), set.equalities[0] ?? Infinity)
  }

  async modelsAt(point: Point): Promise<LocalModels | undefined> {
    const local = await this.tools.scaling.modelsAt(point, 1, Math.min(this.first, point.values.length))
    return typeof local === 'number' ? undefined : local
  }

  /** Far from the constraints their upper models may have no point in common. From then on the tangents show the way. */
  private async step(local: LocalModels, damping = 0, fraction = 1): Promise<NewtonStep | undefined> {
    const { definition, solver } = this.tools
    const isLinearized = this.isLinearized || damping > 0 || this.set.inequalities.length === 0
    const { subproblem, coordinates } = shortestStep(definition, this.set, local, {
      scaler: this.tools.scalers.restoration,
      isLinearized,
      damping,
      fraction,
    })
    const solution = await solver.solve(subproblem, this.warmStart)
    this.warmStart = solution?.multipliers
    if (solution || isLinearized) return solution && { step: solution.step, coordinates }
    this.isLinearized = true
    return this.step(local, damping, fraction)
  }

  /** The step with its point. If that is on a bound where a value is infinite, as log x is at 0, it keeps inside the box. */
  async advance(local: LocalModels, damping = 0): Promise<(NewtonStep & { point: Point }) | undefined> {
    const evaluated = async (fraction: number): Promise<(NewtonStep & { point: Point }) | undefined> => {
      const newton = await this.step(local, damping, fraction)
      return (
        newton && { ...newton, point: await this.tools.evaluator.evaluate(newton.coordinates.pointAt(newton.step)) }
      )
    }
    const whole = await evaluated(1)
    if (!whole || isFinitePoint(whole.point) || !whole.coordinates.landsOnBound(whole.point.x)) return whole
    for (const fraction of PARAMETERS.fractions) {
      const inside = await evaluated(fraction)
      if (inside) return inside
    }
    return whole
  }

  /** Tangents are followed down to round-off, so that objectives can be compared from step to step, or as far as they hold at `current`. */
  isExact(point: Point, local: LocalModels, current?: Point): boolean {
    const { values } = point
    const { sizes, tolerances } = local
    // The round-off at another point excuses nothing at this one.
    const noise = (index: number): number =>
      Math.min(local.noise[index], local.point === point ? Infinity : tolerances[index] / 4)
    const { functions } = this.tools.definition
    // A size may come of a box that is far too wide, so it counts only as far as the function's terms bear it out.
    const size = (index: number): number =>
      Math.min(sizes[index], magnitudeOf(local, index) + PARAMETERS.loosest * sizes[index])
    const most = (index: number, isTangent: boolean): number =>
      Math.min(
        0.1 * tolerances[index],
        (isTangent && !functions[index].isLinear ? 1e-15 * sizes[index] : 1e-10 * size(index)) + 4 * noise(index),
      )
    return (
      this.set.inequalities.every(
        ({ index, level }) =>
          values[index] <= Math.max(level + most(index, this.isLinearized), current?.values[index] ?? level),
      ) &&
      this.set.equalities.every(
        (index) =>
          Math.abs(values[index]) <=
          Math.max(most(index, true), 4 * noise(index), Math.abs(current?.values[index] ?? 0)),
      )
    )
  }
}

/** The nearby point of a set, by Newton's method. Returns nothing when that fails. `near` has the sizes to begin with. */
export async function restore(
  tools: Tools,
  set: FeasibleSet,
  start: Point,
  near: LocalModels,
  { isLinearized = false, current }: { isLinearized?: boolean; current?: Point } = {},
): Promise<Point | undefined> {
  const projection = new Projection(tools, set, isLinearized)
  let point = tools.definition.hasDifferencedConstraints
    ? await chordSteps(projection, set, start, near, current)
    : start
  let local = near
  const advance = async (damping: number): Promise<Point | undefined> => {
    const next = (await projection.advance(local, damping))?.point
    const most = PARAMETERS.leastProgress * violation(set, point, local.sizes).largest
    return next && isFinitePoint(next) && violation(set, next, local.sizes).largest <= most ? next : undefined
  }
  for (let steps = 0; steps < PARAMETERS.mostSteps && !projection.isExact(point, local, current); steps++) {
    const here = await projection.modelsAt(point)
    if (!here) break
    local = here
    if (projection.isExact(point, local, current)) break
    const { largest } = violation(set, point, local.sizes)
    const mayBeSingular = largest < PARAMETERS.near && set.equalities.length > 1 && !isFeasible(set, point, local)
    const next = (await advance(0)) ?? (mayBeSingular ? await advance(Math.max(largest ** 2, 1e-12)) : undefined)
    if (!next) break
    point = tools.definition.hasDifferencedConstraints ? await chordSteps(projection, set, next, local, current) : next
  }
  return isFeasible(set, point, local) ? point : undefined
}

/** The chord method: steps on the slopes of another point, which cost one evaluation each where new slopes would cost many. */
async function chordSteps(
  projection: Projection,
  set: FeasibleSet,
  start: Point,
  local: LocalModels,
  current?: Point,
): Promise<Point> {
  let point = start
  while (!projection.isExact(point, local, current)) {
    const { values } = point
    const models = local.models.map((model, k) => ({
      ...model,
      constant: model.constant + values[k] - local.point.values[k],
    }))
    const next = (await projection.advance({ ...local, point, models }))?.point
    const most = PARAMETERS.chordProgress * violation(set, point, local.sizes).largest
    if (!next || !isFinitePoint(next) || !(violation(set, next, local.sizes).largest < most)) break
    point = next
  }
  return point
}
