import type { Coefficients } from '../linalg/coefficients.js'
import type { Affine, Curvature, Quadratic } from '../linalg/quadratic.js'
import type { SparseSymmetric } from '../linalg/sparse-symmetric.js'
import type { Awaitable } from './awaitable.js'

/**
 * A convex upper model of a function f around a point y, in the step d = x − y:
 *
 *     the quadratic  +  Σ over `maxima` of the largest piece  +  damping · |d / scale|² / 2.
 *
 * It equals f(y) at d = 0, has f's slope there, and lies above f: the paper's (A1)-(A3) and (B1)-(B3).
 */
export interface Model extends Quadratic {
  /** Kinks. Each list holds the pieces of one maximum, and a piece may have kinks of its own. */
  readonly maxima?: readonly (readonly Model[])[]
  /**
   * Concave kinks, where known. The model follows one piece of each, and so lies above f without them. Each list holds
   * the planes of one minimum less that piece: near y, f is the model plus the least of each list.
   */
  readonly minima?: readonly (readonly Affine[])[]
  /** A safety term, in variables divided by the run's `scale`. It is caution, not curvature that f is known to have. */
  readonly damping?: number
  /** The variables that f depends on, in increasing order. With it, `damping` covers those alone. */
  readonly support?: Int32Array
  /** The downward curvature of f that the model leaves out, where known: f's Hessian is curvature − concavity. */
  readonly concavity?: Curvature
  /** Set when y lies on a concave kink, so that the model follows one of several equally good pieces. */
  readonly tied?: boolean
}

/** The exact derivatives of a smooth function at a point. */
export interface Derivatives {
  readonly gradient: Coefficients
  /** It may be indefinite. Missing when it is zero, or was not asked for. */
  readonly hessian?: SparseSymmetric
}

/** What became of a step from the point of the latest model. */
export interface StepReview {
  /** `too-optimistic`: the step was refused, and this function rose above its model. */
  readonly verdict: 'accepted' | 'too-optimistic' | 'non-finite'
  readonly point: Float64Array
  readonly step: Float64Array
  /** The function's value at the point. */
  readonly value: number
  /** The value less the model's. Positive means that the model was no upper bound; round-off counts as 0. */
  readonly excess: number
}

/** What a surrogate knows of the run that it serves. */
export interface RunContext {
  /** The function's name, for messages. */
  readonly name: string
  readonly size: number
  readonly lower: Float64Array
  readonly upper: Float64Array
  /** Each variable's typical size. The run updates it in place between steps. */
  readonly scale: Float64Array
  /** Adds a sentence to the result's warnings. A function's later warning replaces its earlier one. */
  warn(message: string): void
  /** Counts an evaluation at a point of the surrogate's own choosing, such as a finite difference. */
  countEvaluation(): void
  /**
   * Calls `evaluate` at a batch of such points, and counts them. They run at once as far as the run's `concurrency`
   * allows. Past a limit of the run this throws, as `countEvaluation` does: let that error pass.
   */
  sample?<T>(points: readonly Float64Array[], evaluate: (x: Float64Array) => Awaitable<T>): Awaitable<T[]>
  /** One value for each key and run, for work that several functions share. */
  shared<T>(key: object, create: () => T): T
}

/**
 * One function within one run. Points lie within the bounds and never change, so they may be kept and compared
 * by identity. Models must not change once returned.
 */
export interface Approximation {
  value(x: Float64Array): Awaitable<number>
  /** `value` is the function's value at y. A refused step asks again with the same y. */
  model(y: Float64Array, value: number): Awaitable<Model>
  /**
   * For a function that is smooth and knows its derivatives up to `order`. Where a run needs no upper model, as for an
   * equality, these spare the work of making one.
   */
  derivatives?(y: Float64Array, order: 1 | 2): Awaitable<Derivatives>
  /** Learns from a step. Without it, a model that proves too optimistic ends the run as `invalid-surrogate`. */
  review?(review: StepReview): void
  /**
   * For a surrogate whose upper model at y is convex but not quadratic: that model, as a function of x.
   * `plain` minimises it in full, by the same loop one level down. The default takes one step on `model`.
   */
  convexModel?(y: Float64Array): Awaitable<Approximation>
}

/** A function together with a way to bound it from above. It holds no state: what it learns belongs to a run. */
export interface Surrogate {
  /** A short name for the method, such as `lipschitz`. */
  readonly kind: string
  /** The function is known to be convex within the bounds. */
  readonly convex?: boolean
  /** Every model equals the function everywhere. */
  readonly exact?: boolean
  /** For an objective: the user maximises the negative of this function, so results show that negative. */
  readonly maximized?: boolean
  /** Its slopes come from finite differences, so each costs many calls. */
  readonly derivativeFree?: boolean
  /** About how many arithmetic operations one value takes. Only for a formula, which answers at once and never throws. */
  readonly operations?: number
  start(run: RunContext): Approximation
}
