import type { SubproblemSolution } from '../api/backend.js'
import type { Model } from '../api/surrogate.js'
import { difference } from '../linalg/coefficients.js'
import { scaleCurvature, sumCurvatures } from '../linalg/curvature-sums.js'
import { curvatureAlong } from '../linalg/quadratic.js'
import { mirror, modelValue, tangent } from '../models/model.js'
import type { Point } from '../run/evaluator.js'
import type { Expansion } from '../run/expansion.js'
import type { Run } from '../run/run.js'
import type { Aim, Target } from './aim.js'
import { Frame } from './frame.js'
import { independentEqualities } from './independence.js'
import { heightOf, liftModels, type RowRequest, type TracedSubproblem } from './rows.js'
import type { Scaler } from './scaler.js'

type Bending = Pick<Model, 'curvature' | 'concavity'>

/** A target at one step. Its level is the value at which it would equal the largest target at the present point. */
export interface StepTarget extends Target {
  readonly model: Model
  readonly weight: number
  readonly level: number
}

/** The subproblem (AP_y), ready for a backend. */
export interface Question {
  readonly aim: Aim
  /** The present point y, which the step must improve on. */
  readonly current: Point
  /** The models. They are usually at y, but upper models from anywhere keep a step feasible. */
  readonly expansion: Expansion
  readonly frame: Frame
  readonly targets: readonly StepTarget[]
  /** What 1 in the subproblem's objective stands for. */
  readonly unit: number
  /** Curvature that nonlinear equalities add to every target. */
  readonly bending: Bending
  readonly subproblem: TracedSubproblem
}

/** A subproblem with its answer. It lasts until its scaler is used again. */
export interface Proposal extends Question {
  readonly solution: SubproblemSolution
  readonly x: Float64Array
  /** U_k(x): the largest target's change, by the models. Core works it out, whatever the backend found. */
  readonly decrease: number
}

export interface Framing {
  readonly scaler: Scaler
  readonly radius: number
  readonly zoom: number
  /** By function: the latest multipliers of the equalities, in their own units against the largest target. */
  readonly equalityMultipliers: Float64Array
}

/** Rows stay this many round-off errors inside their limits, so that the true values do too. */
export const MARGIN = 8

export function pose(run: Run, aim: Aim, current: Point, expansion: Expansion, framing: Framing): Question {
  const { zoom, scaler, radius } = framing
  const frame = new Frame(run, expansion.point.x, zoom)
  const { targets, merit } = levelTargets(run, aim, current, expansion)
  const unit = run.settings.plain ? 1 : unitOf(run, targets, current)
  const bending = bendingOf(run, aim, expansion, framing.equalityMultipliers)
  const requests: RowRequest[] = targets.map(({ index, model, level, weight }) => ({
    role: 'objectives',
    index,
    model: withBending(model, bending, weight, current.x.length),
    value: heightOf(model) - level,
    divisor: weight * unit * zoom,
  }))
  if (aim.floor !== undefined) {
    requests.push({ role: 'objectives', index: -1, model: flatModel(), value: aim.floor - merit, divisor: unit * zoom })
  }
  const constraints = constraintRequests(run, aim, expansion, zoom, expansion.point === current)
  const rows = liftModels(requests.concat(constraints, kinkGuards(constraints, expansion)), scaler, frame.scale, zoom)
  return {
    aim,
    current,
    expansion,
    frame,
    targets,
    unit,
    bending,
    subproblem: frame.boxed(rows, radius),
  }
}

export function answer(run: Run, question: Question, solution: SubproblemSolution): Proposal {
  const x = question.frame.pointAt(solution.step)
  // The step before rounding, since a decrease below the round-off of x still shows that the backend did its job.
  const { origin, scale } = question.frame
  const step = difference(x, origin)
  for (let j = 0; j < step.length; j++)
    if (Math.abs(step[j]) < 1e-6 * Math.abs(x[j])) step[j] = solution.step[j] * scale[j]
  let decrease = -Infinity
  for (const { model, level, weight } of question.targets) {
    const rise = modelValue(model, step, run.scales.scale, level)
    decrease = Math.max(decrease, rise / weight)
  }
  if (question.bending.curvature) decrease += curvatureAlong(question.bending.curvature, step) / 2
  const { aim, current, expansion, frame, targets, unit, bending, subproblem } = question
  return { aim, current, expansion, frame, targets, unit, bending, subproblem, solution, x, decrease }
}

