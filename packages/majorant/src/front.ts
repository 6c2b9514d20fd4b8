import {
  type Backend,
  InputError,
  type NamedPoint,
  type ObjectivesOf,
  type ObjectiveValues,
  type PointOf,
} from '@majorant/core'
import { type Front, front as frontWith, type FrontOptions as PackageOptions } from '@majorant/front'
import { type BackendName, backendOf } from './backends.js'
import { type Problem, withSurrogates } from './problem.js'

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
  const backend = await backendOf(options?.backend)
  const elsewhere = options?.executor?.backend
  if (options?.backend && elsewhere && elsewhere !== backend.name)
    throw new InputError(
      `The backend is ${backend.name}, but the executor solves on ${elsewhere}. Give the executor that backend.`,
    )
  const settled = { ...options, backend } as PackageOptions
  return (await frontWith(withSurrogates(problem), settled)) as Front<PointOf<P>, ObjectivesOf<P>>
}
