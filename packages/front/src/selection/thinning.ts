import { InputError } from '@majorant/core'
import { nondominated } from '../indicators/dominance.js'
import { endIndices, normalised, type Vector } from '../indicators/vectors.js'
import { complete } from '../steps.js'
import { selectSubset } from './subset.js'

/**
 * At most `count` of the nondominated vectors, in their given order: the ends, and those that add most hypervolume
 * with each objective scaled by its range.
 */
export function bestSubset<V extends Vector>(vectors: readonly V[], count: number): V[] {
  if (!Number.isInteger(count) || count < 1)
    throw new InputError(`count must be a whole number of at least 1, but is ${count}.`)
  const best = nondominated(vectors)
  if (best.length <= count) return best
  const scaled = normalised(best)
  const contenders = scaled.map((at) => ({ at, penalty: 0 }))
  const ends = endIndices(scaled).map((index) => contenders[index])
  const chosen = new Set(complete(selectSubset(contenders, count, [...new Set(ends)], [])))
  return best.filter((_, index) => chosen.has(contenders[index]))
}
