import { nearest, novelties } from '@majorant/kernels/internal'
import { excess } from '../indicators/dominance.js'
import { endIndices } from '../indicators/vectors.js'
import type { Guess } from '../jobs/job.js'
import type { Design, SolveRequest } from '../jobs/scheduler.js'
import type { Contender } from '../selection/contender.js'
import { selectSubset } from '../selection/subset.js'
import { RESOLUTION, type Solution } from './archive.js'
import { type Blend, blends, type Site } from './blends.js'
import { type Aim, DeadEnds } from './dead-ends.js'
import { descentFrom } from './requests.js'
import type { Search } from './search.js'

/** A solution, or a place where a solve might find one. */
interface Candidate extends Contender, Site {
  readonly solution?: Solution
  /** The feasible design that shows the place to be within reach. Without one, it is only a prediction. */
  readonly design?: Design
  readonly blend?: Blend
  /** It breaks a constraint, in a wide gap. A solve from there reaches pieces that are cut off from its parents. */
  readonly isInfeasible?: boolean
}

/** Blends to try for each point. Among many points the place of one matters less, and choosing it costs more. */
const blendsFor = (points: number): number => Math.min(5 * points, 400 + 2 * points)

const PLACEMENT = {
  /** Each coarse round has so many times fewer points than the next, and a new solve must gain this share there. */
  coarsening: 3.5,
  coarsePenalty: 0.3,
  /** What a new solve must gain over keeping a solution, in each round with the full number of points. */
  penalties: [0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.5, 0.5],
  /** A place that is only predicted must gain so many times as much. */
  predictionPenalty: 1.5,
  /** The front is settled after a round that solves for no more than this share of its points. */
  settled: 0.02,
  /** With over two objectives, the first full round tries so many generations of blends before it solves. */
  firstGenerations: { least: 5, perObjective: 1.5, mostBlends: 7000 },
  /** A blend that misses its predicted place by less than this share of its gap has borne it out. */
  borneOut: 0.25,
  /** Of an objective in which a blend's parents agree. A prediction is often out of reach, and must not slide off a rim. */
  leastWeight: { curve: 1e-3, design: 0.2, prediction: 0.02 },
  /** A gap of this share of the front may hold a piece of its own. */
  wideGap: 0.1,
  /** A solution that comes less than this share of the way from a site to its blend may mean that the front breaks off. */
  leastProgress: 0.25,
}

/** Places the points: chooses the candidates of most hypervolume and certifies them, first a few and then all. */
export async function place(search: Search): Promise<void> {
  const placement = new Placement(search)
  const { points } = search.settings
  const { coarsening, coarsePenalty, firstGenerations, penalties, settled } = PLACEMENT
  const coarse: number[] = []
  for (let count = points / coarsening; count > search.archive.solutions.length + 2; count /= coarsening)
    coarse.unshift(Math.ceil(count))
  const from = search.stageEnd
  for (const count of coarse) {
    search.stageEnd = from + ((0.9 - from) * count) / points
    await placement.round(count, coarsePenalty, 1)
  }
  const wanted = Math.max(firstGenerations.least, firstGenerations.perObjective * search.objectiveCount - 1)
  const first = Math.min(Math.floor(wanted), Math.ceil(firstGenerations.mostBlends / blendsFor(points)))
  for (const [index, penalty] of penalties.entries()) {
    search.stageEnd = 1 - 0.1 / (index + 1)
    const generations = index > 0 || search.objectiveCount === 2 ? 1 : first
    const solves = await placement.round(points, penalty, generations)
    if (solves <= settled * points && (solves === 0 || search.archive.solutions.length >= points)) return
  }
}

/** Solves again, with no cap, from the points of the front that missed the tolerance. */
export async function retryUncertified(search: Search): Promise<void> {
  const { archive } = search
  if (archive.solutions.every(({ isCertified }) => isCertified)) return
  const uncertified = archive.best().filter(({ isCertified }) => !isCertified)
  // When most missed it, the cause is the problem's and would only be met again.
  if (uncertified.length > Math.max(2, search.settings.points / 10)) return
  await search.solve(
    uncertified.map((solution) => ({ ...descentFrom(solution, archive.normalization), isEssential: true })),
  )
}

class Placement {
  private readonly deadEnds = new DeadEnds()

  constructor(private readonly search: Search) {}

  /** Returns the number of solves that it made. */
  async round(count: number, penalty: number, generations: number): Promise<number> {
    const { search } = this
    const { archive, scheduler } = search
    if (scheduler.interruption) return 0
    const scaled = archive.scaled()
    const solved = archive.solutions.map(
      (solution, index): Candidate => ({ x: solution.x, at: scaled[index], penalty: 0, solution }),
    )
    const elites = search.elites.map((design) => this.candidateAt(design, penalty))
    const ends = [...new Set(endIndices(scaled))].map((index) => solved[index])
    const lastSubset = new Set(archive.lastSubset)
    const earlier = solved.filter(({ solution }) => solved.length <= count || lastSubset.has(solution as Solution))
    const newAmong = (candidates: Candidate[]): Candidate[] => {
      const places = candidates.map(({ at }) => at)
      const distances = novelties(places, scaled)
      return candidates.filter((_, k) => distances[k] > RESOLUTION)
    }

    let chosen = await scheduler.compute(selectSubset([...solved, ...newAmong(elites)], count, ends, earlier))
    for (let generation = 0; chosen && generation < generations; generation++) {
      const trials = await this.candidatesBetween(chosen, blendsFor(count), penalty)
      const contenders: Candidate[] = [...new Set([...solved, ...chosen, ...newAmong(trials)])]
      chosen = await scheduler.compute(selectSubset(contenders, count, ends, chosen))
    }
    if (!chosen) return 0
    const unsolved = search.space.shuffled(chosen.filter(({ solution }) => !solution))
    const found = await this.certify(unsolved)
    archive.lastSubset = [...chosen.map(({ solution }) => solution), ...found].filter((each) => each !== undefined)
    return unsolved.length
  }

