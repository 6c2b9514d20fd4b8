import { type Problem, type Result, solve } from '@majorant/core'
import type { DiscreteOptions } from '@majorant/discrete'

export function hasDiscreteVariables({ variables }: Problem): boolean {
  return variables?.some(({ integer, step, values }) => integer || step !== undefined || values !== undefined) ?? false
}

/** One local solve. The package for discrete variables is loaded only for a problem that has some. */
export async function solveAny(problem: Problem, { maxNodes, ...options }: DiscreteOptions): Promise<Result> {
  if (!hasDiscreteVariables(problem)) return solve(problem, options)
  const { solveDiscrete } = await import('@majorant/discrete')
  return solveDiscrete(problem, { ...options, maxNodes })
}
