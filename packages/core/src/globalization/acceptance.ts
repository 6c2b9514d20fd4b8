import type { StepReview } from '../api/surrogate.js'
import { difference } from '../linalg/coefficients.js'
import { pool } from '../linalg/vector-pool.js'
import { isFinitePoint, type LocalModels, type Point } from '../models/local-models.js'
import { beyondRoundOff, Step } from '../models/model.js'
import { violation } from '../subproblem/scalarization.js'
import { changeOfTerms, multipliersOf, secondOrderSubproblem, type TrialStep } from '../subproblem/trial-step.js'
import { restore } from './restoration.js'
import type { Tools } from './tools.js'

/** Why the true functions refuse a step. */
export type Rejection =
  /** Some function rose above its model. Its surrogate has been told, unless it cannot learn. */
  | { readonly kind: 'too-optimistic'; readonly culprit: number; readonly canLearn: boolean }
  /** The step gained too little, or could not be brought back to the constraints. */
  | { readonly kind: 'too-long' }
  | { readonly kind: 'non-finite' }
  /** The point is feasible and an objective is −∞. */
  | { readonly kind: 'minus-infinity' }

export type Verdict = Rejection | { readonly kind: 'accepted'; readonly point: Point }

const PARAMETERS = {
  /** The share of the predicted decrease that a step must achieve. */
  sufficient: 0.05,
  /** From a violation of this many typical changes there is no way back, and models built there would mislead. */
  hopeless: 100,
  /** Below this one, the way back is too short to matter to the objectives. */
  slight: 1e-10,
  /** A step must gain this many times what its violation buys. */
  penalty: 4,
  /** A surrogate that cannot learn ends the run when blamed, so it is let off this share of its size, for hidden cancellation. */
  benefitOfDoubt: 1e-7,
}

/** Evaluates a trial step, judges it, and tells the surrogates. */
export async function testStep(tools: Tools, trial: TrialStep): Promise<Verdict> {
  const point = await tools.evaluator.evaluate(trial.x)
  const broken = brokenBy(trial, point)
  const rejection = !isFinitePoint(point)
    ? notFinite(tools, trial, point, broken)
    : broken.length > 0 && tooOptimistic(tools, trial, point, broken)
  if (rejection) {
    review(tools, trial.local, point, rejection.kind === 'too-optimistic' ? rejection.kind : 'non-finite')
    return rejection
  }
  review(tools, trial.local, point, 'accepted')
  const isInSet = broken.length === 0 && trial.scalarization.equalities.length === 0
  const corrected = isInSet ? point : await correct(tools, trial, point)
  const isBetter =
    corrected &&
    (isInSet || trial.terms.every((_, i) => meetsTerm(trial, corrected, i))) &&
    !livesOnTolerance(trial, corrected)
  return isBetter ? { kind: 'accepted', point: corrected } : { kind: 'too-long' }
}

function notFinite(
  { definition }: Tools,
  { scalarization }: TrialStep,
  { values }: Point,
  broken: number[],
): Rejection {
  const isBottomless = values.every(
    (value, k) => Number.isFinite(value) || (value < 0 && k < definition.objectiveCount),
  )
  return {
    kind: isBottomless && broken.length === 0 && scalarization.floor === undefined ? 'minus-infinity' : 'non-finite',
  }
}

/** A rejection, if one of the `broken` functions has risen above a model that was meant to bound it. */
function tooOptimistic(tools: Tools, trial: TrialStep, point: Point, broken: number[]): Rejection | undefined {
  const isTerm = (index: number): boolean => trial.terms.some((term) => term.index === index)
  const excess = excesses(trial.local, point)
  const culprits = broken.filter((k) => (!trial.isLinearized || isTerm(k)) && excess(k) > allowance(tools, point, k))
  if (culprits.length === 0) return undefined
  const stubborn = culprits.find((k) => !tools.evaluator.approximations[k].review)
  return { kind: 'too-optimistic', culprit: stubborn ?? culprits[0], canLearn: stubborn === undefined }
}

/**
 * Brings a point back to the constraints that its step followed along their tangents. The second-order correction keeps
 * the active set and the balance between the terms, and Newton's method then removes the little that is left.
 */
