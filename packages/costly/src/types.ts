import type { Awaitable, NamedPoint, ObjectiveValues } from '@majorant/core'

/** Gives a problem file's `outputs` at a point. If it throws, the point has failed. */
export type Simulator = (x: NamedPoint, signal: AbortSignal) => Awaitable<Readonly<Record<string, number>>>

/** What became of a call: what each function without derivatives returned, or why one failed. It survives JSON. */
export type CallResult = { readonly outputs: (number | number[])[] } | { readonly error: string }

export interface CallLimits {
  /** Set when the run no longer wants the result. */
  readonly signal: AbortSignal
  /** A call that takes longer is ended, and has failed. */
  readonly seconds?: number
}

/** Makes calls somewhere, such as on threads or other machines. */
export interface Caller {
  /** How many calls it can make at once, where it knows. */
  readonly concurrency?: number
  call(x: number[], limits: CallLimits): Promise<CallResult>
}

/** What tells one problem from another. */
export interface ProblemSignature {
  readonly name?: string
  readonly variables: string[]
  readonly outputs: string[]
  /** Text that differs when the bounds, formulas or functions do. */
  readonly content: string
}

export type JournalEntry = { readonly x: number[] } & CallResult

/** Keeps calls beyond the life of a run. */
export interface Journal {
  /** The calls of earlier runs. It throws if those were of another problem. */
  open(problem: ProblemSignature): Awaitable<JournalEntry[]>
  append(entry: JournalEntry): void
  close(): Awaitable<void>
}

export interface CallProgress {
  /** Calls that have ended, with the failed ones and those read from the journal. */
  readonly evaluations: number
  readonly failures: number
  /** How many points the result would have if the run stopped now. */
  readonly found: number
  /** An estimate, for a run with a limit. */
  readonly secondsLeft?: number
  /** Why the call that has just ended failed, if it did. */
  readonly error?: string
}

/** The options that `solve` and `front` gain for costly functions. */
export interface CostlyOptions {
  readonly simulator?: Simulator
  /** A call that takes longer is given up, and is a failed point. */
  readonly callSeconds?: number
  /** How many points are proposed at a time. Default 8, or `concurrency` if that is more. */
  readonly batch?: number
  /** How many calls run at once. For the same `batch`, the result does not depend on it. Default 1. */
  readonly concurrency?: number
  readonly journal?: Journal
  /** Called as each call ends. */
  readonly onCall?: (progress: CallProgress) => unknown
}

/** One call, as a result lists it. A failed one has an `error` and no values. */
export interface Call<X = number[] | NamedPoint, O = ObjectiveValues> {
  readonly x: X
  readonly objectives?: O
  readonly maxViolation?: number
  readonly error?: string
}
