import type { Awaitable, Backend, NamedPoint, ObjectiveValues, PointInput, Status } from '@majorant/core'
import type { Executor } from './jobs/job.js'

export interface FrontOptions<X = number[] | NamedPoint, O = ObjectiveValues> {
  readonly backend: Backend
  /** The most points to return. Default 100. */
  readonly points?: number
  /** Default 1. */
  readonly seed?: number
  /** A point to search from, besides the sample. It also centres the sample where variables have no bounds. */
  readonly start?: PointInput
  /** The points of an earlier front, to resume or refine. Only their `x` is read. */
  readonly from?: readonly { readonly x: PointInput }[]
  /** The KKT residual that each point must reach. Default 1e-6. */
  readonly tolerance?: number
  readonly maxSeconds?: number
  /** The functions are evaluated at no more than this many points. */
  readonly maxEvaluations?: number
  /** An `AbortSignal`. The run ends `aborted`, with the points found so far. */
  readonly signal?: { readonly aborted: boolean }
  /** Called after each batch of work. */
  readonly onProgress?: (progress: FrontProgress<X, O>) => Awaitable<unknown>
  /** Runs the jobs elsewhere, such as on worker threads. The result does not depend on it. */
  readonly executor?: Executor
}

export interface FrontProgress<X = number[] | NamedPoint, O = ObjectiveValues> {
  /** An estimate of the share of the work that is done, from 0 to 1. It never falls. */
  readonly fraction: number
  /** How many points the front would have if the run stopped now. */
  readonly found: number
  readonly solves: number
  readonly evaluations: number
  readonly seconds: number
  /** Those points. They are chosen when asked for, which takes some milliseconds. */
  points(): FrontPoint<X, O>[]
}

export interface FrontPoint<X = number[] | NamedPoint, O = ObjectiveValues> {
  readonly x: X
  /** In the user's sign. */
  readonly objectives: O
  readonly maxViolation: number
  /** The KKT residual, as in the result of `solve`. */
  readonly stationarity: number
  /** The names of the constraints that hold with no room to spare. */
  readonly activeConstraints: string[]
  /**
   * The KKT multipliers of the objectives as minimised, which sum to 1, and of `activeConstraints` in their order.
   * Along the front, objective i falls by `objectives[j] / objectives[i]` for each unit that objective j rises.
   */
  readonly multipliers?: { readonly objectives: number[]; readonly constraints: number[] }
  /** Present, as false, on a feasible point that has not been shown to be a local solution. */
  readonly certified?: boolean
}

export interface ObjectiveDescription {
  readonly name: string
  readonly maximized: boolean
}

export interface Front<X = number[] | NamedPoint, O = ObjectiveValues> {
  readonly status: Status
  /** The status as a sentence, with the numbers behind it. */
  readonly message: string
  /** In the order of each point's objective values. */
  readonly objectives: ObjectiveDescription[]
  /** Feasible and mutually nondominated, from the best value of the first objective to the worst. */
  readonly points: FrontPoint<X, O>[]
  /** For each objective, the index of the point that is best in it. Empty when there are no points. */
  readonly ends: number[]
  /** The index of the knee point, or null when there are no points. */
  readonly knee: number | null
  /** `global` when the problem is known to be convex, or every allowed point was tried, so that all are Pareto optimal. */
  readonly optimality: 'global' | 'local' | 'none'
  /** When `infeasible`: the constraints that could not be met together. */
  readonly conflict?: string[]
  readonly warnings: string[]
  /** Local solves, and how many of them ended without a certified point. */
  readonly solves: number
  readonly failedSolves: number
  /** Points at which the functions were evaluated, finite differences included. */
  readonly evaluations: number
  readonly backend: string
  readonly seed: number
  readonly seconds: number
}
