// Plumbing that Majorant's own packages share. It is no part of the public API, and may change in any release.
export { type Design, Scheduler } from './jobs/scheduler.js'
export { Space } from './search/space.js'
export { bestSubset } from './selection/subset.js'
