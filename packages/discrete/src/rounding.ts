import type { Domain } from './domain.js'
import type { Candidate, Search } from './search.js'

const ROUNDING = {
  /** An entry within this share of a step of an allowed value is on it. */
  integrality: 1e-6,
  /** What rounding may add to the violation and still leave a relaxed solution as good as it was. */
  violation: 1e-7,
}

/** How far an entry is from its nearest allowed value, from 0 to 1/2. */
export function fractionality(domain: Domain, x: readonly number[]): number {
  const position = domain.positionOf(x[domain.index])
  return Math.abs(position - Math.round(position))
}

export function fractionalEntries({ grid }: Search, x: readonly number[]): Domain[] {
  return grid.domains.filter((domain) => fractionality(domain, x) > ROUNDING.integrality)
}

/**
 * A relaxed solution that is as good, with fewer entries between allowed values. An entry that only switches others
 * on or off can often move at no cost, and branching on it would gain nothing.
 */
export async function withFreeEntriesRounded(search: Search, relaxation: Candidate): Promise<number[]> {
  let { x } = relaxation
  for (const round of [Math.floor, Math.ceil]) {
    const canMove = search.presolve.moveTest(x)
    const moved = x.slice()
    for (const domain of fractionalEntries(search, x)) {
      const value = domain.valueAt(round(domain.positionOf(x[domain.index])))
      if (canMove(domain.index, value - x[domain.index])) moved[domain.index] = value
    }
    if (moved.every((value, j) => value === x[j])) continue
    const { objectives, violation } = await search.evaluate(moved)
    if (violation <= ROUNDING.violation && !search.merit.prefers(relaxation.objectives, objectives)) x = moved
  }
  return x
}
