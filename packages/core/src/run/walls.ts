import { isFiniteVector } from '../linalg/coefficients.js'
import { probe, probingGroups } from './probing.js'
import type { Run } from './run.js'

/** Beyond this many, the variables that reached a bound together are all blamed. */
const MOST_TESTED = 200

/** The bounds on which some function is not finite, as log x is at 0. Steps go only part of the way to them. */
export class Walls {
  readonly lower = new Set<number>()
  readonly upper = new Set<number>()
  private readonly tested = new Set<number>()

  /** Learns from a step to a point where a value was not finite. Says whether it found a new wall. */
  async learn(run: Run, from: Float64Array, to: Float64Array): Promise<boolean> {
    const { lower, upper } = run.definition
    const keyOf = (j: number): number => 2 * j + Number(to[j] === upper[j])
    const landed = Array.from(to.keys()).filter(
      (j) => to[j] !== from[j] && (to[j] === lower[j] || to[j] === upper[j]) && !this.tested.has(keyOf(j)),
    )
    const isFiniteWith = async (moved: number[]): Promise<boolean> => {
      const x = from.slice()
      for (const j of moved) x[j] = to[j]
      return isFiniteVector(await probe(run, x))
    }
    let hasFound = false
    for (const group of probingGroups(landed, MOST_TESTED)) {
      for (const j of group) this.tested.add(keyOf(j))
      if (await isFiniteWith(group)) continue
      for (const j of group) (to[j] === lower[j] ? this.lower : this.upper).add(j)
      hasFound = true
    }
    return hasFound
  }
}