async function correct(tools: Tools, trial: TrialStep, reached: Point): Promise<Point | undefined> {
  const { scalarization, local, isLinearized, coordinates, solution } = trial
  const violationAt = (point: Point): number => violation(scalarization, point, local.sizes).largest
  if (violationAt(reached) > PARAMETERS.hopeless) return undefined
  let point = reached
  if ((isLinearized || tools.definition.hasNonlinearEqualities) && violationAt(reached) > PARAMETERS.slight) {
    const second = await tools.solver.solve(secondOrderSubproblem(trial, reached), solution.multipliers)
    const closer = second && (await tools.evaluator.evaluate(coordinates.pointAt(second.step)))
    if (closer && isFinitePoint(closer) && violationAt(closer) < violationAt(reached)) point = closer
  }
  return restore(tools, scalarization, point, local, { isLinearized, current: trial.current })
}

/** Whether a step owes its gain to the constraints' tolerance, by the multipliers. */
function livesOnTolerance(trial: TrialStep, point: Point): boolean {
  const { scalarization, current, local, unit, coordinates } = trial
  if (violation(scalarization, point, local.sizes).largest < PARAMETERS.slight * 1e-4) return false
  const multipliers = multipliersOf(trial)
  const cost = (index: number, excess: (value: number) => number): number =>
    Math.abs(multipliers[index]) *
    (Math.max(excess(point.values[index]) - 4 * local.noise[index], 0) - Math.max(excess(current.values[index]), 0))
  let bought = 0
  for (const { index, level } of scalarization.inequalities) bought += cost(index, (value) => value - level)
  for (const index of scalarization.equalities) bought += cost(index, Math.abs)
  return PARAMETERS.penalty * bought * unit * coordinates.stepScale > -changeOfTerms(trial, point)
}

/** The functions whose term or inequality the point misses. */
function brokenBy(trial: TrialStep, point: Point): number[] {
  const { terms, local, scalarization } = trial
  const { noise, tolerances } = local
  const { inequalities } = scalarization
  const broken: number[] = []
  for (let i = 0; i < terms.length; i++) if (!meetsTerm(trial, point, i)) broken.push(terms[i].index)
  for (let k = 0; k < inequalities.length; k++) {
    const { index, level } = inequalities[k]
    if (point.values[index] <= level) continue
    const most = Math.max(level + Math.min(noise[index], 0.1 * tolerances[index]), trial.current.values[index])
    if (!(point.values[index] <= most)) broken.push(index)
  }
  return broken
}

/** A term must fall by a share of the prediction, round-off aside, and may never rise. */
function meetsTerm({ terms, decrease, local }: TrialStep, { values }: Point, i: number): boolean {
  const { index, sign, level, weight } = terms[i]
  return sign * values[index] - level <= Math.min(0, PARAMETERS.sufficient * decrease * weight + 4 * local.noise[index])
}

/** How far a function may lie above its model without being blamed. */
function allowance({ definition, evaluator, scaling }: Tools, { x, values }: Point, k: number): number {
  const { kind, surrogate } = definition.functions[k]
  if (kind === 'equality') return Infinity
  if (evaluator.approximations[k].review) return 0
  const size = scaling.first.sizes[k] + Math.abs(values[k]) + (scaling.curvatures.secantAt(x)?.[k] ?? 0)
  return surrogate.exact ? Infinity : PARAMETERS.benefitOfDoubt * size
}

/** By function: how far its value at a point lies above its model's, or 0 when round-off could explain that. */
function excesses(
  { point: origin, models, noise, slopes, scale }: LocalModels,
  { x, values }: Point,
  d = pool.difference(x, origin.x),
): (k: number) => number {
  const step = new Step(d, scale)
  const length = step.scaledLength
  return (k) =>
    beyondRoundOff(
      values[k] - step.modelValue(models[k]),
      noise[k] + Number.EPSILON * (Math.abs(values[k]) + slopes[k] * length),
    )
}

/** Reviews a step for the surrogates that it concerns: all if accepted, else those that are to blame. */
export function review(
  { definition, evaluator, scaling }: Tools,
  local: LocalModels,
  point: Point,
  verdict: StepReview['verdict'],
): void {
  const { approximations } = evaluator
  if (!approximations.some(({ review }) => review)) return
  const step = difference(point.x, local.point.x)
  const excessOf = excesses(local, point, step)
  for (let k = 0; k < approximations.length; k++) {
    const isEquality = definition.functions[k].kind === 'equality'
    if (!approximations[k].review || (isEquality && approximations[k].derivatives)) continue
    const value = point.values[k]
    const excess = excessOf(k)
    const isToBlame = verdict === 'non-finite' ? !Number.isFinite(value) : excess > 0 && !isEquality
    if (verdict !== 'accepted' && !isToBlame) continue
    approximations[k].review?.({ verdict, point: point.x, step, value, excess })
    if (!isEquality) scaling.discardModels()
  }
}