/** The rows of an aim's limits and equalities. From a feasible point they never ask for more than it has. */
export function constraintRequests(
  run: Run,
  aim: Aim,
  expansion: Expansion,
  zoom: number,
  isFeasible: boolean,
): RowRequest[] {
  const { models, noise, point } = expansion
  const divisorOf = (index: number): number => (run.settings.plain ? 1 : run.sizes.size[index]) * zoom
  const requests: RowRequest[] = aim.limits.map(({ index, level }) => {
    const value = heightOf(models[index]) - level + MARGIN * noise[index]
    return {
      role: 'constraints',
      index,
      model: models[index],
      value: isFeasible ? Math.min(value, 0) : value,
      divisor: divisorOf(index),
    }
  })
  for (const index of independentEqualities(run, aim.equalities, expansion)) {
    const { constant, gradient } = tangent(models[index], run.scales.scale)
    const isSettled = isFeasible && Math.abs(point.values[index]) <= 0.1 * run.sizes.tolerance[index] + 2 * noise[index]
    requests.push({
      role: 'equalities',
      index,
      model: { constant, gradient },
      value: isSettled ? 0 : point.values[index],
      divisor: divisorOf(index),
    })
  }
  return requests
}

/** An equality's tangent holds only until another piece of a kink takes over, so these rows stop the step there. */
function kinkGuards(requests: readonly RowRequest[], { models }: Expansion): RowRequest[] {
  return requests
    .filter(({ role, index }) => role === 'equalities' && models[index].maxima)
    .map((request) => ({ ...request, role: 'constraints', model: planesOf(models[request.index]) }))
}

function planesOf({ constant, gradient, maxima }: Model): Model {
  return { constant, gradient, maxima: maxima?.map((pieces) => pieces.map(planesOf)) }
}

export function flatModel(damping = 0): Model {
  return { constant: 0, gradient: { indices: new Int32Array(), values: new Float64Array() }, damping }
}

/** The targets with their weights and levels, and the largest of them at the present point. */
function levelTargets(
  run: Run,
  aim: Aim,
  { values }: Point,
  { models }: Expansion,
): { targets: StepTarget[]; merit: number } {
  const weights = aim.targets.map(({ index, weight }) => weight ?? run.sizes.size[index])
  const heights = aim.targets.map(({ index, sign, reference }, i) =>
    reference === undefined ? 0 : (sign * values[index] - reference) / weights[i],
  )
  const merit = heights.reduce((a, b) => Math.max(a, b))
  const targets = aim.targets.map(({ index, sign }, i) => ({
    index,
    sign,
    model: sign > 0 ? models[index] : mirror(models[index], run.scales.scale),
    weight: weights[i],
    level: sign * values[index] + (merit - heights[i]) * weights[i],
  }))
  return { targets, merit }
}

/** A unit in which the rows of the leading targets have slopes near 1: the geometric mean of theirs. */
function unitOf({ sizes }: Run, targets: readonly StepTarget[], { values }: Point): number {
  const leading = targets.filter(({ index, sign, level }) => level - sign * values[index] <= 0.1 * sizes.size[index])
  return Math.exp(
    leading.reduce((sum, { index, weight }) => sum + Math.log(sizes.size[index] / weight), 0) / leading.length,
  )
}

/** The convex part of Σ multiplier · Hessian over the nonlinear equalities: what following them does to the targets. */
function bendingOf(run: Run, aim: Aim, { models }: Expansion, multipliers: Float64Array): Bending {
  const { size } = run.definition.layout
  let bending: Bending = {}
  for (const index of aim.equalities) {
    const { curvature, concavity } = models[index]
    const weight = Math.abs(multipliers[index])
    const [convex, concave] = multipliers[index] > 0 ? [curvature, concavity] : [concavity, curvature]
    bending = withBending(bending, { curvature: convex, concavity: concave }, weight, size)
  }
  return bending
}

function withBending<M extends Bending>(model: M, { curvature, concavity }: Bending, weight: number, size: number): M {
  if (weight === 0 || !(curvature || concavity)) return model
  return {
    ...model,
    curvature: sumCurvatures(model.curvature, curvature && scaleCurvature(curvature, weight), size),
    concavity: sumCurvatures(model.concavity, concavity && scaleCurvature(concavity, weight), size),
  }
}
