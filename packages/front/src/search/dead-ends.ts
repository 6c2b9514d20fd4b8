import { excess } from '../indicators/dominance.js'
import { indexOfLeast } from '../indicators/vectors.js'
import type { Design } from '../jobs/scheduler.js'

/** What a solve aims for. Here all objectives are in their own units. */
export interface Aim {
  readonly goals: number[]
  readonly weights: number[]
}

/** A solve that came from one `side` found nothing that dominates `corner`. */
interface DeadEnd extends Aim {
  readonly corner: number[]
  readonly side: number
}

/** The predicted places that solves have failed to reach, so that gaps in the front are not tried for ever. */
export class DeadEnds {
  private readonly ends: DeadEnd[] = []

  /** Rules out the share `trust` of the way from the goals to the nearest solution. */
  note({ goals, weights }: Aim, start: number[], solutions: readonly Design[], trust: number): void {
    let shortfall = Infinity
    for (const { objectives } of solutions) {
      let largest = -Infinity
      for (let i = 0; i < goals.length; i++) largest = Math.max(largest, (objectives[i] - goals[i]) / weights[i])
      shortfall = Math.min(shortfall, largest)
    }
    if (shortfall <= 0) return
    const corner = goals.map((goal, i) => goal + trust * shortfall * weights[i])
    this.ends.push({ corner, side: sideOf(start, { goals, weights }), goals, weights })
  }

  rulesOut(objectives: number[], start: number[]): boolean {
    return this.ends.some((end) => excess(objectives, end.corner) < 0 && sideOf(start, end) === end.side)
  }
}

/** The objective in which a start falls farthest short of the goals. */
function sideOf(start: number[], { goals, weights }: Aim): number {
  return indexOfLeast(start, (value, i) => (goals[i] - value) / weights[i])
}
