import { type Awaitable, isPending } from '../api/awaitable.js'
import { EvaluationError } from '../api/errors.js'
import type { Approximation, Model, RunContext } from '../api/surrogate.js'
import { isFiniteVector } from '../linalg/coefficients.js'
import type { Definition } from '../problem/definition.js'
import type { Ledger } from './ledger.js'

/** A place and every function's value there. */
export interface Point {
  readonly x: Float64Array
  readonly values: Float64Array
}

export function isFinitePoint({ values }: Point): boolean {
  return isFiniteVector(values)
}

/** The only caller of a run's functions. It names the function and the point when one throws. */
export class Evaluator {
  constructor(
    private readonly definition: Definition,
    readonly approximations: readonly Approximation[],
    private readonly ledger: Ledger,
  ) {}

  static start(definition: Definition, scale: Float64Array, ledger: Ledger): Evaluator {
    const { lower, upper, functions } = definition
    const store = new Map<object, unknown>()
    const shared: RunContext['shared'] = <T>(key: object, create: () => T): T => {
      if (!store.has(key)) store.set(key, create())
      return store.get(key) as T
    }
    const approximations = functions.map(({ name, surrogate }, k) =>
      surrogate.start({
        name,
        size: scale.length,
        lower,
        upper,
        scale,
        shared,
        warn: (message) => ledger.warnings.set(k, message),
        countEvaluation: () => ledger.countOwnPoint(k),
      }),
    )
    return new Evaluator(definition, approximations, ledger)
  }

  async evaluate(x: Float64Array): Promise<Point> {
    const { approximations } = this
    const values = new Float64Array(approximations.length)
    this.ledger.points++
    let k = 0
    try {
      for (; k < values.length; k++) {
        const value = approximations[k].value(x)
        values[k] = isPending(value) ? await value : value
      }
    } catch (cause) {
      throw this.blame(k, x, cause)
    }
    return { x, values }
  }

  /** The models at a point, of the functions from `first` up to `end`. */
  async models({ x, values }: Point, first = 0, end = values.length): Promise<Model[]> {
    const models: Model[] = []
    let k = first
    try {
      for (; k < end; k++) {
        const model: Awaitable<Model> = this.approximations[k].model(x, values[k])
        models.push(isPending(model) ? await model : model)
      }
    } catch (cause) {
      throw this.blame(k, x, cause)
    }
    return models
  }

  private blame(index: number, x: Float64Array, cause: unknown): unknown {
    // Compared by name, since a user's module may hold its own copy of this library.
    const isOurs = cause instanceof Error && ['InputError', 'EvaluationError'].includes(cause.name)
    return isOurs ? cause : new EvaluationError(this.definition.functions[index].name, x, cause)
  }
}
