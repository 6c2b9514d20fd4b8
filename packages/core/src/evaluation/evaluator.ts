import { type Awaitable, after, inTurn, isPending } from '../api/awaitable.js'
import { EvaluationError, InputError } from '../api/errors.js'
import type { Approximation, Derivatives, RunContext } from '../api/surrogate.js'
import { pool } from '../linalg/vector-pool.js'
import type { LocalModel, Point } from '../models/local-models.js'
import type { Definition } from '../problem/definition.js'
import { Budget } from './budget.js'
import { keyOf, PointCache } from './point-cache.js'

/** What to build for a smooth equality that knows its derivatives: an upper model all the same, or those up to an order. */
export type EqualityOrder = 'upper' | 1 | 2

export interface EvaluatorOptions {
  readonly budget?: Budget
  readonly concurrency?: number
  /** By function, or by the name of another source. */
  readonly warnings?: Map<number | string, string>
  /** Default true. */
  readonly remembers?: boolean
  /** Stand-ins for the problem's own surrogates. */
  readonly approximations?: readonly Approximation[]
}

/** A function's answer that is still to come. */
interface Late<T> {
  readonly index: number
  readonly answer: Promise<T>
}

/** The only caller of a run's functions. It keeps the budget, and names the function and the point when one throws. */
export class Evaluator {
  readonly budget: Budget
  readonly warnings: Map<number | string, string>
  approximations: readonly Approximation[]
  private readonly concurrency: number
  private readonly cache?: PointCache
  private readonly shared = new Map<object, unknown>()

  constructor(
    private readonly definition: Definition,
    private readonly scale: Float64Array,
    {
      budget = new Budget(),
      concurrency = 1,
      warnings = new Map(),
      remembers = true,
      approximations,
    }: EvaluatorOptions = {},
  ) {
    this.budget = budget
    this.concurrency = concurrency
    this.warnings = warnings
    this.cache = remembers ? new PointCache() : undefined
    this.approximations = approximations ?? this.startSurrogates()
  }

  /** Whether some surrogate learns its curvature from the run's steps, rather than knows it. */
  get estimatesCurvature(): boolean {
    return this.approximations.some(({ review, derivatives }) => review && !derivatives)
  }

  /** Makes the surrogates forget what they have learnt. The values that were paid for are kept. */
  restart(): void {
    this.approximations = this.startSurrogates()
  }

  async evaluate(x: Float64Array): Promise<Point> {
    const { cache, budget } = this
    const key = cache ? keyOf(x) : 0
    const known = cache?.get(x, key)
    if (known) return known
    const pause = budget.evaluations > 0 ? budget.check() : undefined
    if (pause) await pause
    budget.spendPoint()
    const point = { x, values: pool.zeros(this.approximations.length) }
    for (let late = this.valuesFrom(0, point); late; late = this.valuesFrom(late.index + 1, point))
      point.values[late.index] = await this.awaited(late, x)
    return cache?.add(point, key) ?? point
  }

  /** Writes the values from `first` on, up to a function that does not answer at once. */
  private valuesFrom(first: number, { x, values }: Point): Late<number> | undefined {
    const { approximations } = this
    let index = first
    try {
      for (; index < approximations.length; index++) {
        const answer = approximations[index].value(x)
        if (typeof answer === 'object' && isPending(answer)) return { index, answer }
        values[index] = answer
      }
    } catch (cause) {
      throw this.blame(index, x, cause)
    }
    return undefined
  }

  private awaited<T>({ index, answer }: Late<T>, x: Float64Array): Promise<T> {
    return Promise.resolve(this.budget.race(answer)).catch((cause) => {
      throw this.blame(index, x, cause)
    })
  }

  /** A batch of points that the run only looks at. Where a function throws, the values are NaN. */
  probe(points: readonly Float64Array[]): Awaitable<Point[]> {
    return this.atOnce(points, (x) =>
      this.evaluate(x).catch((error) => {
        if (!(error instanceof EvaluationError)) throw error
        return { x, values: pool.zeros(this.approximations.length).fill(Number.NaN) }
      }),
    )
  }

