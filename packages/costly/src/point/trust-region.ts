import { Fitter } from '../models/fitter.js'
import { ModelProblem } from '../models/model-problem.js'
import { farthestPoint } from '../sampling.js'
import { type Design, isDesign, isFailure, type Study } from '../study.js'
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

/** Moves one design downhill, a batch at a time, on models of the calls around it. */
export class TrustRegion {
  radius: number = REGION.firstRadius
  readonly fitter: Fitter

  constructor(
    private readonly study: Study,
    private readonly preference: Preference,
  ) {
    this.fitter = new Fitter(study.space)
  }

  /** Calls one batch around a design, and gives the best design after it. */
  async step(centre: Design): Promise<Design> {
    const { study, preference } = this
    const { points, isStationary } = await this.propose(centre)
    const designs = (await study.callBatch(points.slice(0, study.dispatcher.left))).filter(isDesign)
    const best = preference.best(centre, designs)
    const length = Math.max(...best.u.map((entry, k) => Math.abs(entry - centre.u[k])))
    this.radius = Math.max(
      (isStationary ? REGION.collapse : REGION.shrink) * this.radius,
      Math.min(1.5 * length, 3 * this.radius),
    )
    return best
  }

  private async propose(centre: Design): Promise<{ points: Float64Array[]; isStationary: boolean }> {
    const { study, preference, radius } = this
    const { space, random, settings } = study
    const sites = this.sitesAround(centre)
    const model = await ModelProblem.of(study, sites, study.outcomes.filter(isFailure), this.fitter.fit(sites))

    const taken = study.outcomes.map(({ u }) => u)
    const points: Float64Array[] = []
    const take = (x: Float64Array | undefined, gap: number): void => {
      if (!x || points.length >= settings.batch || clearance(space.toUnit(x), taken) <= gap) return
      points.push(x)
      taken.push(space.toUnit(x))
    }
    let isStationary = centre.isFeasible
    const count = Math.max(1, Math.floor(settings.batch / 2))
    for (const [k, multiple] of REGION.multiples.slice(0, count).entries()) {
      const target = preference.target(centre, multiple * radius)
      // The constraints' margins depend on how far the step goes, so a first solve finds that out.
      const bold = await model.improve(centre.x, target)
      isStationary &&= !!bold && distance(space.toUnit(bold), centre.u) < REGION.leastGap * radius
      const hasMargins = bold && study.composition.inequalities.length > 0
      take(hasMargins ? await model.improve(centre.x, target, bold) : bold, k === 0 ? 0 : REGION.leastGap * radius)
      if (k === 0 && hasMargins && count > 1) take(bold, REGION.leastGap * radius)
    }
    for (const neighbour of space.neighbours(centre.x)) {
      if (points.length < (settings.batch + count) / 2)
        take(await model.improve(neighbour, preference.target(centre, 0)), 0)
    }

    // The rest of the batch goes to where the next models will be needed.
    const aim = points[0] ?? centre.x
    const reach = Math.min(radius, Math.max(distance(space.toUnit(aim), centre.u), REGION.shrink * radius))
    const draw = (): Float64Array => space.step(aim, random.direction(space.size), reach)
    for (let tries = 0; points.length < settings.batch && tries < settings.batch; tries++) {
      take((await farthestPoint(study, draw, taken, ({ x }) => !model.isLikelyToFail(x)))?.x, 0)
    }
    return { points, isStationary }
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
