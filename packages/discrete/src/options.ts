import { InputError, type Problem, type Surrogate, solve } from '@majorant/core'
import { describeValue } from '@majorant/core/internal'
import type { DiscreteOptions } from './types.js'

const ZERO: Surrogate = {
  kind: 'linear',
  convex: true,
  exact: true,
  start: () => ({ value: () => 0, model: () => ({ constant: 0, gradient: new Float64Array(1) }) }),
}

/**
 * Throws what `solve` would throw for these options, before any function is called: it solves a problem with the same
 * objectives' names and nothing to do.
 */
export async function checkSolveOptions(
  { objectives }: Problem,
  { maxNodes, ...options }: DiscreteOptions,
): Promise<void> {
  if (maxNodes !== undefined && maxNodes !== Infinity && !(Number.isInteger(maxNodes) && maxNodes >= 0)) {
    throw new InputError(`The option maxNodes must be a whole number of at least 0, but is ${describeValue(maxNodes)}.`)
  }
  const names = Object.keys(objectives)
  const zeros = Array.isArray(objectives)
    ? names.map(() => ZERO)
    : Object.fromEntries(names.map((name) => [name, ZERO]))
  const { onIteration } = options
  await solve(
    { objectives: zeros, lower: [0], upper: [0] },
    { ...options, start: undefined, onIteration: typeof onIteration === 'function' ? undefined : onIteration },
  )
}
