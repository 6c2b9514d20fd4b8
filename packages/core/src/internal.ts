// Plumbing that Majorant's own packages share. It is no part of the public API, and may change in any release.
export { now, Pacer } from './host.js'
export { VectorPool } from './linalg/vector-pool.js'
export { axesOf, entryCount, entryName, entryNames } from './problem/entries.js'
export { OUTER_LOOP, type OuterLoop } from './problem/outer-loop.js'
export { describeValue, optionChecker } from './problem/validation.js'
export { solveQp } from './qp/checked.js'
export { didYouMean } from './suggest.js'
