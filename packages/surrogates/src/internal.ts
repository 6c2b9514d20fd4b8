// Plumbing that Majorant's own packages share. It is no part of the public API, and may change in any release.
export { type BlackBox, blackBoxesOf, idleContext, type StandIn, withStandIns } from './black-box.js'
export { WIDEST_DENSE } from './curvature/entries.js'
export { isNumberList, listCandidate, listEntries, splitConstraints, withListsSplit } from './lists.js'
export { outputSurrogates } from './simulation.js'
