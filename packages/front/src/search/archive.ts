import { excess, novelty } from '../indicators/dominance.js'
import { endIndices, total } from '../indicators/vectors.js'
import type { SolvedPoint } from '../jobs/job.js'
import { bestSubset } from '../selection/subset.js'
import { Frame } from './frame.js'
import type { Space } from './space.js'

/** Where a local solve ended. */
export interface Solution extends SolvedPoint {
  readonly isCertified: boolean
  /** It is the least of one objective, from the best start known. */
  readonly isEnd?: boolean
}

/** Differences below this share of an objective's range are a local solve's error. */
export const RESOLUTION = 1e-6
/** A front may be all but flat toward an end, so an end gives way only to a point that is as good to round-off. */
const END_RESOLUTION = 1e-11

/** The best of all that the local solves have found. */
export class Archive {
  /** Mutually nondominated. An uncertified one is here only while no certified one is near it. */
  solutions: Solution[] = []
  /** The best subset so far, from which the next choice starts. */
  favourites: readonly Solution[] = []
  frame: Frame
  /** By objective: where a front that has no end is cut off. */
  ceiling?: number[]
  private certified: Solution[] = []
  private uncertified: Solution[] = []

  /** `sampleFrame` serves until there are solutions, and `capacity` is the most points that the front may have. */
  constructor(
    private readonly space: Space,
    private readonly sampleFrame: Frame,
    private readonly capacity: number,
  ) {
    this.frame = sampleFrame
  }

  /** About how far apart the points of a full front are. */
  get spacing(): number {
    return this.capacity ** (-1 / (this.frame.widths.length - 1))
  }

  /** The solutions' objectives in the present frame. */
  scaled(): number[][] {
    return this.solutions.map(({ objectives }) => this.frame.scale(objectives))
  }

  /** Whether objectives lie within the ceiling, but for a solve's error. */
  admits({ objectives }: { objectives: readonly number[] }): boolean {
    return this.ceiling?.every((most, i) => objectives[i] <= most + RESOLUTION * this.sampleFrame.widths[i]) ?? true
  }

  /** Starts again, below a ceiling. */
  cutOff(ceiling: number[]): void {
    this.ceiling = ceiling
    this.certified = []
    this.uncertified = []
    this.solutions = []
    this.frame = this.sampleFrame
  }

  add(solutions: readonly Solution[]): void {
    const found = solutions.filter((solution) => this.admits(solution))
    if (found.length === 0) return
    this.certified = this.distinctBest([...this.certified, ...found.filter(({ isCertified }) => isCertified)])
    this.uncertified = this.distinctBest([...this.uncertified, ...found.filter(({ isCertified }) => !isCertified)])
    const standIns = this.standIns()
    this.solutions = standIns.length > 0 ? this.distinctBest([...this.certified, ...standIns]) : this.certified
    this.frame = this.frameOf(this.solutions)
  }

  /** The front as it stands: the ends, and the others that add most hypervolume. */
  best(): Solution[] {
    if (this.solutions.length <= this.capacity) return this.solutions
    const scaled = this.scaled()
    const contenders = this.solutions.map((solution, index) => ({ solution, at: scaled[index], handicap: 0 }))
    const favourites = new Set(this.favourites)
    const ends = [...new Set(endIndices(scaled))].map((index) => contenders[index])
    const earlier = contenders.filter(({ solution }) => favourites.has(solution))
    return bestSubset(contenders, this.capacity, ends, earlier).map(({ solution }) => solution)
  }

  /** Uncertified points where the front would otherwise have a hole. */
  private standIns(): Solution[] {
    if (this.certified.length === 0 || this.uncertified.length === 0) return this.uncertified
    const frame = this.frameOf([...this.certified, ...this.uncertified])
    const certified = this.certified.map(({ objectives }) => frame.scale(objectives))
    return this.uncertified.filter(({ objectives }) => novelty(frame.scale(objectives), certified) > this.spacing)
  }

  /** Drops duplicates, and points that another dominates but for the solver's error, as it does weakly optimal ones. */
  private distinctBest(solutions: Solution[]): Solution[] {
    if (solutions.length === 0) return solutions
    const frame = this.frameOf(solutions)
    const ranked = solutions
      .map((solution) => {
        const at = frame.scale(solution.objectives)
        return { solution, at, sum: total(at) - (solution.isEnd ? RESOLUTION : 0) }
      })
      .sort((a, b) => a.sum - b.sum)
    const kept: typeof ranked = []
    for (const entry of ranked) {
      const isBeaten = kept.some(({ at }) => beats(at, entry.at, entry.solution.isEnd))
      if (!isBeaten) kept.push(entry)
    }
    const best = kept.map(({ solution }) => solution)
    // Copies of one point make a frame of their errors, in which they look far apart.
    if (best.every(({ x }) => this.space.isSame(x, best[0].x))) return [best[0]]
    return best
  }

  private frameOf(solutions: readonly Solution[]): Frame {
    return new Frame(
      solutions.map(({ objectives }) => objectives),
      this.sampleFrame.widths,
    )
  }
}

function beats(rival: number[], at: number[], isEnd = false): boolean {
  const isCopy = isEnd && excess(at, rival) <= 1e3 * RESOLUTION
  const resolution = isEnd && !isCopy ? END_RESOLUTION : RESOLUTION
  return excess(rival, at) <= resolution
}
