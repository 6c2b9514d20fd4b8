import type { Surrogate } from '@majorant/core'
import { seededRandom } from '@majorant/core/plugin'
import { branchAndBound } from './branch-and-bound.js'
import { descend, type Outcome } from './neighbourhood.js'
import { Search } from './search.js'

const FEASIBLE_START = {
  /** Nodes to spend on meeting the linear constraints. */
  mostNodes: 200,
  /** Descents from random points, when the one from the start ends infeasible. */
  restarts: 8,
}

/** For functions that cannot be relaxed: moves to a nearby allowed point that meets the linear constraints, which can. */
export async function meetLinearConstraints(search: Search): Promise<void> {
  const { problem, original, presolve, incumbent, options, budget } = search
  if (presolve.violation(incumbent.x) === 0) return
  const { lower, upper, linear } = problem
  const projection = new Search(
    { objectives: [distanceFrom(incumbent.x)], variables: original.variables, lower, upper, linear },
    { ...budget.remaining, maxEvaluations: Infinity, backend: options.backend, start: incumbent.x },
  )
  await projection.begin()
  await branchAndBound(projection, FEASIBLE_START.mostNodes)
  if (projection.isFeasible) await search.offer(await search.assess(projection.incumbent.x))
}

/** Descends on the violation from other points of the box, and gives the outcome of the one that ends feasible. */
export async function restartWhileInfeasible(search: Search): Promise<Outcome | undefined> {
  const { grid, view } = search
  const random = seededRandom(1)
  for (let count = 0; count < FEASIBLE_START.restarts && !search.isFeasible && !search.budget.limit; count++) {
    const best = search.incumbent
    const x = Array.from(view.start, (centre, j) => {
      const { lower, upper } = grid.innerBox
      const reach = upper[j] - lower[j] < Infinity ? Infinity : 10 * (Math.abs(centre) || 1)
      const [low, high] = [Math.max(lower[j], centre - reach), Math.min(upper[j], centre + reach)]
      return low + random() * (high - low)
    })
    search.incumbent = { ...best, violation: Infinity }
    await search.offer(await search.assess(grid.nearest(x)))
    const outcome = search.incumbent.violation < Infinity ? await descend(search) : undefined
    if (search.isFeasible) return outcome
    if (!search.beats(search.incumbent, best)) search.incumbent = best
  }
  return undefined
}

/** x ↦ |x − centre|² / 2 */
function distanceFrom(centre: readonly number[]): Surrogate {
  const offset = (x: Float64Array): Float64Array => x.map((value, j) => value - centre[j])
  const curvature = { diagonal: new Float64Array(centre.length).fill(1) }
  return {
    kind: 'quadratic',
    convex: true,
    exact: true,
    start: () => ({
      value: (x) => offset(x).reduce((sum, entry) => sum + (entry * entry) / 2, 0),
      model: (y, constant) => ({ constant, gradient: offset(y), curvature }),
    }),
  }
}
