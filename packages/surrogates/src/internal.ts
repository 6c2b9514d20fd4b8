// Plumbing that Majorant's own packages share. It is no part of the public API, and may change in any release.

export { addDerivatives, addModels } from './add-models.js'
export { type BlackBox, blackBoxesOf, idleContext, type StandIn, withStandIns } from './black-box.js'
export { WIDEST_DENSE } from './curvature/entries.js'
export { NegativePart } from './curvature/negative-part.js'
export { HAIR, isSemidefinite } from './curvature/semidefinite.js'
export { MOST_PARAMETERS, TriangularFactor } from './curvature/triangular-factor.js'
export { isNumberList, listCandidate, listEntries, splitConstraints, withListsSplit } from './lists.js'
export { outputSurrogates } from './simulation.js'
