import type { Approximation } from '../api/surrogate.js'
import type { Definition } from '../problem/definition.js'
import { Evaluator } from './evaluator.js'

/** A problem's functions outside any run, with no budget and no blame. It is for formulas, which need neither. */
export function unmetered(definition: Definition): readonly Approximation[] {
  return new Evaluator(definition, new Float64Array(definition.layout.size).fill(1)).approximations
}
