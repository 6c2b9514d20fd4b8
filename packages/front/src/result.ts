import { describeLimit } from '@majorant/core/internal'
import { kneePoint, objectiveVectors } from './choosing.js'
import { endIndices, normalised } from './indicators/vectors.js'
import type { SolveResult } from './jobs/job.js'
import { presentPoints } from './points.js'
import type { Solution } from './search/archive.js'
import { cutOffWarnings } from './search/asymptotes.js'
import type { Search } from './search/search.js'
import type { Front } from './types.js'

type Verdict = Pick<Front, 'status' | 'message' | 'conflict'>

const NOTHING_KEPT: Verdict = { status: 'stalled', message: 'It ended outside the part of the front that is kept.' }

const UNFINISHED =
  'The search ended while it was still finding better pieces of the front, so some may be missing. Go on from these points, or try another seed.'

/** `isExact`: the points were chosen from the whole Pareto set. */
export function presentFront(
  search: Search,
  { isExact, isUnfinished }: { isExact: boolean; isUnfinished: boolean },
): Front {
  const { settings, scheduler, archive } = search
  const { view } = settings
  const best = archive.best()
  const objectives = view.objectiveNames.map((name, i) => ({ name, maximized: view.signs[i] < 0 }))
  const points = presentPoints(best, view)
  const knee = kneePoint({ objectives, points })
  const isCertified = best.length > 0 && best.every((solution) => solution.isCertified)
  return {
    ...verdict(search, best),
    objectives,
    points,
    ends: knee ? endIndices(normalised(objectiveVectors({ objectives, points }))) : [],
    knee: knee ? points.indexOf(knee) : null,
    optimality: isCertified ? (settings.isConvex || isExact ? 'global' : 'local') : 'none',
    warnings: [...(isUnfinished ? [UNFINISHED] : []), ...cutOffWarnings(search), ...scheduler.warnings.list()],
    solves: scheduler.solves,
    failedSolves: scheduler.failures.length,
    evaluations: scheduler.evaluations,
    backend: settings.executor.backend ?? settings.backend.name,
    seed: settings.seed,
    seconds: scheduler.seconds,
  }
}

function verdict({ scheduler, settings }: Search, best: readonly Solution[]): Verdict {
  const { failures, interruption, solves } = scheduler
  const found = describePoints(best, settings.tolerance)
  const unbounded = failures.find(({ status }) => status === 'unbounded')
  if (unbounded) return { status: 'unbounded', message: `The front has no end. ${unbounded.message}` }
  if (interruption) return { status: interruption, message: `${describeLimit(interruption, settings)}, with ${found}.` }
  if (best.length === 0) {
    const { status, message, conflict } = typical(failures) ?? NOTHING_KEPT
    return {
      status,
      message: `None of ${solves} local solves found a point. ${message}`,
      ...(conflict && { conflict }),
    }
  }
  if (best.every(({ isCertified }) => isCertified)) return { status: 'converged', message: `Found ${found}.` }
  const { status, message } = typical(failures.filter(({ point }) => point)) ?? NOTHING_KEPT
  return { status, message: `Found ${found}. A typical solve ended so: ${message}` }
}

function describePoints(best: readonly Solution[], tolerance: number): string {
  if (best.length === 0) return 'no points'
  const points = best.length === 1 ? '1 feasible point' : `${best.length} feasible points`
  const uncertified = best.filter(({ isCertified }) => !isCertified).length
  if (uncertified > 0) return `${points}, of which ${uncertified} missed the KKT tolerance of ${tolerance}`
  const worst = Math.max(...best.map(({ stationarity }) => stationarity))
  const residual = worst === 0 ? 0 : worst.toExponential(1)
  return `${points} that no small change improves. The largest KKT residual is ${residual}`
}

/** The first failure with the commonest status. */
function typical(failures: readonly SolveResult[]): Verdict | undefined {
  const counts = new Map<string, number>()
  for (const { status } of failures) counts.set(status, (counts.get(status) ?? 0) + 1)
  const most = Math.max(...counts.values())
  return failures.find(({ status }) => counts.get(status) === most)
}
