import { nearlyCovers, novelty } from '../indicators/dominance.js'
import { endIndices, total } from '../indicators/vectors.js'
import type { SolvedPoint } from '../jobs/job.js'
import { selectSubset } from '../selection/subset.js'
import { complete } from '../steps.js'
import { Normalization } from './normalization.js'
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
export const END_RESOLUTION = 1e-11

/** The best of all that the local solves have found. */
export class Archive {
  /** Mutually nondominated. An uncertified one is here only while no certified one is near it. */
  solutions: Solution[] = []
  /** The best subset so far, from which the next choice starts. */
  lastSubset: readonly Solution[] = []
  normalization: Normalization
  /** By objective: where a front that has no end is cut off. */
  ceiling?: number[]
  private certified: Solution[] = []
  private uncertified: Solution[] = []

  /** `sampleNormalization` serves until there are solutions, and `capacity` is the most points that the front may have. */
  constructor(
    private readonly space: Space,
    private readonly sampleNormalization: Normalization,
    private readonly capacity: number,
  ) {
    this.normalization = sampleNormalization
  }

  /** About how far apart the points of a full front are. */
  get spacing(): number {
    return this.capacity ** (-1 / (this.normalization.widths.length - 1))
  }

  /** The solutions' objectives in the present normalization. */
  scaled(): number[][] {
    return this.solutions.map(({ objectives }) => this.normalization.scale(objectives))
  }

  /** Whether objectives lie within the ceiling, but for a solve's error. */
  admits({ objectives }: { objectives: readonly number[] }): boolean {
    return (
      this.ceiling?.every((most, i) => objectives[i] <= most + RESOLUTION * this.sampleNormalization.widths[i]) ?? true
    )
  }

  /** Starts again, below a ceiling. */
  cutOff(ceiling: number[]): void {
    this.ceiling = ceiling
    this.certified = []
    this.uncertified = []
    this.solutions = []
    this.normalization = this.sampleNormalization
  }

  add(solutions: readonly Solution[]): void {
    const found = solutions.filter((solution) => this.admits(solution))
    if (found.length === 0) return
    this.certified = this.distinctBest([...this.certified, ...found.filter(({ isCertified }) => isCertified)])
    this.uncertified = this.distinctBest([...this.uncertified, ...found.filter(({ isCertified }) => !isCertified)])
    const gapFillers = this.gapFillers()
    this.solutions = gapFillers.length > 0 ? this.distinctBest([...this.certified, ...gapFillers]) : this.certified
    this.normalization = this.normalizationOf(this.solutions)
  }

  /** The front as it stands: the ends, and the others that add most hypervolume. */
  best(): Solution[] {
    if (this.solutions.length <= this.capacity) return this.solutions
    const scaled = this.scaled()
    const contenders = this.solutions.map((solution, index) => ({ solution, at: scaled[index], penalty: 0 }))
    const lastSubset = new Set(this.lastSubset)
    const ends = [...new Set(endIndices(scaled))].map((index) => contenders[index])
    const earlier = contenders.filter(({ solution }) => lastSubset.has(solution))
    return complete(selectSubset(contenders, this.capacity, ends, earlier)).map(({ solution }) => solution)
  }

  /** Uncertified points where the front would otherwise have a hole. */
  private gapFillers(): Solution[] {
    if (this.certified.length === 0 || this.uncertified.length === 0) return this.uncertified
    const normalization = this.normalizationOf([...this.certified, ...this.uncertified])
    const certified = this.certified.map(({ objectives }) => normalization.scale(objectives))
    return this.uncertified.filter(
      ({ objectives }) => novelty(normalization.scale(objectives), certified) > this.spacing,
    )
  }

  /** Drops duplicates, and points that another dominates but for the solver's error, as it does weakly optimal ones. */
  private distinctBest(solutions: Solution[]): Solution[] {
    if (solutions.length === 0) return solutions
    const normalization = this.normalizationOf(solutions)
    const ranked = solutions
      .map((solution) => {
        const at = normalization.scale(solution.objectives)
        return { solution, at, sum: total(at) - (solution.isEnd ? RESOLUTION : 0) }
      })
      .sort((a, b) => a.sum - b.sum)
    const best: Solution[] = []
    const rivals: number[][] = []
    for (const { solution, at } of ranked) {
      if (solution.isEnd ? rivals.some((rival) => beatsEnd(rival, at)) : isBeaten(at, rivals)) continue
      best.push(solution)
      rivals.push(at)
    }
    // Copies of one point make a normalization of their errors, in which they look far apart.
    if (best.every(({ x }) => this.space.isSame(x, best[0].x))) return [best[0]]
    return best
  }

  private normalizationOf(solutions: readonly Solution[]): Normalization {
    return new Normalization(
      solutions.map(({ objectives }) => objectives),
      this.sampleNormalization.widths,
    )
  }
}

function isBeaten(at: number[], rivals: readonly number[][]): boolean {
  for (let k = 0; k < rivals.length; k++) if (nearlyCovers(rivals[k], at, RESOLUTION)) return true
  return false
}

function beatsEnd(rival: number[], end: number[]): boolean {
  const isCopy = nearlyCovers(end, rival, 1e3 * RESOLUTION)
  return nearlyCovers(rival, end, isCopy ? RESOLUTION : END_RESOLUTION)
}
