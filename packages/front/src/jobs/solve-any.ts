import { type Problem, type Result, solve } from '@majorant/core'
import { hasDiscreteVariables } from '@majorant/core/internal'
import type { DiscreteOptions } from '@majorant/discrete'

/** One local solve. The package for discrete variables is loaded only for a problem that has some. */
export async function solveAny(problem: Problem, { maxNodes, ...options }: DiscreteOptions): Promise<Result> {
  if (!hasDiscreteVariables(problem)) return solve(problem, options)
  const { solveDiscrete } = await import('@majorant/discrete')
  return solveDiscrete(problem, { ...options, maxNodes })
}
