/** A piece of a front's work. It is plain data, and survives `JSON.stringify`. */
export type Job = { readonly kind: string }

export type JobResult = { readonly kind: string }

/** Runs jobs somewhere. Several calls are in flight at once, and they may finish in any order. */
export interface Executor {
  run(job: Job, signal?: { readonly aborted: boolean }): Promise<JobResult>
}
