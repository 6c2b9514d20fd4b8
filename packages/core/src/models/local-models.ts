import type { Model } from '../api/surrogate.js'
import { isFiniteVector } from '../linalg/coefficients.js'
import { addCurvatureTimes } from '../linalg/quadratic.js'
import { addSymmetricTimes, type SparseSymmetric } from '../linalg/sparse-symmetric.js'

/** A place and every function's value there. */
export interface Point {
  readonly x: Float64Array
  readonly values: Float64Array
}

export function isFinitePoint({ values }: Point): boolean {
  return isFiniteVector(values)
}

/** An equality needs no upper model, so its plane and its exact Hessian may stand in for one. */
export interface LocalModel extends Model {
  readonly hessian?: SparseSymmetric
}

/** The functions' models at a point, with their measurements. Lists go by function, and may have gaps at the front. */
export interface LocalModels {
  readonly point: Point
  readonly models: readonly LocalModel[]
  /** The variables' typical sizes. */
  readonly scale: Float64Array
  /** The change over a typical step, to first order. */
  readonly slopes: Float64Array
  /** The same, kept positive where a slope vanishes. */
  readonly sizes: Float64Array
  /** What a subproblem divides the function by: its size, or 1 without scaling. */
  readonly units: Float64Array
  /** The error to expect in the value. */
  readonly noise: Float64Array
  /** The violation that counts as none. */
  readonly tolerances: Float64Array
}

/** The size of the terms that make up a function's value, the value included. */
export function magnitudeOf({ noise }: LocalModels, index: number): number {
  return noise[index] / Number.EPSILON
}

/** out += weight · Hessian · step. A multiple of the identity is as a rule a bound on the curvature, not a fact, and is left out. */
export function addKnownHessianTimes(
  out: Float64Array,
  weight: number,
  { curvature, concavity, hessian }: LocalModel,
  step: Float64Array,
): void {
  if (curvature)
    addCurvatureTimes(
      out,
      weight,
      typeof curvature.diagonal === 'number' ? { ...curvature, diagonal: undefined } : curvature,
      step,
    )
  if (concavity) addCurvatureTimes(out, -weight, concavity, step)
  if (hessian) addSymmetricTimes(out, weight, hessian, step)
}
