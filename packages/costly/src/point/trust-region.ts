import { FailureEdge } from '../models/failure-edge.js'
import { type FailureModel, FailureOdds } from '../models/failure-model.js'
import { Fitter } from '../models/fitter.js'
import { ModelProblem } from '../models/model-problem.js'
import { farthestPoint } from '../sampling.js'
import { type Design, isDesign, isFailure, type Site, type Study } from '../study.js'
import { clearance, distance, sortedBy } from '../vectors.js'
import type { Preference } from './preference.js'

const REGION = {
  /** In unit coordinates, along each axis. */
  firstRadius: 0.5,
  /** One batch holds the models' best points within each of these multiples of the radius. */
  multiples: [1, 0.4, 2.5, 0.15],
  /** The most that the radius falls after a batch, and after one whose models saw no step worth taking. */
  shrink: 1 / 3,
  collapse: 1 / 20,
  /** A model takes the nearest `base` sites, and `perVariable` more for each variable. */
  sites: { base: 12, perVariable: 7, most: 160 },
  /** Points closer than this share of the radius tell the models nothing new. */
  leastGap: 0.01,
}

const AT_EDGE = {
  /** A step ends on the edge of a failing region if the edge's model is above this. Good calls are at −1 or below. */
  level: -0.1,
  /** A call tells only which side of the edge it is on, so it takes this many for each variable to halve the radius. */
  callsToHalve: 5,
  /** Where none of a batch fails, the edge is farther off than it seemed, and the radius grows by this. */
  growth: 1.5,
  /** Those calls lie this many radii along the edge, and at levels of its model up to this far from 0. */
  reach: 1.5,
  levels: 0.7,
  /** Along a true edge, about half of the calls fail. With fewer than this share, it is in doubt. */
  doubtfulRate: 0.35,
  /** For how many steps the search still counts as at the edge. */
  memory: 3,
  /** A design stays on an edge that has held back a step this short from this near it, whatever later steps meet. */
  near: 2e-3,
  /** The edge is fitted to this many times as many good calls as the outputs are, and as many failed. Far ones can make that singular. */
  sites: [2, 0.5],
}

const failureRate = ({ outcomes }: Study): number => outcomes.filter(isFailure).length / outcomes.length

const stepLength = (from: Design, to: Design): number =>
  Math.max(...to.u.map((entry, k) => Math.abs(entry - from.u[k])))

interface Proposal {
  readonly points: Float64Array[]
  readonly isStationary: boolean
  /** Set if the models' step ends on it. */
  readonly edge?: FailureEdge
}

/** Moves one design downhill, a batch at a time, on models of the calls around it. */
export class TrustRegion {
  radius: number = REGION.firstRadius
  readonly fitter: Fitter
  private sinceEdge = Infinity
  private lastOnEdge?: Design

  constructor(
    private readonly study: Study,
    private readonly preference: Preference,
  ) {
    this.fitter = new Fitter(study.space)
  }

  /** Whether one of the latest steps was held back by the edge of a failing region. */
  get isAtEdge(): boolean {
    return this.sinceEdge < AT_EDGE.memory
  }

  isOnEdge(design: Design): boolean {
    return this.isAtEdge || (this.lastOnEdge !== undefined && stepLength(this.lastOnEdge, design) < AT_EDGE.near)
  }

  /** Calls one batch around a design, and gives the best design after it. */
  async step(centre: Design): Promise<Design> {
    const { study, preference } = this
    const { points, isStationary, edge } = await this.propose(centre)
    const designs = (await study.callBatch(points.slice(0, study.dispatcher.left))).filter(isDesign)
    const best = preference.best(centre, designs)
    const length = stepLength(centre, best)
    if (edge && this.radius < AT_EDGE.near) this.lastOnEdge = best
    const atEdge =
      designs.length === points.length
        ? AT_EDGE.growth
        : 2 ** (-points.length / (AT_EDGE.callsToHalve * study.space.size))
    const factor = edge ? Math.max(REGION.shrink, atEdge) : isStationary ? REGION.collapse : REGION.shrink
    this.radius = Math.max(factor * this.radius, Math.min(1.5 * length, 3 * this.radius))
    this.sinceEdge = edge ? 0 : this.sinceEdge + 1
    return best
  }

