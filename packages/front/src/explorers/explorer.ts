import type { Design, SolveRequest } from '../jobs/scheduler.js'
import type { Search } from '../search/search.js'

/** `infeasible`: no point has been found. `outline`: the ends have. `review`: the front is full. */
export type Stage = 'infeasible' | 'outline' | 'review'

/** What the rounds of one stage have shown. Only the loop in explore.ts writes it. */
export interface Progress {
  readonly stage: Stage
  /** Counts from 0. */
  readonly round: number
  /** Rounds since the last one that found a better basin or a new piece. */
  readonly idleRounds: number
  /** Rounds in a row in which this explorer's own solves found neither. */
  readonly ownFailures: number
  /** The stage will end unless this round finds one. */
  readonly isLastRound: boolean
  /** Some local solution has turned out to be dominated. */
  readonly isMultimodal: boolean
  /** Every local solution, since a dominated one may still have the best value of some variable. */
  readonly localSolutions: readonly Design[]
}

/** One way to look for better basins and separate pieces of the front. */
export interface Explorer {
  readonly name: string
  readonly stages: readonly Stage[]
  /** Begins a run. What it returns is called once a round, may evaluate points, and names the local solves to make. */
  start(search: Search): (progress: Progress) => Promise<SolveRequest[]>
}
