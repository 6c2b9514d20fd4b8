export { backendConformance, type ConformanceCase } from './backend-conformance.js'
export { randomSubproblem } from './random-subproblem.js'
export {
  checkSurrogate,
  type SurrogateCheck,
  type SurrogateCheckOptions,
  type SurrogateFailure,
} from './surrogate-checker.js'
