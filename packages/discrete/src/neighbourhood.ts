import type { Domain } from './domain.js'
import { FEASIBILITY, type Search } from './search.js'

/** Entries that move together, each by one allowed value down (−1) or up (1). */
type Move = readonly (readonly [Domain, number])[]

export type Outcome = 'settled' | 'unbounded' | 'unfinished'

/** How a neighbour is judged: as it stands, or with its continuous entries solved for. */
type Trial = 'evaluate' | 'solve'

const NEIGHBOURHOOD = {
  /** Moves of two entries are tried when there are no more than so many. */
  mostPairs: { solve: 24, evaluate: 200, evaluateRelaxable: 20_000 },
  mostImprovements: 10_000,
  /** An entry that has moved this far, and still gains, has no best value. */
  runaway: 1e15,
}

/**
 * Variable neighbourhood descent: the cheapest kind of move that improves the incumbent is taken, until none does.
 * It calls the functions at allowed values only.
 */
export async function descend(search: Search): Promise<Outcome> {
  const descent = new Descent(search)
  const { domains, innerBox } = search.grid
  const singles = domains.flatMap((domain) => [-1, 1].map((sign): Move => [[domain, sign]]))
  const { mostPairs } = NEIGHBOURHOOD
  const pairsUpTo = (most: number): Move[] =>
    2 * domains.length * (domains.length - 1) <= most ? pairsOf(singles) : []
  const hasContinuous = search.grid.hasContinuous(innerBox)
  const cheapPairs = pairsUpTo(search.isRelaxable ? mostPairs.evaluateRelaxable : mostPairs.evaluate)
  const steps = [
    () => descent.poll(singles, 'evaluate'),
    async () => hasContinuous && ((await solveIncumbent(search)) || descent.poll(singles, 'solve')),
    () => descent.poll(cheapPairs, 'evaluate'),
    async () => hasContinuous && descent.poll(pairsUpTo(mostPairs.solve), 'solve'),
  ]
  for (let step = 0, improvements = 0; step < steps.length; ) {
    if (descent.isUnbounded) return 'unbounded'
    if (search.budget.limit || improvements === NEIGHBOURHOOD.mostImprovements) return 'unfinished'
    const hasImproved = await steps[step]()
    improvements += Number(hasImproved)
    step = hasImproved ? 0 : step + 1
  }
  return search.budget.limit ? 'unfinished' : 'settled'
}

/** Solves for the incumbent's continuous entries, unless that is how it was found. Says whether that improved it. */
async function solveIncumbent(search: Search): Promise<boolean> {
  if (search.incumbent.result) return false
  const solved = await search.solveFixed(search.incumbent.x, { again: true })
  if (await search.offer(solved)) return true
  if (!search.beats(search.incumbent, solved)) search.incumbent = solved
  return false
}

function pairsOf(singles: readonly Move[]): Move[] {
  return singles.flatMap(([first], k) =>
    singles.slice(k + 1).flatMap(([second]) => (first[0] === second[0] ? [] : [[first, second]])),
  )
}

class Descent {
  /** Points that have been evaluated, where calls are costly. */
  private readonly seen = new Set<string>()

  constructor(private readonly search: Search) {
    this.seen.add(search.incumbent.x.join())
  }

  get isUnbounded(): boolean {
    const { incumbent, grid, isFeasible } = this.search
    const hasRunAway = grid.domains.some(
      (domain) => Math.abs(domain.positionOf(incumbent.x[domain.index])) > NEIGHBOURHOOD.runaway,
    )
    return incumbent.result?.status === 'unbounded' || (isFeasible && hasRunAway)
  }

  /** Tries each move in turn. One that gains is repeated at twice the length, for as long as it does. */
  async poll(moves: readonly Move[], trial: Trial): Promise<boolean> {
    let hasImproved = false
    for (const move of moves) {
      for (let length = 1; !this.isUnbounded && (await this.attempt(move, length, trial)); length *= 2)
        hasImproved = true
      if (this.search.budget.limit) break
    }
    return hasImproved
  }

  private async attempt(move: Move, length: number, trial: Trial): Promise<boolean> {
    const { search, seen } = this
    const { grid, incumbent } = search
    const x = incumbent.x.slice()
    for (const [domain, sign] of move) x[domain.index] = grid.shifted(domain, x[domain.index], sign * length)
    if (move.some(([{ index }]) => x[index] === incumbent.x[index])) return false
    if (trial === 'solve') return search.offer(await search.solveFixed(x))
    if (search.presolve.violation(x) > incumbent.violation + FEASIBILITY.doubtful) return false
    if (!search.isRelaxable && seen.size === seen.add(x.join()).size) return false
    return search.offer(await search.assess(x))
  }
}
