import type { Study } from '../study.js'
import { Normalization } from './normalization.js'
import type { FrontProposer } from './proposer.js'
import { covers, frontOf, thinned, typicalSpreads } from './true-front.js'

/**
 * From this many calls on, a batch is proposed while the one before it runs, so that no worker waits for the models or
 * for a slow call. Before that, each batch changes the models too much to go ahead without it.
 */
const OVERLAP_FROM = 128

/** Calls batch after batch, until the budgets end, no new point is left to try, or `isDone` says so. */
export async function callBatches(
  study: Study,
  proposer: FrontProposer,
  isDone: (known: number) => Promise<boolean>,
): Promise<void> {
  const { outcomes, dispatcher } = study
  let known = outcomes.length
  let pending: { points: Float64Array[]; ended: Promise<unknown[]> } | undefined
  const finish = async (): Promise<void> => {
    known += (await pending?.ended)?.length ?? 0
    pending = undefined
  }
  while (!(await isDone(known)) && !study.isOver) {
    const proposed = await proposer.propose(outcomes.slice(0, known), pending?.points ?? [])
    const points = [...new Map(proposed.map((x) => [x.join(), x])).values()]
      .filter((x) => !study.isKnown(x))
      .slice(0, dispatcher.left)
    if (points.length === 0) break
    const next = { points, ended: study.callBatch(points) }
    next.ended.catch(() => {})
    await finish()
    pending = next
    if (known + points.length < OVERLAP_FROM) await finish()
  }
  await finish()
}

/** A point is news if no earlier one comes this near to covering it, as a share of the front's range. */
const NEWS = 2e-3
const OUTLINE_POINTS = 128

/** Whether the latest `window` of the first `known` calls have left the front much as it was. */
export function hasSettled(study: Study, known: number, window: number): boolean {
  const designs = study.designsAmong(known)
  const front = frontOf(designs)
  if (front.length === 0) return true
  const outline = thinned(front, OUTLINE_POINTS).map(({ objectives }) => objectives)
  const slack = new Normalization(outline, typicalSpreads(designs)).range.map((range) => NEWS * range)
  const earlier = study.designsAmong(known - window).filter(({ isFeasible }) => isFeasible)
  const latest = designs.slice(-window).filter((design) => front.includes(design))
  return latest.every((design) => earlier.some(({ objectives }) => covers(objectives, design.objectives, slack)))
}
