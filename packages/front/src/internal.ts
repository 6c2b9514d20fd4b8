// Plumbing that Majorant's own packages share. It is no part of the public API, and may change in any release.
export type { SolveResult } from './jobs/job.js'
export { type Design, Scheduler, type SolveRequest } from './jobs/scheduler.js'
export { solveAny } from './jobs/solve-any.js'
export { Space } from './search/space.js'
