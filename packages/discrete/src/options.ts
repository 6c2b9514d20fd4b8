import { type Problem, type SolveOptions, type Surrogate, solve } from '@majorant/core'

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
export async function checkSolveOptions({ objectives }: Problem, options: SolveOptions): Promise<void> {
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