  /** Evaluates blends of the sites. Where one is infeasible or poor, a solve may still reach what it predicts. */
  private async candidatesBetween(sites: readonly Candidate[], count: number, penalty: number): Promise<Candidate[]> {
    const { space, scheduler, archive } = this.search
    const trials = blends(sites, count, space)
    const designs = await scheduler.evaluate(
      trials.slice(0, scheduler.affordable(0.2) < count ? 0 : undefined).map(({ x }) => x),
    )
    const candidates: Candidate[] = []
    for (let k = 0; k < trials.length; k++) {
      const blend = trials[k]
      const design = designs[k]
      const actual = design?.maxViolation === 0 && archive.admits(design) && this.candidateAt(design, penalty, blend)
      if (actual) candidates.push(actual)
      if (!blend.isBetween || (actual && bearsOut(actual, blend))) continue
      const predicted = this.prediction(blend, design, penalty)
      if (predicted) candidates.push(predicted)
    }
    return candidates
  }

  /** The place that a blend predicts, unless solves have failed to reach it. */
  private prediction(blend: Blend, design: Design | undefined, penalty: number): Candidate | undefined {
    const { normalization } = this.search.archive
    const { x, at, gap, parent } = blend
    if (this.deadEnds.rulesOut(normalization.unscale(at), normalization.unscale(originOf(parent as Candidate).at)))
      return undefined
    const isInfeasible = (design?.maxViolation ?? 0) > 0 && Math.hypot(...gap) > PLACEMENT.wideGap
    return { x, at, penalty: PLACEMENT.predictionPenalty * penalty, blend, isInfeasible }
  }

  private candidateAt(design: Design, penalty: number, blend?: Blend): Candidate {
    return { x: design.x, at: this.search.archive.normalization.scale(design.objectives), penalty, design, blend }
  }

  private async certify(candidates: readonly Candidate[]): Promise<(Solution | undefined)[]> {
    const { search } = this
    const { normalization } = search.archive
    const guides = search.archive.solutions.filter(({ multipliers }) => multipliers)
    const neighbours = nearest(
      candidates.map(({ at }) => at),
      guides.map(({ objectives }) => normalization.scale(objectives)),
    )
    const requests = candidates.map((candidate, k) => this.requestFor(candidate, guides[neighbours[k]]))
    const found = await search.solve(requests)
    const tried = new Set(candidates.map(({ design }) => design))
    search.elites = search.elites.filter((elite) => !tried.has(elite))
    candidates.forEach((candidate, k) => {
      if (candidate.design) return
      const trust = found[k]?.isCertified && !candidate.isInfeasible ? 1 : 0.5
      this.deadEnds.note(requests[k], normalization.unscale(originOf(candidate).at), search.archive.solutions, trust)
    })
    return found
  }

  private requestFor(candidate: Candidate, neighbour?: Solution): SolveRequest & Aim {
    const { normalization } = this.search.archive
    // Between two solutions a blend all but meets equalities, and is nearer the answer than either.
    const startsHere = candidate.isInfeasible || this.search.settings.hasEqualities
    const gap = candidate.blend?.gap ?? candidate.at.map(() => 1)
    const widest = Math.max(...gap)
    const floor = PLACEMENT.leastWeight[gap.length === 2 ? 'curve' : candidate.design ? 'design' : 'prediction']
    const direction = gap.map((side) => side / widest + floor)
    const guess = guessFor(candidate, direction, neighbour)
    return {
      start: startsHere ? candidate.x : originOf(candidate).x,
      goals: candidate.design?.objectives ?? normalization.unscale(candidate.at),
      weights: normalization.stretch(direction),
      ...(guess && { guess }),
    }
  }
}

function bearsOut({ at }: Candidate, blend: Blend): boolean {
  return excess(at, blend.at) < PLACEMENT.borneOut * Math.max(...blend.gap)
}

/** The feasible site from which to solve for a candidate. */
function originOf(candidate: Candidate): Site {
  return candidate.solution || candidate.design || !candidate.blend
    ? candidate
    : originOf(candidate.blend.parent as Candidate)
}

/** The candidate's own place, unless that lies in a wide gap. */
function guessFor(candidate: Candidate, direction: readonly number[], neighbour?: Solution): Guess | undefined {
  if (!neighbour?.multipliers || candidate.isInfeasible) return undefined
  const { activeConstraints, multipliers } = neighbour
  const shortfalls = originOf(candidate).at.map((value, i) => (value - candidate.at[i]) / direction[i])
  const mostShortfall = (1 - PLACEMENT.leastProgress) * Math.max(...shortfalls) + RESOLUTION
  return { x: candidate.x, neighbour: { activeConstraints, multipliers }, mostShortfall }
}
