import { endIndices, indexOfLeast } from '../indicators/vectors.js'
import { type Design, isFeasible, type SolveRequest } from '../jobs/scheduler.js'
import { descentFrom, nearestAlong, spreadRays, towardEnd, withGuess } from '../search/requests.js'
import type { Search } from '../search/search.js'
import type { Space } from '../search/space.js'
import type { Explorer, Progress } from './explorer.js'
import { improvements, MARGIN } from './improvement.js'

const EVOLUTION = {
  /** The population is the best design along each of so many directions. */
  rays: 48,
  offspring: 96,
  generationsPerRound: 3,
  mostSolvesPerRound: 4,
}

/** Varies the best points by mutation and crossover, which is cheap, and solves from offspring that beat the archive. */
export const evolution: Explorer = {
  name: 'evolution',
  stages: ['outline', 'review'],
  start(search) {
    const population = new Population(search)
    return async (progress) => population.requestsFor(await population.evolve(progress))
  },
}

class Population {
  private readonly rays: number[][]
  private readonly followed = new WeakSet<Design>()

  constructor(private readonly search: Search) {
    this.rays = spreadRays(search.objectiveCount, EVOLUTION.rays)
  }

  /** Evolves the elites for a few generations, and returns every feasible design that it met. */
  async evolve({ stage, round, localSolutions }: Progress): Promise<Design[]> {
    const { search } = this
    const { space, archive, scheduler } = search
    const isAdmitted = (design: Design): boolean => archive.admits(design)
    if (stage === 'review') search.elites = []
    else if (round === 0) search.elites = search.sample.filter(isFeasible).filter(isAdmitted)
    const met = [...search.elites]
    for (let generation = 0; generation < EVOLUTION.generationsPerRound; generation++) {
      const best = [...archive.solutions, ...search.elites]
      const mates = stage === 'review' ? best : [...best, ...localSolutions]
      const offspring = Array.from({ length: Math.min(EVOLUTION.offspring, scheduler.affordable(0.05)) }, (_, k) =>
        variation(space, space.pick(k % 2 ? best : archive.solutions).x, mates),
      )
      const feasible = (await search.evaluate(offspring)).filter(isFeasible)
      search.isTightlyConstrained = feasible.length <= offspring.length / 10
      met.push(...feasible.filter(isAdmitted))
      search.elites = this.elitesOf([...best, ...feasible].filter(isAdmitted)).filter(
        (design) => !('isCertified' in design) && !this.followed.has(design),
      )
      if (feasible.length === 0) break
    }
    return met
  }

  /** Solves from the designs that beat an end, dominate a solution, or lie far from every solution. */
  requestsFor(designs: readonly Design[]): SolveRequest[] {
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
    for (let count = 0; count < EVOLUTION.mostSolvesPerRound; count++) {
      const gains = improvements(
        open.map((index) => scaled[index]),
        known,
        archive.spacing,
      )
      const best = open[indexOfLeast(gains, (gain) => (gain > 0 ? -gain : Infinity))]
      if (best === undefined) break
      take(best, withGuess(descentFrom(fresh[best], normalization), fresh[best], archive))
      open = open.filter((_, k) => gains[k] > 0)
    }
    return requests
  }

  /** The designs that are best in an objective or nearest along some ray: a spread of nondominated ones. */
  private elitesOf(designs: readonly Design[]): Design[] {
    const scaled = designs.map(({ objectives }) => this.search.archive.normalization.scale(objectives))
    return [...new Set([...endIndices(scaled), ...nearestAlong(this.rays, scaled)])]
      .filter((index) => index >= 0)
      .map((index) => designs[index])
  }
}

/** A variation on a parent. `mates` lend it values and differences. */
function variation(space: Space, parent: readonly number[], mates: readonly Design[]): number[] {
  const draw = space.random()
  if (draw < 0.55) return space.mutated(parent)
  if (draw < 0.7) return space.mutated(space.mutated(parent))
  const mate = space.pick(mates).x
  if (draw < 0.85) {
    const share = space.random()
    const child = parent.map((value, j) => (space.random() < share ? mate[j] : value))
    return child.every((value, j) => value === parent[j] || value === mate[j]) && parent.length < 4
      ? space.mutated(child)
      : child
  }
  // A difference of feasible points keeps to linear equalities, and follows valleys that no one variable does.
  const other = space.pick(mates).x
  const step = space.random()
  return space.clip(parent.map((value, j) => value + step * (mate[j] - other[j])))
}
