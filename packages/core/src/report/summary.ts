import type { Result } from '../api/result.js'
import type { Outcome } from '../loop/minimize.js'
import type { Definition } from '../problem/definition.js'
import type { Settings } from '../problem/settings.js'
import type { History } from './history.js'

/** All that a result is written from. */
export interface Summary {
  readonly definition: Definition
  readonly settings: Settings
  readonly outcome: Outcome
  readonly history: History
  /** The variables' typical sizes, and the functions'. */
  readonly scales: { readonly scale: Float64Array; readonly sizes: Float64Array }
  /** The variable that has grown most. */
  readonly fastestGrowing: number
  /** What the backend or a function last said went wrong. */
  readonly failure: string
  readonly warnings: string[]
  readonly work: Pick<Result, 'feasibilitySteps' | 'evaluations' | 'subproblems' | 'qpSolves' | 'backend' | 'seconds'>
}
