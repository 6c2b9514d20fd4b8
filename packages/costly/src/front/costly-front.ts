import type { ObjectivesOf, PointOf, Problem } from '@majorant/core'
import { type FrontOptions, front } from '@majorant/front'
import { sharpenAtKinks } from '../point/kinks.js'
import { refine } from '../point/refine.js'
import { withoutCalls } from '../problem/black-boxes.js'
import { noteSmoothing } from '../reporting.js'
import { callFirstSample } from '../sampling.js'
import { dryRun, readSettings } from '../settings.js'
import { type Design, Study } from '../study.js'
import type { Caller, CostlyOptions } from '../types.js'
import { least } from '../vectors.js'
import { type Certification, certifyFront } from './certification.js'
import { callBatches, hasSettled } from './model-phase.js'
import { FrontProposer } from './proposer.js'
import { bestMembers, type CostlyFront, presentFront, presentPoints } from './result.js'
import { frontOf, isOnePoint, typicalSpreads } from './true-front.js'

export interface CostlyFrontOptions<X, O> extends Omit<FrontOptions<X, O>, 'executor'>, CostlyOptions {
  /** Makes the calls elsewhere. */
  readonly executor?: Caller
}

const SPENDING = {
  /** The models get at least this many calls, so many for each variable, and so many for each point that they find. */
  least: 100,
  perVariable: 20,
  perPoint: 3,
  /** Certifying starts only with calls for this many gradients a point. */
  gradientsPerPoint: 4,
  /** The models stop after this many calls a point if the front has settled, and after `most` if it has not. */
  settled: 10,
  most: 50,
}

/**
 * A front in few calls of functions without derivatives. Every point was evaluated and is feasible. With calls to spare,
 * the local method goes on to certify them.
 */
export async function costlyFront<P extends Problem>(
  problem: P,
  options: CostlyFrontOptions<PointOf<P>, ObjectivesOf<P>>,
): Promise<CostlyFront<PointOf<P>, ObjectivesOf<P>>> {
  const { settings, others } = readSettings(options as CostlyFrontOptions<unknown, unknown>)
  // The local method checks its own options, in a run that ends at once.
  await front(withoutCalls(problem), dryRun(others) as FrontOptions)
  const run = (study: Study): Promise<CostlyFront> => search(study, others as FrontOptions)
  return (await Study.run(problem, settings, options.start, run)) as CostlyFront<PointOf<P>, ObjectivesOf<P>>
}

async function search(study: Study, options: FrontOptions): Promise<CostlyFront> {
  const { points: count = 100, tolerance, from = [], onProgress } = options
  const { view, space, dispatcher, settings } = study
  const verdict = await callFirstSample(study, [...from.map(({ x }) => view.flatten(x)), view.start])
  if (verdict) {
    const { status, message, conflict } = verdict
    return {
      ...(await presentFront(study, count)),
      status: status === 'converged' ? 'stalled' : status,
      message,
      conflict,
    }
  }

  async function report(known: number, isLast = false): Promise<void> {
    const designs = study.designsAmong(known)
    dispatcher.found = Math.min(count, frontOf(designs).length)
    if (!onProgress) return
    const points = await presentPoints(study, bestMembers(study, count, [], designs))
    const spent = Math.max(known / settings.maxEvaluations || 0, dispatcher.seconds / settings.maxSeconds || 0)
    const { seconds } = dispatcher
    const fraction = isLast ? 1 : Math.min(0.99, spent)
    await onProgress({ fraction, found: points.length, solves: 0, evaluations: known, seconds, points: () => points })
  }
  const fewest = Math.max(SPENDING.least, SPENDING.perVariable * space.size)
  const canCertify = (known: number): boolean =>
    known >= Math.max(fewest, SPENDING.perPoint * dispatcher.found) &&
    dispatcher.left >=
      SPENDING.gradientsPerPoint * (isOnePoint(study.designsAmong(known)) ? 10 : count) * (space.size + 1)
  const isExhausted = (known: number): boolean =>
    known >= fewest + SPENDING.most * Math.max(count, 20) ||
    (known >= fewest + SPENDING.settled * Math.max(dispatcher.found, 20) &&
      dispatcher.left > known &&
      hasSettled(study, known, fewest))

  const proposer = new FrontProposer(study)
  const callUntil = (isDone: (known: number) => boolean): Promise<void> =>
    callBatches(study, proposer, async (known) => {
      await report(known)
      return isDone(known) || isExhausted(known)
    })
  await callUntil(canCertify)
  const certification = await polish(study, count, tolerance)
  const isDecided = ['converged', 'infeasible', 'unbounded'].includes(certification?.front.status ?? '')
  if (!isDecided) await callUntil(() => false)
  await study.settle()
  noteSmoothing(study, proposer.fitter.smoothed)
  await report(study.outcomes.length, true)
  return presentFront(study, count, certification)
}

/** Tries the local method on one point. If the functions are smooth there it certifies all; at kinks it improves them. */
async function polish(study: Study, count: number, tolerance?: number): Promise<Certification | undefined> {
  if (study.isOver) return undefined
  const found = bestMembers(study, count)
  const members = found.length > 0 ? found : [least(study.designs, ({ maxViolation }) => maxViolation) as Design]
  const { verdict } = await refine(study, kneeOf(study, members), { tolerance, lookAround: false })
  if (verdict?.status === 'infeasible' && frontOf(study.designs).length === 0)
    return { front: { ...verdict, solves: 1, failedSolves: 1 }, members: [] }
  const { findings } = study
  if (findings.has('kinks') && frontOf(study.designs).length > 0) await sharpenFront(study, count)
  const isRough =
    findings.has('kinks') || findings.has('noise') || (findings.has('rounding') && verdict?.status !== 'converged')
  return isRough || study.isOver
    ? undefined
    : certifyFront(study, found.length > 0 ? bestMembers(study, count) : members, { points: count, tolerance })
}

function kneeOf(study: Study, members: readonly Design[]): Design {
  const spreads = typicalSpreads(study.designs)
  return least(members, ({ objectives }) => objectives.reduce((sum, value, i) => sum + value / spreads[i], 0)) as Design
}

/** Follows kinks from each point. Where the objectives can all be at their best together, aiming for that leaves one. */
async function sharpenFront(study: Study, count: number): Promise<void> {
  const members = (): Design[] => bestMembers(study, count)
  if (isOnePoint(study.designs)) {
    const [knee, spreads] = [kneeOf(study, members()), typicalSpreads(study.designs)]
    const signed = (objectives: number[]): number[] => objectives.map((value, i) => value * study.view.signs[i])
    const ideal: number[] = []
    for (const end of spreads.keys()) {
      const weights = spreads.map((spread, i) => (i === end ? spread : Infinity))
      ideal.push((await sharpenAtKinks(study, knee, { goals: signed(knee.objectives), weights })).objectives[end])
    }
    await sharpenAtKinks(study, knee, { goals: signed(ideal), weights: spreads })
  }
  for (const member of members())
    if (!study.isOver && members().includes(member)) await sharpenAtKinks(study, member, {})
}
