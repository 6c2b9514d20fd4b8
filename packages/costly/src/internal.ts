// Plumbing that Majorant's own packages share. It is no part of the public API, and may change in any release.
export { problemSignature } from './calls/signature.js'
export { reviewSolve } from './point/costly-solve.js'
export { canModel } from './problem/black-boxes.js'
