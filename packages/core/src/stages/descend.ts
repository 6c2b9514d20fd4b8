import type { Point } from '../run/evaluator.js'
import { type Expansion, expand } from '../run/expansion.js'
import type { Run } from '../run/run.js'
import type { Aim } from '../step/aim.js'
import type { Proposal } from '../step/proposal.js'
import { type Move, Stepper } from '../step/stepper.js'
import { type Outcome, Progress, type Reason } from './progress.js'
import type { StoppingRule } from './stopping.js'

/** The parts that make the loop one method or another. */
export interface Method {
  readonly stoppingRule: StoppingRule
  /** A better step than the plain one, when there is one to be had. */
  shortcut?(stepper: Stepper, current: Point, last: Move | undefined): Promise<Move | undefined>
  /** A step that makes use of a refused one. */
  salvage?(stepper: Stepper, refused: Proposal): Promise<Move | undefined>
  /** Corrects the variables' scales when the run crawls or seems to be at its end. */
  rescale?(stepper: Stepper, expansion: Expansion, isStuck: boolean): Promise<Move | 'rescaled' | undefined>
  /** Ways to go on from a stationary point that is not yet the best to be had, in the order to try them. */
  readonly onward?: readonly ((
    stepper: Stepper,
    proposal: Proposal,
    last: Move | undefined,
  ) => Promise<Move | undefined>)[]
}

export interface Errand {
  readonly aim: Aim
  readonly method: Method
  readonly maxIterations: number
  /** Hears of each accepted step, and may end the loop by returning true. */
  onMove?(move: Move): Promise<boolean> | boolean
}

/** Algorithm 1, from a point that meets the aim's limits. Every point that it moves to meets them and is no worse. */
export async function descend(
  run: Run,
  start: Point,
  { aim, method, maxIterations, onMove }: Errand,
): Promise<Outcome> {
  const loop = { method, stepper: new Stepper(run, aim), progress: new Progress(run, aim, start, maxIterations) }
  const { progress } = loop
  for (;;) {
    const turn = await takeTurn(loop)
    if (turn === 'again') continue
    if (typeof turn === 'string') return progress.end(turn)
    progress.accept(turn)
    const reason = (await onMove?.(turn)) ? 'reached' : progress.divergence()
    if (reason) return progress.end(reason)
  }
}

interface Loop {
  readonly method: Method
  readonly stepper: Stepper
  readonly progress: Progress
}

/** A step to take, a reason to stop, or another try from the same point. */
type Turn = Move | Reason | 'again'

async function takeTurn(loop: Loop): Promise<Turn> {
  const { method, stepper, progress } = loop
  const limit = await progress.limitReached()
  const shortcut =
    !limit && progress.refusals === 0 && (await method.shortcut?.(stepper, progress.point, progress.last))
  if (shortcut) return shortcut

  // Step 1: minimise the largest upper model over X_k.
  const expansion = await expand(stepper.run, progress.point)
  if (!expansion) return 'singular'
  const proposal = await stepper.propose(expansion, progress.zoom)
  if (!proposal) return (await tryRescaling(loop, expansion)) ?? 'backend-failure'

  // Step 2: stop if that gains nothing, and otherwise move.
  const isStuck = progress.isStuck(proposal)
  const { certificate, threshold, isFinal } = progress.assess(
    await method.stoppingRule(stepper.run, proposal, progress.last, isStuck),
  )
  if (!isFinal && !isStuck)
    return limit ?? (progress.isCrawling() ? await tryRescaling(loop, expansion) : undefined) ?? attempt(loop, proposal)
  const isStationary = certificate.stationarity <= threshold
  if (limit) return isStationary ? 'converged' : limit
  if (isStuck && !isStationary && progress.lookCloser(proposal)) return 'again'
  return (
    (await tryRescaling(loop, expansion, !isStationary)) ??
    (await goOnward(loop, proposal)) ??
    (isStationary ? 'converged' : 'stalled')
  )
}

async function attempt({ method, stepper, progress }: Loop, proposal: Proposal): Promise<Turn> {
  const verdict = await stepper.attempt(proposal)
  if (verdict.kind === 'accepted')
    return { point: verdict.point, origin: progress.point.x, decrease: proposal.decrease }
  if (verdict.kind === 'bottomless') return 'bottomless'
  if (!progress.refuse(verdict)) return 'invalid-surrogate'
  return (progress.refusals === 1 && (await method.salvage?.(stepper, proposal))) || 'again'
}

async function tryRescaling(
  { method, stepper, progress }: Loop,
  expansion: Expansion,
  isStuck = true,
): Promise<Turn | undefined> {
  const outcome = progress.mayRescale ? await method.rescale?.(stepper, expansion, isStuck) : undefined
  if (outcome !== 'rescaled') return outcome
  progress.noteRescaling()
  stepper.resetRadius()
  return 'again'
}

async function goOnward({ method, stepper, progress }: Loop, proposal: Proposal): Promise<Turn | undefined> {
  for (const way of method.onward ?? []) {
    const move = await way(stepper, proposal, progress.last)
    if (move) return move
  }
  return undefined
}
