import type { SolveOptions } from '../api/options.js'
import type { Problem } from '../api/problem.js'
import type { Result } from '../api/result.js'

/** Solves a problem that is not continuous by solving continuous ones. */
export type OuterLoop = (problem: Problem, options: SolveOptions) => Promise<Result>

/** The key under which such a problem carries its loop. A copy made by spreading keeps it. */
export const OUTER_LOOP: unique symbol = Symbol.for('majorant.outerLoop')

export function outerLoopOf(problem: Problem): OuterLoop | undefined {
  return (problem as { [OUTER_LOOP]?: OuterLoop } | undefined)?.[OUTER_LOOP]
}