  private async propose(centre: Design): Promise<Proposal> {
    const { study, preference, radius } = this
    const { space, random, settings } = study
    const sites = this.sitesAround(centre)
    const failure = this.failureModel(centre, sites)
    const models = this.fitter.fit(sites)
    const model = await ModelProblem.of(study, sites, failure, models)

    const taken = study.outcomes.map(({ u }) => u)
    const points: Float64Array[] = []
    const take = (x: Float64Array | undefined, gap: number): void => {
      if (!x || points.length >= settings.batch || clearance(space.toUnit(x), taken) <= gap) return
      points.push(x)
      taken.push(space.toUnit(x))
    }
    let edge: FailureEdge | undefined
    let isStationary = centre.isFeasible
    const count = Math.max(1, Math.floor(settings.batch / 2))
    for (const [k, multiple] of REGION.multiples.slice(0, count).entries()) {
      const target = preference.target(centre, multiple * radius)
      // The constraints' margins depend on how far the step goes, so a first solve finds that out.
      const bold = await model.improve(centre.x, target)
      if (k === 0 && bold && failure instanceof FailureEdge && failure.value(bold) > AT_EDGE.level) edge = failure
      isStationary &&= !!bold && distance(space.toUnit(bold), centre.u) < REGION.leastGap * radius
      const hasMargins = bold && study.composition.inequalities.length > 0
      take(hasMargins ? await model.improve(centre.x, target, bold) : bold, k === 0 ? 0 : REGION.leastGap * radius)
      if (k === 0 && hasMargins && count > 1) take(bold, REGION.leastGap * radius)
    }
    // A simulator that crashes here and there seems to have edges too. Only a call well beyond one can tell.
    if (edge && failureRate(study) < AT_EDGE.doubtfulRate) {
      const heedless = await ModelProblem.of(study, sites, undefined, models)
      take(await heedless.improve(centre.x, preference.target(centre, REGION.firstRadius)), REGION.leastGap * radius)
    }
    for (const neighbour of space.neighbours(centre.x)) {
      if (points.length < (settings.batch + count) / 2)
        take(await model.improve(neighbour, preference.target(centre, 0)), 0)
    }

    // The rest of the batch goes to where the next models will be needed.
    const aim = points[0] ?? centre.x
    const reach = Math.min(radius, Math.max(distance(space.toUnit(aim), centre.u), REGION.shrink * radius))
    const around = (length: number): Float64Array => space.step(aim, random.direction(space.size), length)
    let level = 0
    const draw = (): Float64Array => edge?.nearest(around(AT_EDGE.reach * radius), level) ?? around(reach)
    for (let tries = 0; points.length < settings.batch && tries < settings.batch; tries++) {
      if (edge) level = AT_EDGE.levels * (2 * random.uniform() - 1)
      take((await farthestPoint(study, draw, taken, ({ x }) => !!edge || !model.isLikelyToFail(x)))?.x, 0)
    }
    return { points, isStationary, edge }
  }

  private failureModel(centre: Design, sites: readonly Design[]): FailureModel | undefined {
    const { space, outcomes, designs } = this.study
    const failures = outcomes.filter(isFailure)
    if (failures.length === 0) return undefined
    const [good, failed] = [designs, failures].map((all) => sortedBy<Site>(all, ({ u }) => distance(u, centre.u)))
    for (const count of AT_EDGE.sites.map((share) => Math.ceil(share * sites.length))) {
      const edge = FailureEdge.between(space, good.slice(0, count), failed.slice(0, count))
      if (edge) return edge
    }
    return new FailureOdds(space, sites, failures)
  }

  /** The nearest designs, but for those so close to another that they would only make the fit singular. */
  private sitesAround(centre: Design): Design[] {
    const { base, perVariable, most } = REGION.sites
    const count = Math.min(base + perVariable * centre.u.length, Math.max(most, 2 * centre.u.length + base))
    const [sites, places]: [Design[], Float64Array[]] = [[], []]
    for (const design of sortedBy(this.study.designs, ({ u }) => distance(u, centre.u))) {
      if (sites.length === count) break
      if (clearance(design.u, places) < (REGION.leastGap * this.radius) / 10) continue
      sites.push(design)
      places.push(design.u)
    }
    return sites
  }
}
