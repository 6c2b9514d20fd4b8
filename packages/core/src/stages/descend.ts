import type { Point } from '../run/evaluator.js'
import { expand } from '../run/expansion.js'
import type { Run } from '../run/run.js'
import type { Aim } from '../step/aim.js'
import type { Proposal } from '../step/proposal.js'
import { type Move, Stepper } from '../step/stepper.js'
import { type Outcome, Progress } from './progress.js'
import type { StoppingRule } from './stopping.js'

/** The parts that make the loop one method or another. */
export interface Method {
  readonly stoppingRule: StoppingRule
  /** A better step than the plain one, when there is one to be had. */
  shortcut?(stepper: Stepper, current: Point, last: Move | undefined): Promise<Move | undefined>
  /** A step that makes use of a refused one. */
  salvage?(stepper: Stepper, refused: Proposal): Promise<Move | undefined>
  /** Corrects the variables' scales at what looks like the end, and says whether it had to. */
  rescale?(run: Run, point: Point): Promise<boolean>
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
  const stepper = new Stepper(run, aim)
  const progress = new Progress(run, aim, start, maxIterations)
  for (;;) {
    const limit = await progress.limitReached()
    let move =
      limit || progress.refusals > 0 ? undefined : await method.shortcut?.(stepper, progress.point, progress.last)

    if (!move) {
      // Step 1: minimise the largest upper model over X_k.
      const expansion = await expand(run, progress.point)
      if (!expansion) return progress.end('singular')
      const proposal = await stepper.propose(expansion, progress.zoom)
      if (!proposal) return progress.end('backend-failure')

      // Step 2: stop if that gains nothing.
      const isStuck = progress.isStuck(proposal)
      const assessment = progress.assess(await method.stoppingRule(run, proposal, progress.last, isStuck))
      const isStationary = assessment.certificate.stationarity <= assessment.threshold
      if (isStuck && !isStationary && !limit && progress.lookCloser(proposal)) continue
      if (assessment.isFinal || isStuck) {
        if (!limit && progress.mayRescale() && (await method.rescale?.(run, progress.point))) continue
        for (const way of limit ? [] : (method.onward ?? [])) move ??= await way(stepper, proposal, progress.last)
        if (!move) return progress.end(isStationary ? 'converged' : (limit ?? 'stalled'))
      } else {
        if (limit) return progress.end(limit)
        const verdict = await stepper.attempt(proposal)
        if (verdict.kind === 'bottomless') return progress.end('unbounded')
        if (verdict.kind === 'accepted')
          move = { point: verdict.point, origin: progress.point.x, decrease: proposal.decrease }
        else if (!progress.refuse(verdict)) return progress.end('invalid-surrogate')
        else if (progress.refusals === 1) move = await method.salvage?.(stepper, proposal)
        if (!move) continue
      }
    }

    progress.accept(move)
    if (await onMove?.(move)) return progress.end('reached')
    const divergence = progress.divergence()
    if (divergence) return progress.end(divergence)
  }
}
