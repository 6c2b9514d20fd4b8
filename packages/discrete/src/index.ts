export { type AllowedValues, allowedValues } from './allowed-values.js'
export { relaxed } from './relaxed.js'
export { solveDiscrete } from './solve-discrete.js'
export type { DiscreteOptions, DiscreteResult } from './types.js'
