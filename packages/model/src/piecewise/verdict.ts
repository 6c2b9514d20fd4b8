import type { Result } from '@majorant/core'
import { listNames } from '@majorant/core/internal'
import { count } from '../fault.js'

/** What a solve showed of a piece. */
export interface Finding {
  /** Nothing in it is left to find from where the solve started. */
  readonly isSettled: boolean
  /** Then that holds from anywhere. */
  readonly isConvex: boolean
  /** Set if it has no feasible point. */
  readonly conflict?: readonly string[]
}

export const UNKNOWN: Finding = { isSettled: false, isConvex: false }

export type Verdict = Pick<Result, 'status' | 'message' | 'optimality' | 'conflict'>

/** For a search with no feasible point. `all` has a finding for every piece, if there were few enough. */
export function withoutPoint(all: readonly Finding[] | undefined): Verdict {
  if (!all?.every(({ conflict }) => conflict)) {
    const message = 'No feasible point was found between the jumps that were tried. Try another start.'
    return { status: 'stalled', optimality: 'none', message }
  }
  const conflict = [...new Set(all.flatMap((finding) => finding.conflict ?? []))]
  const named = conflict.length > 0 ? ` Look at ${listNames(conflict, 8)}.` : ''
  const message = `None of the ${count(all.length, 'piece')} between the jumps gave a feasible point.${named}`
  return { status: 'infeasible', optimality: 'none', conflict, message }
}

/** For a point that converged in its own piece. `touching` has the findings of those that reach it, if few enough. */
export function atPoint(
  { message, objectives }: Result,
  touching: readonly Finding[] | undefined,
  all: readonly Finding[] | undefined,
): Verdict {
  if (!touching?.every(({ isSettled }) => isSettled)) {
    const message = 'No better point was found, but this one lies on a jump, and not all beyond it could be checked.'
    return { status: 'stalled', optimality: 'none', message }
  }
  const isGlobal =
    Object.keys(objectives).length === 1 && all?.every(({ isSettled, isConvex }) => isSettled && isConvex)
  const checked = all
    ? `All ${count(all.length, 'piece')} between the jumps were tried.`
    : 'No piece across one jump was better.'
  return { status: 'converged', optimality: isGlobal ? 'global' : 'local', message: `${message} ${checked}` }
}
