import type { Backend, NamedPoint, ObjectivesOf, ObjectiveValues, PointOf } from '@majorant/core'
import { type Front, front as frontWith, type FrontOptions as PackageOptions } from '@majorant/front'
import { type BackendName, backendWith } from './backends.js'
import { type Problem, withReadingWarnings, withSurrogates } from './problem.js'

export interface FrontOptions<X = number[] | NamedPoint, O = ObjectiveValues>
  extends Omit<PackageOptions<X, O>, 'backend'> {
  /** Default `native`. */
  readonly backend?: Backend | BackendName
}

/** Finds at most `points` feasible, mutually nondominated local solutions, placed for the most hypervolume. */
export async function front<P extends Problem>(
  problem: P,
  options: FrontOptions<PointOf<P>, ObjectivesOf<P>> = {},
): Promise<Front<PointOf<P>, ObjectivesOf<P>>> {
  const backend = await backendWith(options)
  const settled = { ...options, backend } as PackageOptions
  const result = await frontWith(withSurrogates(problem), settled)
  return withReadingWarnings(problem, result) as Front<PointOf<P>, ObjectivesOf<P>>
}
