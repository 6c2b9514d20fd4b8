export {
  type Backend,
  EvaluationError,
  InputError,
  type Iterate,
  type Result,
  type Status,
  type Surrogate,
} from '@majorant/core'
export {
  bestPoint,
  type Executor,
  type Front,
  type FrontPoint,
  type FrontProgress,
  hypervolume,
  igdPlus,
  kneePoint,
  nondominated,
  objectiveVectors,
  spacing,
} from '@majorant/front'
export { type FileProblem, parseProblem, parseTable } from '@majorant/model'
export { adaptive, dc, lipschitz, max, maximize, proximal, quadratic, simulation, sum } from '@majorant/surrogates'
export type { BackendName } from './backends.js'
export { type FrontOptions, front } from './front.js'
export type { Problem } from './problem.js'
export { type CompareOptions, compare, type SolveOptions, solve } from './solve.js'
