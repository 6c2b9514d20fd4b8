import type { Problem, SolveOptions } from '@majorant/core'
import { canEnumerate, enumerate } from './enumeration.js'
import { type Candidate, Search } from './search.js'

const PARETO_SET = {
  /** A few seconds of arithmetic. */
  operations: 6e8,
  /** Each point is compared with those kept, so a larger set is left to a search. */
  mostPoints: 2000,
}

/**
 * Every nondominated point of a problem whose variables are all discrete, if it has few enough points to visit.
 * `isComplete` is false when it has not, or when a limit came first.
 */
export async function enumerateParetoSet(
  problem: Problem,
  options: Pick<SolveOptions, 'backend' | 'maxSeconds' | 'maxEvaluations' | 'signal'>,
): Promise<{ points: Pick<Candidate, 'x' | 'objectives'>[]; isComplete: boolean; evaluations: number }> {
  let points: Candidate[] = []
  const signal = {
    get aborted() {
      return points.length > PARETO_SET.mostPoints || options.signal?.aborted === true
    },
  }
  const search = new Search(problem, { ...options, signal })
  const box = search.presolve.propagate(search.grid.box)
  if (!box || !search.isRelaxable || !canEnumerate(search, box, PARETO_SET.operations)) {
    return { points, isComplete: false, evaluations: 0 }
  }
  await search.begin()
  const isWanted = (objectives: ArrayLike<number>): boolean => {
    const rival = points.findIndex((point) => covers(point.objectives, objectives))
    // The next point is a neighbour, which the same rival is likely to cover.
    if (rival > 0) [points[0], points[rival]] = [points[rival], points[0]]
    return rival < 0
  }
  const isComplete = await enumerate(search, box, isWanted, async (x) => {
    const candidate = await search.assess(x, isWanted)
    if (candidate.violation > 0 || !isWanted(candidate.objectives)) return
    points = [candidate, ...points.filter((point) => !covers(candidate.objectives, point.objectives))]
  })
  return { points, isComplete: isComplete && !search.fault, evaluations: search.budget.evaluations }
}

function covers(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] > b[i]) return false
  return true
}
