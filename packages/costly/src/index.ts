export { localCaller } from './calls/local-caller.js'
export { type CostlyFrontOptions, costlyFront } from './front/costly-front.js'
export type { CostlyFront } from './front/result.js'
export { type CostlySolveOptions, costlySolve } from './point/costly-solve.js'
export type { CostlyResult } from './point/descent.js'
export type {
  Call,
  Caller,
  CallLimits,
  CallProgress,
  CallResult,
  CostlyOptions,
  Journal,
  JournalEntry,
  ProblemSignature,
  Simulator,
} from './types.js'
