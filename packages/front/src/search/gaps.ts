import { novelty } from '../indicators/dominance.js'
import type { SolveRequest } from '../jobs/scheduler.js'
import type { Solution } from './archive.js'
import type { Search } from './search.js'

const PARAMETERS = {
  /** Well-placed neighbours all span about the same area. At this many times the median, they have a gap between them. */
  gap: 6,
  /** The weight of the objective that is held at the middle of a gap. */
  held: 1e-3,
}

/**
 * With two objectives, follows the front from each side into its gaps. A piece may break off only because the blends beyond
 * it are infeasible, or belong to a worse piece.
 */
export class GapFollower {
  /** By the objective that was lowered: the solutions that have been started from. */
  private readonly followed = [new WeakSet<Solution>(), new WeakSet<Solution>()]

  constructor(private readonly search: Search) {}

  /** Says whether it found a point that is worth a place. */
  async follow(): Promise<boolean> {
    const { archive, objectiveCount, settings } = this.search
    if (objectiveCount > 2 || settings.isConvex || settings.allowed || archive.solutions.length < 3) return false
    const { normalization } = archive
    const known = archive.scaled()
    const line = archive.best().toSorted((a, b) => a.objectives[0] - b.objectives[0])
    const areas = line.slice(1).map(({ objectives }, k) => {
      const [left, right] = [line[k].objectives, objectives].map((each) => normalization.scale(each))
      return (right[0] - left[0]) * (left[1] - right[1])
    })
    const usual = areas.toSorted((a, b) => a - b)[areas.length >> 1]
    const requests = areas.flatMap((area, k) =>
      area > PARAMETERS.gap * usual
        ? [...this.toward(line[k], line[k + 1], 1), ...this.toward(line[k + 1], line[k], 0)]
        : [],
    )
    const found = await this.search.solve(requests)
    return found.some((each) => each && novelty(normalization.scale(each.objectives), known) > Math.sqrt(usual) / 2)
  }

  /** Lowers one objective from a solution, while the other may rise halfway to its neighbour's. */
  private toward(start: Solution, neighbour: Solution, lowered: number): SolveRequest[] {
    if (this.followed[lowered].has(start)) return []
    this.followed[lowered].add(start)
    const { normalization } = this.search.archive
    const goals = start.objectives.map((value, i) => (value + neighbour.objectives[i]) / 2)
    const weights = normalization.stretch(goals.map((_, i) => (i === lowered ? 1 : PARAMETERS.held)))
    return [{ start: start.x, goals, weights }]
  }
}
