export { multistart } from './multistart.js'
export type { LocalOptimum, MultistartOptions, MultistartResult } from './types.js'
