import type { StepReview } from '../api/surrogate.js'
import { difference } from '../linalg/coefficients.js'
import { modelValue, scaledLength } from '../models/model.js'
import { isFinitePoint, type Point } from '../run/evaluator.js'
import type { Expansion } from '../run/expansion.js'
import type { Run } from '../run/run.js'
import { type Limit, violation } from './aim.js'
import type { Proposal } from './proposal.js'
import { restore } from './restoration.js'

/** What the true functions say of a proposed step. */
export type Verdict =
  | { readonly kind: 'accepted'; readonly point: Point }
  /** Some function rose above its model. Its surrogate has been told, unless it cannot learn. */
  | { readonly kind: 'too-optimistic'; readonly culprit: number; readonly canLearn: boolean }
  /** A value was not finite, or the step could not be brought back to the constraints. */
  | { readonly kind: 'too-long' }
  /** It reached a bound on which a value is not finite. The next step will stop short of that. */
  | { readonly kind: 'walled' }
  /** The point is feasible and an objective is −∞. */
  | { readonly kind: 'bottomless' }

/** The share of the predicted decrease that a step must achieve. */
const SUFFICIENT_SHARE = 0.05
/** From a violation of this many typical changes there is no way back, and models built there would mislead. */
const HOPELESS = 100

/** Evaluates a proposal, judges it, and tells the surrogates. */
export async function tryStep(run: Run, proposal: Proposal): Promise<Verdict> {
  const trial = await run.evaluator.evaluate(proposal.x)
  const broken = brokenBy(run, proposal, trial)
  if (!isFinitePoint(trial)) {
    tellSurrogates(run, proposal.expansion, trial, 'non-finite')
    const isBottomless =
      broken.length === 0 &&
      trial.values.every((value, k) => Number.isFinite(value) || (value < 0 && k < run.definition.objectiveCount))
    if (isBottomless && proposal.aim.floor === undefined) return { kind: 'bottomless' }
    return { kind: (await run.walls.learn(run, proposal.expansion.point.x, trial.x)) ? 'walled' : 'too-long' }
  }
  const culprits = broken.filter((k) => isToBlame(run, proposal, trial, k))
  if (culprits.length > 0) {
    tellSurrogates(run, proposal.expansion, trial, 'too-optimistic')
    const stubborn = culprits.find((k) => !run.evaluator.approximations[k].review)
    return { kind: 'too-optimistic', culprit: stubborn ?? culprits[0], canLearn: stubborn === undefined }
  }
  tellSurrogates(run, proposal.expansion, trial, 'accepted')
  const point = await settle(run, proposal, trial)
  return point ? { kind: 'accepted', point } : { kind: 'too-long' }
}

/** Brings a trial back from the drift of curved equalities, or from a backend's error, if it then passes. */
export async function settle(run: Run, proposal: Proposal, trial: Point): Promise<Point | undefined> {
  const { aim, targets } = proposal
  if (violation(aim, trial, run.sizes.size) > HOPELESS) return undefined
  const restored = await restore(run, aim, trial)
  if (!restored || targets.every((_, i) => meetsTarget(proposal, restored, i))) return restored
  if (restored === trial || targets.length === 1 || targets.some(({ sign }) => sign < 0)) return undefined
  // The way back favoured some targets over others, so ask it to spare them all.
  const ceilings: Limit[] = targets.map(({ index, level, weight }) => ({
    index,
    level: level + 4 * SUFFICIENT_SHARE * proposal.decrease * weight,
  }))
  const spared = await restore(run, { ...aim, limits: [...ceilings, ...aim.limits] }, restored)
  return spared && targets.every((_, i) => meetsTarget(proposal, spared, i)) ? spared : undefined
}

/** The functions whose target or limit the trial misses. */
function brokenBy(run: Run, proposal: Proposal, trial: Point): number[] {
  const broken: number[] = []
  for (const [i, { index }] of proposal.targets.entries()) if (!meetsTarget(proposal, trial, i)) broken.push(index)
  for (const { index, level } of proposal.aim.limits) {
    const most = Math.max(
      level + Math.min(proposal.expansion.noise[index], 0.1 * run.sizes.tolerance[index]),
      proposal.current.values[index],
    )
    if (!(trial.values[index] <= most)) broken.push(index)
  }
  return broken
}

/** A target must fall by a share of the prediction, round-off aside, and may never rise. */
function meetsTarget({ targets, decrease, expansion }: Proposal, { values }: Point, i: number): boolean {
  const { index, sign, level, weight } = targets[i]
  return sign * values[index] - level <= Math.min(0, SUFFICIENT_SHARE * decrease * weight + 4 * expansion.noise[index])
}

/** A surrogate that cannot learn ends the run when blamed, so it is let off what hidden cancellation could explain. */
function isToBlame(run: Run, { expansion }: Proposal, { x, values }: Point, k: number): boolean {
  if (run.definition.functions[k].kind === 'equality') return false
  const step = difference(x, expansion.point.x)
  const excess = excessOf(run, expansion, k, values[k], step, scaledLength(step, run.scales.scale))
  const size = run.sizes.first[k] + Math.abs(values[k]) + (run.sizes.bend?.values[k] ?? 0)
  return (
    excess >
    (run.evaluator.approximations[k].review ? 0 : run.definition.functions[k].surrogate.exact ? Infinity : 1e-7 * size)
  )
}

/** How far a value lies above its model's, or 0 when round-off could explain the difference. */
function excessOf(
  { scales }: Run,
  { models, noise, slopes }: Expansion,
  k: number,
  value: number,
  step: Float64Array,
  length: number,
): number {
  const excess = value - modelValue(models[k], step, scales.scale)
  return Math.abs(excess) <= 16 * (noise[k] + Number.EPSILON * (Math.abs(value) + slopes[k] * length)) ? 0 : excess
}

/** Reviews a step for the surrogates that it concerns: all if accepted, else those that are to blame. */
export function tellSurrogates(run: Run, expansion: Expansion, trial: Point, verdict: StepReview['verdict']): void {
  const step = difference(trial.x, expansion.point.x)
  const length = scaledLength(step, run.scales.scale)
  const { approximations } = run.evaluator
  for (let k = 0; k < approximations.length; k++) {
    if (!approximations[k].review) continue
    const value = trial.values[k]
    const excess = excessOf(run, expansion, k, value, step, length)
    const isToBlame =
      verdict === 'non-finite' ? !Number.isFinite(value) : excess > 0 && run.definition.functions[k].kind !== 'equality'
    if (verdict === 'accepted' || isToBlame)
      approximations[k].review?.({ verdict, point: trial.x, step, value, excess })
  }
}
