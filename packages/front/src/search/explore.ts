import { excess, novelty } from '../indicators/dominance.js'
import { endIndices, indexOfLeast, total } from '../indicators/vectors.js'
import type { Design, SolveRequest } from '../jobs/scheduler.js'
import { REFERENCE } from '../selection/contender.js'
import type { Solution } from './archive.js'
import { elites, variation } from './evolution.js'
import { alongRay, descentFrom, spreadRays, towardEnd } from './requests.js'
import type { Search } from './search.js'

const RAYS = 48
const OFFSPRING = 96
const GENERATIONS_PER_ROUND = 3
const MOST_ROUNDS = 200
const MOST_LEADS_PER_ROUND = 4
const RESTARTS_PER_ROUND = 4
/** A gain of less than this share of the objectives' ranges is no sign of a better basin. */
const MARGIN = 1e-3

/**
 * Looks for better basins and separate pieces. Cheap evaluations breed leads from the best points, and local solves
 * follow up those that beat the archive. It stops once that has stopped paying, and is more patient where it has seen
 * local solutions that are not global.
 */
export async function explore(search: Search): Promise<void> {
  const exploration = new Exploration(search)
  const { archive, scheduler } = search
  search.leads = search.sample.filter((design) => isFeasible(design) && archive.admits(design))
  await exploration.restart()
  for (let round = 0, idle = 0; round < MOST_ROUNDS && idle < exploration.patience; round++) {
    if (scheduler.interruption || scheduler.spent > 0.4) return
    search.stageEnd += (0.4 - search.stageEnd) / 8
    const found = await exploration.follow(await exploration.breed())
    const wantsRestart = exploration.isRugged || exploration.isBarren
    const restarted = wantsRestart && idle < 3 && (await exploration.restart())
    idle = found || restarted ? 0 : idle + 1
  }
}

/** A full front shows what a sparse one hid: offspring that beat a stretch of it. Says whether there were any. */
export async function lookAgain(search: Search): Promise<boolean> {
  if (search.scheduler.interruption || search.scheduler.spent > 0.8) return false
  const exploration = new Exploration(search)
  search.leads = []
  return exploration.follow(await exploration.breed())
}

class Exploration {
  /** Some local solution has turned out to be dominated. */
  isRugged = false
  /** Hardly any offspring are feasible, as with equalities, so that only local solves can explore. */
  isBarren = false
  private readonly rays: number[][]
  /** Every local solution, since a dominated one may still have the best value of some variable. */
  private readonly localSolutions: Solution[]
  private readonly followed = new Set<Design>()
  private restarts = 0
  /** Solves that beat a known solution, each a sign of more basins. */
  private discoveries = 0

  constructor(private readonly search: Search) {
    this.rays = spreadRays(search.objectiveCount, RAYS)
    this.localSolutions = [...search.archive.solutions]
  }

  /** Rounds without a discovery after which to stop. */
  get patience(): number {
    const { size } = this.search.settings.view
    if (this.isBarren) return 3
    return this.isRugged
      ? Math.min(2 * size, 30) + Math.min(2 * this.discoveries, 40)
      : Math.min(Math.ceil(size / 4) + 1, 4)
  }

  /** Evolves the leads for a few generations, and returns every feasible design that it met. */
  async breed(): Promise<Design[]> {
    const { search } = this
    const { space, archive, scheduler } = search
    const met = [...search.leads]
    for (let generation = 0; generation < GENERATIONS_PER_ROUND; generation++) {
      const best = [...archive.solutions, ...search.leads]
      const mates = [...best, ...this.localSolutions]
      const offspring = Array.from({ length: Math.min(OFFSPRING, scheduler.affordable(0.05)) }, (_, k) =>
        variation(space, space.pick(k % 2 ? best : archive.solutions).x, mates),
      )
      const children = (await scheduler.evaluate(offspring)).filter(isFeasible)
      this.isBarren = children.length <= offspring.length / 10
      const admitted = children.filter((child) => archive.admits(child))
      met.push(...admitted)
      const contenders = [...best.filter((design) => archive.admits(design)), ...admitted]
      search.leads = elites(contenders, this.rays, archive.normalization).filter(
        (design) => !('isCertified' in design) && !this.followed.has(design),
      )
    }
    return met
  }

