import type { Result, Status } from '@majorant/core'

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

/** An executor may ignore any optional key but `maxEvaluations`. That can cost time or quality, but never soundness. */
export interface SolveJob {
  readonly kind: 'solve'
  readonly start: number[]
  readonly goals: number[]
  /** Null leaves an objective for last. */
  readonly weights: (number | null)[]
  readonly tolerance: number
  readonly lookAround?: boolean
  readonly maxEvaluations?: number
  /** For discrete variables: the most nodes of branch and bound. */
  readonly maxNodes?: number
  /** Leave out the inequalities that are not known to be convex. The point serves only as a start. */
  readonly relaxed?: boolean
  /** Where the solution is expected. It comes only with weights that are all positive. */
  readonly guess?: Guess
  /** One of several starts of `solve`: use these options and no others of the job's but its limits, and return `result`. */
  readonly options?: {
    readonly goals?: number[]
    readonly weights?: (number | null)[]
    readonly plain?: boolean
    /** Null is no limit. */
    readonly maxIterations?: number | null
    readonly concurrency?: number
    readonly trace?: boolean
  }
}

/** A point beside a known solution, from which Newton's method may reach a job's own in a step or two. */
export interface Guess {
  readonly x: number[]
  readonly neighbour: Required<Pick<SolvedPoint, 'activeConstraints' | 'multipliers'>>
  /** A solution that falls further short of the goals, in units of the weights, is not the one that was expected. */
  readonly mostShortfall: number
}

/** How far a point falls short of the goals at worst, in units of weights that are all positive. */
export function shortfall({ goals, weights }: Pick<SolveJob, 'goals' | 'weights'>, { objectives }: Evaluation): number {
  return Math.max(...objectives.map((value, i) => (value - goals[i]) / (weights[i] as number)))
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
  /** The whole result, for a job with `options`. */
  readonly result?: Result
  readonly evaluations: number
  readonly warnings: string[]
}
