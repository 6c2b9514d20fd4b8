// Plumbing that Majorant's own packages share. It is no part of the public API, and may change in any release.
export { inObjectiveOrder, Merit } from './merit.js'
export { checkSolveOptions } from './options.js'
export { enumerateParetoSet } from './pareto-set.js'