  /** The models at a point, of the functions from `first` up to `end`. The list goes by function. */
  models(
    point: Point,
    order: EqualityOrder = 'upper',
    first = 0,
    end = point.values.length,
    models: LocalModel[] = new Array(end),
  ): Awaitable<LocalModel[]> {
    const { x, values } = point
    let index = first
    try {
      for (; index < end; index++) {
        const answer = this.model(index, x, values[index], order)
        if (isPending(answer)) return this.modelsAfter({ index, answer }, point, order, models)
        models[index] = this.withGradient(answer, index)
      }
    } catch (cause) {
      throw this.blame(index, x, cause)
    }
    return models
  }

  private async modelsAfter(
    late: Late<LocalModel>,
    point: Point,
    order: EqualityOrder,
    models: LocalModel[],
  ): Promise<LocalModel[]> {
    models[late.index] = this.withGradient(await this.awaited(late, point.x), late.index)
    return this.models(point, order, late.index + 1, models.length, models)
  }

  private model(index: number, x: Float64Array, constant: number, order: EqualityOrder): Awaitable<LocalModel> {
    const approximation = this.approximations[index]
    if (order === 'upper' || !approximation.derivatives || this.definition.functions[index].kind !== 'equality')
      return approximation.model(x, constant)
    const derivatives = approximation.derivatives(x, order)
    return isPending(derivatives) ? laterPlane(constant, derivatives) : plane(constant, derivatives)
  }

  private startSurrogates(): Approximation[] {
    const { lower, upper, functions } = this.definition
    const shared: RunContext['shared'] = <T>(key: object, create: () => T): T => {
      if (!this.shared.has(key)) this.shared.set(key, create())
      return this.shared.get(key) as T
    }
    return functions.map(({ name, surrogate }, k) =>
      surrogate.start({
        name,
        size: lower.length,
        lower,
        upper,
        scale: this.scale,
        shared,
        warn: (message) => this.warnings.set(k, message),
        countEvaluation: () => this.budget.spendSample(k),
        sample: (points, evaluate) => this.sample(k, points, evaluate),
      }),
    )
  }

  private sample<T>(
    index: number,
    points: readonly Float64Array[],
    evaluate: (x: Float64Array) => Awaitable<T>,
  ): Awaitable<T[]> {
    let left = points.length
    return this.atOnce(points, (x) =>
      after(this.budget.check(), () => {
        this.budget.spendSample(index, left--)
        return evaluate(x)
      }),
    )
  }

  /** Maps the points with up to `concurrency` of them under way. After a failure no more are begun. */
  private atOnce<T>(points: readonly Float64Array[], map: (x: Float64Array) => Awaitable<T>): Awaitable<T[]> {
    if (this.concurrency === 1) return inTurn(points, map)
    const results: T[] = new Array(points.length)
    let next = 0
    const work = async (): Promise<void> => {
      try {
        for (let k = next++; k < points.length; k = next++) results[k] = await map(points[k])
      } finally {
        next = points.length
      }
    }
    return Promise.all(Array.from({ length: Math.min(this.concurrency, points.length) }, work)).then(() => results)
  }

  private withGradient(model: LocalModel, index: number): LocalModel {
    const size = this.scale.length
    const gradient = model?.gradient
    if (gradient instanceof Float64Array ? gradient.length === size : gradient?.indices) return model
    throw new InputError(
      `The model of ${this.definition.functions[index].name} needs a gradient: a Float64Array of ${size} entries, or a sparse vector.`,
    )
  }

  private blame(index: number, x: Float64Array, cause: unknown): unknown {
    // Compared by name, since a user's module may hold its own copy of this library.
    const isOurs = cause instanceof Error && ['InputError', 'EvaluationError', 'Interruption'].includes(cause.name)
    return isOurs ? cause : new EvaluationError(this.definition.functions[index].name, x, cause)
  }
}

function plane(constant: number, { gradient, hessian }: Derivatives): LocalModel {
  return { constant, gradient, hessian }
}

/** Apart from `plane`, so that no closure is made for each of many functions that answer at once. */
async function laterPlane(constant: number, derivatives: Promise<Derivatives>): Promise<LocalModel> {
  return plane(constant, await derivatives)
}
