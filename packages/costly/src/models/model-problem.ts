import { type Problem, type Surrogate, solve } from '@majorant/core'
import { after } from '@majorant/core/plugin'
import { adaptive } from '@majorant/surrogates'
import type { StandIn } from '@majorant/surrogates/internal'
import type { NamedFunction } from '../problem/black-boxes.js'
import type { Design, Site, Study } from '../study.js'
import { clearance, distance, quantile, spreads } from '../vectors.js'
import type { FailureModel } from './failure-model.js'
import type { OutputModels } from './output-models.js'

/** A point as the models see it. */
export interface Prediction extends Site {
  readonly objectives: number[]
  /** The sum of the constraints' excesses, each relative to its spread. */
  readonly violation: number
}

/** Minimise the largest (f_i − goal_i) / weight_i, within `radius` of the start in each unit coordinate. */
export interface Target {
  readonly goals: readonly number[]
  readonly weights: readonly number[]
  readonly radius: number
}

/** A constraint is tightened by this share of its leave-one-out error at the nearest few sites. */
const MARGIN = { share: 0.5, sites: 3, least: 1e-9 }
/** Relative to its spread, how near a prediction must be to an equality for a solve to finish the work. */
const NEAR_EQUALITY = 0.02
/** The models are not exact, so neither need their solves be. */
const EFFORT = { tolerance: 1e-4, maxIterations: 15, maxEvaluations: 80, lookAround: false }

/** The problem with its outputs replaced by models, which is smooth and costs no call. */
export class ModelProblem {
  private readonly scales: number[]
  /** For each site: the inequalities' leave-one-out errors, and how far it is from the next site. */
  private readonly errors: { sizes: number[]; gap: number }[] = []

  private constructor(
    private readonly study: Study,
    private readonly sites: readonly Design[],
    private readonly failure: FailureModel | undefined,
    private readonly models: OutputModels,
  ) {
    this.scales = spreads(sites.map(({ constraints }) => constraints))
  }

  static async of(
    study: Study,
    sites: readonly Design[],
    failure: FailureModel | undefined,
    models: OutputModels,
  ): Promise<ModelProblem> {
    const problem = new ModelProblem(study, sites, failure, models)
    const { inequalities, values } = study.composition
    const places = sites.map(({ u }) => u)
    for (const [i, site] of inequalities.length > 0 ? sites.entries() : []) {
      const { constraints } = await values(site.x, problem.models.leftOut(i))
      const sizes = inequalities.map(
        (_, k) => Math.min(Math.abs(constraints[k] - site.constraints[k]), problem.scales[k]) || 0,
      )
      problem.errors.push({ sizes, gap: clearance(site.u, places.toSpliced(i, 1)) })
    }
    return problem
  }

  isLikelyToFail(x: Float64Array): boolean {
    return this.failure !== undefined && this.failure.value(x) > 0.01
  }

  async predict(x: Float64Array): Promise<Prediction> {
    const u = this.study.space.toUnit(x)
    const { objectives, constraints } = await this.study.composition.values(x, this.models.values(x))
    const margins = this.margins(u)
    let violation = Math.max(0, this.failure?.value(x) ?? 0)
    for (const [k, value] of constraints.entries()) {
      const excess =
        k < margins.length ? (value + margins[k]) / this.scales[k] : Math.abs(value) / this.scales[k] - NEAR_EQUALITY
      violation += Math.max(0, excess)
    }
    const isUsable = objectives.every(Number.isFinite) && violation >= 0
    return { x, u, objectives, violation: isUsable ? violation : Infinity }
  }

