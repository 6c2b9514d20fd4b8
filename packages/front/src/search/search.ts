import { seededRandom } from '@majorant/core/plugin'
import { type Design, Scheduler, type SolveRequest } from '../jobs/scheduler.js'
import { presentPoints } from '../points.js'
import type { Settings } from '../settings.js'
import { Archive, type Solution } from './archive.js'
import { Normalization } from './normalization.js'
import { Space } from './space.js'

/** Solves between two updates of the archive and of the progress. An update costs the square of the archive's size. */
const SOLVES_PER_UPDATE = { least: 16, shareOfArchive: 1 / 8 }
const SAMPLE_SIZE = { forScale: 8, forSearch: 64 }

/** Everything that one call of `front` learns. */
export class Search {
  /** Feasible points that look good but that no local solve has started from. */
  elites: Design[] = []
  /** Hardly any variations of a feasible point are feasible, as with equalities, so that only solves can explore. */
  isTightlyConstrained = false
  /** The share of the work that will be done when the present stage ends. */
  stageEnd = 0
  private fraction = 0

  private constructor(
    readonly settings: Settings,
    readonly scheduler: Scheduler,
    readonly space: Space,
    readonly archive: Archive,
    /** The points of the first sample at which every function is finite. */
    readonly sample: Design[],
    /** Its solves leave out the inequalities that are not known to be convex. */
    readonly isRelaxed = false,
  ) {}

  /** Begins by evaluating the start and a sample of the box. */
  static async begin(settings: Settings): Promise<Search> {
    const { view, seed, points } = settings
    const scheduler = new Scheduler(settings)
    const space = new Space(view, seededRandom(seed), settings.allowed)
    const size = Math.min(
      SAMPLE_SIZE[settings.isConvex || settings.isLarge ? 'forScale' : 'forSearch'],
      scheduler.affordable(0.1),
    )
    const start = settings.usesStart || size === 0 ? [space.clip(Array.from(view.start))] : []
    const evaluated = await scheduler.evaluate([...start, ...space.sample(size)])
    const sample = evaluated.filter((design) => design !== undefined)
    const objectives = sample.length > 0 ? sample.map((design) => design.objectives) : [view.signs.map(() => 0)]
    return new Search(settings, scheduler, space, new Archive(space, new Normalization(objectives), points), sample)
  }

  /** A search for the ends of the relaxed front and a few points more, from what this one knows and on its budget. */
  relaxed(): Search {
    const { settings, scheduler, space, archive, objectiveCount } = this
    const known = [...archive.solutions, ...this.sample].map(({ x, objectives }) => ({
      x,
      objectives,
      maxViolation: 0,
    }))
    const empty = new Archive(space, archive.normalization, 2 * objectiveCount)
    if (archive.ceiling) empty.cutOff(archive.ceiling)
    return new Search({ ...settings, onProgress: undefined }, scheduler, space, empty, known, true)
  }

  get objectiveCount(): number {
    return this.settings.view.signs.length
  }

  get hasPoints(): boolean {
    return this.archive.solutions.length > 0
  }

  /** A limit has been reached, or a solve has shown that the front has no end. */
  get isOver(): boolean {
    const { interruption, failures } = this.scheduler
    return interruption !== undefined || failures.some(({ status }) => status === 'unbounded')
  }

  /** An evaluation cannot tell which constraint is broken, so a relaxed search overlooks all, unless some are equalities. */
  async evaluate(points: number[][]): Promise<(Design | undefined)[]> {
    const designs = await this.scheduler.evaluate(points)
    const overlooks = this.isRelaxed && !this.settings.hasEqualities
    return overlooks ? designs.map((design) => design && { ...design, maxViolation: 0 }) : designs
  }

  /** Makes the local solves and archives what they find. An entry is undefined where a solve found nothing feasible. */
  async solve(requests: readonly SolveRequest[], { isEnd = false } = {}): Promise<(Solution | undefined)[]> {
    const solutions: (Solution | undefined)[] = []
    let archived = 0
    const update = async (): Promise<void> => {
      this.archive.add(solutions.slice(archived).filter((solution) => solution !== undefined))
      this.fraction += ((this.stageEnd - this.fraction) * (solutions.length - archived)) / (requests.length - archived)
      archived = solutions.length
      await this.report()
    }
    const posed = this.isRelaxed ? requests.map((request) => ({ ...request, relaxed: true })) : requests
    for await (const { point, status } of this.scheduler.solve(posed)) {
      solutions.push(point && { ...point, isCertified: status === 'converged', isEnd })
      const { least, shareOfArchive } = SOLVES_PER_UPDATE
      if (solutions.length - archived >= Math.max(least, shareOfArchive * this.archive.solutions.length)) await update()
    }
    if (solutions.length > archived) await update()
    return solutions
  }

  async report(fraction = Math.min(0.99, Math.max(this.fraction, this.scheduler.spent))): Promise<void> {
    const { settings, archive, scheduler } = this
    await settings.onProgress?.({
      fraction,
      found: Math.min(archive.solutions.length, settings.points),
      solves: scheduler.solves,
      evaluations: scheduler.evaluations,
      seconds: scheduler.seconds,
      points: () => presentPoints(archive.best(), settings.view),
    })
  }
}
