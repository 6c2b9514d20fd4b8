import type { Design, SolveRequest } from '../jobs/scheduler.js'
import { GapFollower } from '../search/gaps.js'
import type { Search } from '../search/search.js'
import type { Explorer, Progress, Stage } from './explorer.js'
import { gainOver, improvements, MARGIN } from './improvement.js'

const EXPLORATION = {
  mostRounds: { infeasible: 4, outline: 200 },
  /** The share of a budget of time or evaluations at which a stage ends, which leaves the rest for placing points. */
  budgetShare: { outline: 0.4, review: 0.8 },
  /** A stage that is cut short within so many rounds of a discovery has probably missed others. */
  recentRounds: 3,
}

/** Runs the explorers in rounds, and makes the solves that they ask for. */
export class Exploration {
  private readonly explorers: { stages: readonly Stage[]; propose: ReturnType<Explorer['start']>; failures: number }[]
  private readonly gaps: GapFollower
  private readonly localSolutions: Design[] = []
  private isMultimodal = false
  /** Solves that beat a known solution, each a sign of more basins. */
  private discoveries = 0
  private reviews = 0
  /** By stage: it had to end while it was still making discoveries. */
  private readonly unfinished = { outline: false, review: false }

  constructor(
    private readonly search: Search,
    explorers: readonly Explorer[],
  ) {
    this.gaps = new GapFollower(search)
    this.explorers = explorers.map((explorer) => ({
      stages: explorer.stages,
      propose: explorer.start(search),
      failures: 0,
    }))
  }

  get isUnfinished(): boolean {
    return this.unfinished.outline || this.unfinished.review
  }

  /** Looks for a first feasible point. */
  async findFeasible(): Promise<void> {
    const { search } = this
    for (let round = 0; round < EXPLORATION.mostRounds.infeasible && !search.hasPoints && !search.isOver; round++) {
      await this.round('infeasible', round, round)
    }
  }

  /** Explores until that has stopped paying. */
  async outline(): Promise<void> {
    const { search } = this
    const { mostRounds, budgetShare } = EXPLORATION
    this.localSolutions.push(...search.archive.solutions)
    for (let round = 0, idleRounds = 0; idleRounds < this.patience; round++) {
      if (round === mostRounds.outline || search.isOver || search.scheduler.spent > budgetShare.outline) {
        this.unfinished.outline = this.discoveries > 0 && idleRounds < EXPLORATION.recentRounds
        return
      }
      search.stageEnd += (0.4 - search.stageEnd) / 8
      idleRounds = (await this.round('outline', round, idleRounds)) ? 0 : idleRounds + 1
    }
  }

  /** A full front shows what a sparse one hid: gaps, and points that beat a stretch of it. Says whether any were found. */
  async review(): Promise<boolean> {
    if (this.search.isOver || this.search.scheduler.spent > EXPLORATION.budgetShare.review) return false
    if (await this.gaps.follow()) return true
    this.unfinished.review = await this.round('review', this.reviews++, 0)
    return this.unfinished.review
  }

  /** Rounds without a discovery after which to stop. It is more where there are known to be many basins. */
  private get patience(): number {
    const { size } = this.search.settings.view
    if (this.search.isTightlyConstrained) return 3
    return this.isMultimodal
      ? Math.min(2 * size, 30) + Math.min(2 * this.discoveries, 40)
      : Math.min(Math.ceil(size / 4) + 1, 4)
  }

  /** Whether the round made a discovery. */
  private async round(stage: Stage, round: number, idleRounds: number): Promise<boolean> {
    let hasFound = false
    for (const explorer of this.explorers) {
      const { stages, propose, failures } = explorer
      if (!stages.includes(stage) || (stage === 'infeasible' && this.search.hasPoints)) continue
      const { isMultimodal, localSolutions } = this
      const progress: Progress = {
        stage,
        round,
        idleRounds,
        ownFailures: failures,
        isLastRound: !hasFound && idleRounds + 1 >= this.patience,
        isMultimodal,
        localSolutions,
      }
      const requests = await propose(progress)
      if (requests.length === 0) continue
      const isDiscovery = await this.solve(requests)
      explorer.failures = isDiscovery || stage === 'infeasible' ? 0 : failures + 1
      hasFound ||= isDiscovery
    }
    return hasFound
  }

  private async solve(requests: readonly SolveRequest[]): Promise<boolean> {
    const { archive } = this.search
    const { normalization } = archive
    const before = archive.scaled()
    const solutions = (await this.search.solve(requests)).filter((solution) => solution !== undefined)
    this.localSolutions.push(...solutions)
    const scaled = solutions.map(({ objectives }) => normalization.scale(objectives))
    const all = [...before, ...scaled]
    if (scaled.some((at) => before.some((other) => gainOver(other, at) > MARGIN))) this.discoveries++
    this.isMultimodal ||= scaled.some((at) =>
      all.some((other) => Math.max(gainOver(at, other), gainOver(other, at)) > MARGIN),
    )
    const gains = improvements(scaled, before, archive.spacing, 2)
    return scaled.some((at, k) => Math.min(...at) < -MARGIN || gains[k] > 0)
  }
}
