export { backendConformance } from './backend-conformance.js'
export type { ConformanceCase } from './conformance-case.js'
export { engineConformance } from './engine-conformance.js'
export { randomSubproblem } from './random-subproblem.js'
export {
  checkSurrogate,
  type SurrogateCheck,
  type SurrogateCheckOptions,
  type SurrogateFailure,
} from './surrogate-checker.js'