  /**
   * Solves the models' problem from x, with the margins that hold at `near`. The answer meets the exact constraints, and
   * is undefined if that could not be done.
   */
  async improve(x: Float64Array, target: Target, near = x): Promise<Float64Array | undefined> {
    const { space, exact } = this.study
    const [lower, upper] = [space.lower.slice(), space.upper.slice()]
    for (const [k, j] of space.free.entries()) {
      lower[j] = Math.max(lower[j], x[j] - target.radius * space.width[k])
      upper[j] = Math.min(upper[j], x[j] + target.radius * space.width[k])
    }
    const problem = this.problemWith(this.margins(space.toUnit(near)))
    let answer = space.nearest(await this.solve({ ...problem, lower, upper }, x, target))
    if (space.grid && space.continuous.length > 0) {
      for (const j of space.grid.indices) lower[j] = upper[j] = answer[j]
      answer = space.nearest(await this.solve({ ...problem, lower, upper }, answer, target))
    }
    return exact.project(answer)
  }

  /** The nearest point to x at which the models' constraints hold. */
  async restore(x: Float64Array): Promise<Float64Array | undefined> {
    const { space, exact } = this.study
    const problem = { ...this.problemWith(this.margins(space.toUnit(x))), objectives: [space.squaredDistanceFrom(x)] }
    return exact.project(space.nearest(await this.solve({ ...problem, ...space.continuousAround(x) }, x)))
  }

  private async solve(problem: Problem, start: Float64Array, target?: Target): Promise<Float64Array> {
    const { backend } = this.study.settings
    const preferences = target && target.goals.length > 1 && { goals: target.goals, weights: target.weights }
    try {
      const { x } = await solve(problem, { ...EFFORT, backend, start, ...preferences })
      return Float64Array.from(x as number[])
    } catch (error) {
      // A formula may have no value at the outputs that a model predicts.
      if (error instanceof Error && ['InputError', 'EvaluationError'].includes(error.name)) return start
      throw error
    }
  }

  private problemWith(margins: readonly number[]): Problem {
    const { models, failure, study } = this
    const { composition, exact } = study
    const standIn: StandIn = { values: (x) => models.values(x), gradient: (x, output) => models.gradient(x, output) }
    const modelled = ({ surrogate }: NamedFunction): Surrogate => ({
      ...composition.answeredBy(surrogate, () => standIn),
      maximized: false,
      derivativeFree: false,
    })
    return {
      objectives: composition.objectives.map(modelled),
      constraints: [
        ...composition.inequalities.map((constraint, k) => raised(modelled(constraint), margins[k])),
        ...exact.inequalities.map(modelled),
        ...(failure ? [adaptive({ value: (x) => failure.value(x), gradient: (x) => failure.gradient(x) })] : []),
      ],
      equalities: [...composition.equalities, ...exact.equalities].map(modelled),
      linear: exact.linear,
    }
  }

  /** The error of a model falls toward each site, and so does the margin. */
  private margins(u: Float64Array): number[] {
    const { errors, sites } = this
    if (errors.length === 0) return []
    const nearest: { i: number; away: number }[] = []
    for (let i = 0; i < sites.length; i++) {
      const away = distance(u, sites[i].u)
      if (nearest.length === MARGIN.sites && away >= nearest[MARGIN.sites - 1].away) continue
      nearest.splice(MARGIN.sites - 1, 1, { i, away })
      nearest.sort((a, b) => a.away - b.away)
    }
    const shares = nearest.map(({ i }) => MARGIN.share * Math.min(1, nearest[0].away / errors[i].gap))
    return errors[0].sizes.map((_, k) => {
      const sizes = nearest.map(({ i }, rank) => shares[rank] * errors[i].sizes[k])
      return quantile(sizes, 0.5) + MARGIN.least * this.scales[k]
    })
  }
}

/** f + amount */
function raised(f: Surrogate, amount: number): Surrogate {
  const start: Surrogate['start'] = (run) => {
    const inner = f.start(run)
    return {
      value: (x) => after(inner.value(x), (value) => value + amount),
      model: (y, value) =>
        after(inner.model(y, value - amount), (model) => ({ ...model, constant: model.constant + amount })),
      review: inner.review && ((review) => inner.review?.({ ...review, value: review.value - amount })),
    }
  }
  return { ...f, start }
}
