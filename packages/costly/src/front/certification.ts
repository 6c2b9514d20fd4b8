import { type Executor, type Front, type FrontPoint, front, localExecutor } from '@majorant/front'
import { localSignal, recordedProblem } from '../point/recorded-problem.js'
import { type Design, isDesign, type Study } from '../study.js'

/** A design with what the local method found out about it. */
export interface Member extends Design {
  readonly certificate?: FrontPoint
}

export interface Certification {
  readonly front: Pick<Front, 'status' | 'message' | 'conflict' | 'optimality' | 'warnings' | 'solves' | 'failedSolves'>
  readonly members: Member[]
}

/** Runs the local method from the given designs, on the calls that are left. */
export async function certifyFront(
  study: Study,
  from: readonly Design[],
  options: { readonly points?: number; readonly tolerance?: number },
): Promise<Certification> {
  const { backend, seed } = study.settings
  const problem = recordedProblem(study)
  // Each job has an executor of its own, so that all of them can have a call out at once.
  const executor: Executor = { run: (job, signal) => localExecutor(problem, { backend }).run(job, signal) }
  const first = study.outcomes.length
  const result = await front(problem, {
    ...options,
    backend,
    seed,
    executor,
    start: from[0].x,
    from,
    maxEvaluations: study.dispatcher.left,
    signal: localSignal(study),
  })
  const members: Member[] = []
  for (const point of result.points) {
    const design = await study.callNear(study.view.flatten(point.x))
    if (isDesign(design) && point.certified !== false) members.push({ ...design, certificate: point })
  }
  await study.sortFrom(first)
  return { front: result, members }
}
