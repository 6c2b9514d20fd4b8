// Plumbing that Majorant's own packages share. It is no part of the public API, and may change in any release.
export { farthestFirst, firstAlongRays, nearest, neighbours, novelties } from './comparisons.js'
export { exchangeSubset, PINNED, staircaseSubset } from './subsets.js'
