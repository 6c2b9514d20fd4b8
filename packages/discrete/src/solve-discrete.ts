import type { ObjectivesOf, PointOf, Problem } from '@majorant/core'
import { branchAndBound, enumerateBest } from './branch-and-bound.js'
import { canEnumerate } from './enumeration.js'
import { meetLinearConstraints, restartWhileInfeasible } from './feasible-start.js'
import { descend } from './neighbourhood.js'
import { checkSolveOptions } from './options.js'
import { type Findings, presentResult } from './result.js'
import { Search } from './search.js'
import type { DiscreteOptions, DiscreteResult } from './types.js'

const EFFORT = {
  /** Without convexity the tree proves nothing, so it gets less. */
  nodes: { convex: 10_000, other: 1000 },
  /** Enumeration does prove, and may take the place of the nodes at this rate of exchange. */
  operationsPerNode: 6e5,
}

/** `solve` for a problem with `integer`, `step` or `values` variables. From a feasible start its point is no worse. */
export async function solveDiscrete<P extends Problem>(
  problem: P,
  options: DiscreteOptions<PointOf<P>, ObjectivesOf<P>>,
): Promise<DiscreteResult<PointOf<P>, ObjectivesOf<P>>> {
  const { maxNodes, ...solveOptions } = (options ?? {}) as DiscreteOptions
  const search = new Search(problem, solveOptions)
  await checkSolveOptions(problem, { ...solveOptions, maxNodes })
  await search.begin()
  const findings = await find(search, maxNodes ?? EFFORT.nodes[search.view.convex ? 'convex' : 'other'])
  return (await presentResult(search, findings)) as DiscreteResult<PointOf<P>, ObjectivesOf<P>>
}

async function find(search: Search, maxNodes: number): Promise<Findings> {
  const { grid, presolve, view, isRelaxable } = search
  const box = presolve.propagate(grid.box)
  if (!box) return { proof: 'linear' }
  const operations = view.convex ? 0 : Math.min(maxNodes, 100 * EFFORT.nodes.other) * EFFORT.operationsPerNode
  if (canEnumerate(search, box, operations) && (await enumerateBest(search, box))) return { proof: 'enumeration' }

  const tree = isRelaxable && maxNodes > 0 ? await branchAndBound(search, maxNodes) : undefined
  if (tree?.bound === Infinity && view.convex) return { tree, proof: 'tree' }

  if (!isRelaxable) await meetLinearConstraints(search)
  const descent = await descend(search)
  return { tree, descent: (await restartWhileInfeasible(search)) ?? descent }
}
