import type { Status } from '@majorant/core'

/**
 * A piece of a front's work. Jobs and their results are plain data that survive `JSON.stringify`, and a result depends
 * on nothing but the job, the problem and the backend. Points are flat, and objectives are as minimised.
 */
export type Job = EvaluationJob | SolveJob

export type JobResult = EvaluationResult | SolveResult

/** Runs jobs somewhere. Several calls are in flight at once, and they may finish in any order. */
export interface Executor {
  /** The name of the backend that it solves on, if it has its own. */
  readonly backend?: string
  /** Once the signal is set, the job should end soon, as `localExecutor` would end it. Poll it: it has no events. */
  run(job: Job, signal?: { readonly aborted: boolean }): Promise<JobResult>
}

export interface EvaluationJob {
  readonly kind: 'evaluate'
  readonly points: number[][]
}

export interface SolveJob {
  readonly kind: 'solve'
  readonly start: number[]
  readonly goals: number[]
  /** Null leaves an objective for last. */
  readonly weights: (number | null)[]
  readonly tolerance: number
  readonly lookAround?: boolean
  readonly maxEvaluations?: number
}

export interface Evaluation {
  readonly objectives: number[]
  readonly maxViolation: number
}

export interface EvaluationResult {
  /** Null where a function threw or was not finite. The list is short when the job was stopped. */
  readonly values: (Evaluation | null)[]
  readonly evaluations: number
  readonly warnings: string[]
}

export interface SolvedPoint extends Evaluation {
  readonly x: number[]
  readonly stationarity: number
  readonly activeConstraints: string[]
  /** Of the objectives, scaled to sum 1, and of the active constraints. Only a certified point has them. */
  readonly multipliers?: { readonly objectives: number[]; readonly constraints: number[] }
}

export interface SolveResult {
  readonly status: Status
  readonly message: string
  /** Missing unless the solve ended at a feasible point with a known residual. */
  readonly point?: SolvedPoint
  readonly conflict?: string[]
  readonly evaluations: number
  readonly warnings: string[]
}