  /** Solves from the designs that beat an end, dominate a solution, or lie far from every solution. */
  async follow(designs: readonly Design[]): Promise<boolean> {
    const { archive } = this.search
    const { normalization } = archive
    const known = archive.scaled()
    const fresh = designs.filter((design) => !this.followed.has(design))
    const scaled = fresh.map(({ objectives }) => normalization.scale(objectives))
    const requests: SolveRequest[] = []
    const take = (index: number, request: SolveRequest): void => {
      requests.push(request)
      known.push(scaled[index])
      this.followed.add(fresh[index])
    }
    endIndices(scaled).forEach((index, i) => {
      if (scaled[index][i] < -MARGIN / 10) take(index, towardEnd(fresh[index], i, archive))
    })
    let open = fresh.map((_, index) => index)
    for (let count = 0; count < MOST_LEADS_PER_ROUND; count++) {
      const promises = open.map((index) => this.promise(scaled[index], known))
      const best = open[indexOfLeast(promises, (promise) => (promise > 0 ? -promise : Infinity))]
      if (best === undefined) break
      take(best, descentFrom(fresh[best], normalization))
      open = open.filter((_, k) => promises[k] > 0)
    }
    return this.solve(requests)
  }

  /** Solves from far away: from the sample at first, and later from the best points with several variables changed. */
  async restart(): Promise<boolean> {
    const { space, archive, sample, scheduler, objectiveCount } = this.search
    if (scheduler.spent > 0.25) return false
    const points = Array.from({ length: RESTARTS_PER_ROUND }, (_, k) => {
      if (this.restarts === 0 || k % 2) return space.pick(sample).x
      return space.mutated(space.mutated(space.pick(archive.solutions).x))
    })
    const starts = (await scheduler.evaluate(points)).filter((design) => design !== undefined)
    const requests = starts.map((start) => {
      const turn = this.restarts++
      if (turn % 2 === 0) return towardEnd(start, (turn / 2) % objectiveCount, archive)
      return alongRay(start, this.rays[(objectiveCount + (turn - 1) / 2) % RAYS], archive.normalization)
    })
    return this.solve(requests)
  }

  /** Whether the solves made a discovery. */
  private async solve(requests: readonly SolveRequest[]): Promise<boolean> {
    const { archive } = this.search
    const { normalization } = archive
    const before = archive.scaled()
    const solutions = (await this.search.solve(requests)).filter((solution) => solution !== undefined)
    this.localSolutions.push(...solutions)
    const scaled = solutions.map(({ objectives }) => normalization.scale(objectives))
    const all = [...before, ...scaled]
    if (scaled.some((at) => before.some((other) => gainOver(other, at) > MARGIN))) this.discoveries++
    this.isRugged ||= scaled.some((at) =>
      all.some((other) => Math.max(gainOver(at, other), gainOver(other, at)) > MARGIN),
    )
    return scaled.some((at) => Math.min(...at) < -MARGIN || this.promise(at, before, 2) > 0)
  }

  /** Positive when a point dominates a known one, or is far from them all: farther by `caution`, if given. */
  private promise(at: number[], known: readonly number[][], caution = 1): number {
    const distance = novelty(at, known)
    if (distance <= 0) return 0
    const gain = known.reduce((most, other) => Math.max(most, gainOver(other, at)), 0)
    if (gain > MARGIN) return 1 + distance
    // Placing points by hypervolume will reach any lead, unless it lies beyond the reference point.
    const isOutside = Math.max(...at) > REFERENCE
    return distance - (isOutside ? MARGIN : Math.max(0.15, this.search.archive.spacing) * caution)
  }
}

/** By how much in all a rival dominates a point: 0 unless it does. */
function gainOver(at: number[], rival: number[]): number {
  return excess(rival, at) <= 1e-9 ? total(at) - total(rival) : 0
}

function isFeasible(design: Design | undefined): design is Design {
  return design?.maxViolation === 0
}
