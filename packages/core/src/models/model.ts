import type { Model } from '../api/surrogate.js'
import {
  addScaled,
  type Coefficients,
  dot,
  forEachEntry,
  maxNorm,
  scaled,
  storedValues,
  toDense,
} from '../linalg/coefficients.js'
import { type Affine, addCurvatureTimes, curvatureAlongKnown } from '../linalg/quadratic.js'

/**
 * Pieces this close, relative to their size over a typical step, count as meeting at a kink. A run stops only so near
 * its limit, so that kink may be where it is heading.
 */
export const TIE = 1e-4

/** The model's value less `level`. That comes off the constant first, so that a small change is not lost beside it. */
export function modelValue(model: Model, d: Float64Array, scale: Float64Array, level = 0): number {
  return new Step(d, scale).modelValue(model, level)
}

/** A step at which many models are evaluated, which share its lengths. */
export class Step {
  private squares = Number.NaN
  private length = Number.NaN

  constructor(
    readonly d: Float64Array,
    private readonly scale: Float64Array,
  ) {}

  /** |d / scale| */
  get scaledLength(): number {
    this.length ||= scaledLength(this.d, this.scale)
    return this.length
  }

  modelValue({ constant, gradient, curvature, damping, support, maxima }: Model, level = 0): number {
    const { d } = this
    let value = constant - level + dot(gradient, d)
    if (curvature) {
      if (typeof curvature.diagonal === 'number') this.squares ||= dot(d, d)
      value += curvatureAlongKnown(curvature, d, this.squares) / 2
    }
    if (damping) value += (damping * (support ? scaledLength(d, this.scale, support) : this.scaledLength) ** 2) / 2
    if (maxima) for (const pieces of maxima) value += this.largestOf(pieces)
    return value
  }

  private largestOf(pieces: readonly Model[]): number {
    let largest = -Infinity
    for (let k = 0; k < pieces.length; k++) largest = Math.max(largest, this.modelValue(pieces[k]))
    return largest
  }
}

/** The plane that touches a model at d = 0, along the pieces that are active there. */
export function tangent(
  model: Model,
  scale: Float64Array,
): { constant: number; gradient: Coefficients; tied: boolean } {
  if (!model.maxima?.length) return { constant: model.constant, gradient: model.gradient, tied: false }
  const gradients = [model.gradient]
  let constant = model.constant
  let tied = false
  for (const pieces of model.maxima) {
    const planes = pieces.map((piece) => tangent(piece, scale))
    const active = planes.reduce((best, plane) => (plane.constant > best.constant ? plane : best))
    const isNear = (plane: typeof active): boolean =>
      active.constant - plane.constant <=
      TIE * (scaledSlope(active.gradient, scale) + scaledSlope(plane.gradient, scale))
    tied ||= active.tied || planes.some((plane) => plane !== active && isNear(plane))
    constant += active.constant
    gradients.push(active.gradient)
  }
  return { constant, gradient: sumCoefficients(gradients, scale.length), tied }
}

/** A model's value at d = 0. */
export function heightOf({ constant, maxima }: Model): number {
  if (!maxima) return constant
  return maxima.reduce(
    (sum, pieces) => sum + pieces.reduce((top, piece) => Math.max(top, heightOf(piece)), -Infinity),
    constant,
  )
}

/** Planes that are at most 0 for as long as the pieces that `tangent` follows stay the active ones. */
export function switchingPlanes({ maxima = [], minima = [] }: Model, scale: Float64Array): Affine[] {
  const ofMaxima = maxima.flatMap((pieces) => {
    const planes = pieces.map((piece) => tangent(piece, scale))
    const active = planes.reduce((best, plane, k) => (plane.constant > planes[best].constant ? k : best), 0)
    const falling = scaled(planes[active].gradient, -1)
    const others = planes.toSpliced(active, 1).map(({ constant, gradient }) => ({
      constant: constant - planes[active].constant,
      gradient: sumCoefficients([gradient, falling], scale.length),
    }))
    return others.concat(switchingPlanes(pieces[active], scale))
  })
  const ofMinima = minima
    .flat()
    .map(({ constant, gradient }) => ({ constant: -constant, gradient: scaled(gradient, -1) }))
  return ofMaxima.concat(ofMinima).filter(({ gradient }) => maxNorm(storedValues(gradient)) > 0)
}

/** A model's planes and kinks alone. */
export function withoutCurvature(model: Model): Model {
  const { constant, gradient, maxima, curvature, concavity, damping } = model
  return curvature || concavity || damping ? { constant, gradient, maxima } : model
}

/** The model of a function that is 0, with a safety term. */
export function flatModel(damping = 0): Model {
  return { constant: 0, gradient: { indices: new Int32Array(), values: new Float64Array() }, damping }
}

/** The sum of some vectors, which is sparse if they are. */
function sumCoefficients(parts: readonly Coefficients[], size: number): Coefficients {
  if (4 * parts.reduce((count, part) => count + storedValues(part).length, 0) >= size) {
    const sum = new Float64Array(size)
    for (const part of parts) addScaled(sum, 1, part)
    return sum
  }
  const entries = new Map<number, number>()
  for (const part of parts) forEachEntry(part, (value, j) => entries.set(j, (entries.get(j) ?? 0) + value))
  const indices = Int32Array.from(entries.keys()).sort()
  return { indices, values: Float64Array.from(indices, (j) => entries.get(j) as number) }
}

/** The tangent's gradient in typical sizes, padded with zeros to `size`. */
export function scaledGradient(model: Model, scale: Float64Array, size = scale.length): Float64Array {
  const gradient = toDense(tangent(model, scale).gradient, size)
  for (let j = 0; j < scale.length; j++) gradient[j] *= scale[j]
  return gradient
}

/** |d / scale|, over the variables in `support` if that is given. */
export function scaledLength(d: Float64Array, scale: Float64Array, support?: Int32Array): number {
  let sum = 0
  if (support) for (let k = 0; k < support.length; k++) sum += (d[support[k]] / scale[support[k]]) ** 2
  else for (let j = 0, { length } = d; j < length; j++) sum += (d[j] / scale[j]) ** 2
  return Math.sqrt(sum)
}

/** |gradient · scale|: how much a function changes over a typical step. */
export function scaledSlope(gradient: Coefficients, scale: Float64Array): number {
  let sum = 0
  if (gradient instanceof Float64Array)
    for (let j = 0, { length } = gradient; j < length; j++) sum += (gradient[j] * scale[j]) ** 2
  else for (let k = 0; k < gradient.indices.length; k++) sum += (gradient.values[k] * scale[gradient.indices[k]]) ** 2
  return Math.sqrt(sum)
}

/** The error to expect in a function's value near x, from the sizes of the terms that make it up. */
export function roundOff(value: number, gradient: Coefficients, x: Float64Array): number {
  let size = Math.abs(value)
  if (gradient instanceof Float64Array) for (let j = 0; j < gradient.length; j++) size += Math.abs(gradient[j] * x[j])
  else for (let k = 0; k < gradient.indices.length; k++) size += Math.abs(gradient.values[k] * x[gradient.indices[k]])
  return Number.EPSILON * size
}

/** How far a value lies above a model's, or 0 when round-off could explain the difference. */
export function excessOver(
  model: Model,
  value: number,
  point: Float64Array,
  step: Float64Array,
  scale: Float64Array,
): number {
  const excess = value - modelValue(model, step, scale)
  const { constant, gradient } = tangent(model, scale)
  const noise = roundOff(value, gradient, point) + Number.EPSILON * (Math.abs(constant) + Math.abs(dot(gradient, step)))
  return beyondRoundOff(excess, noise)
}

/** A difference of two values that each have an error of about `noise`, or 0 if that could explain it. */
export function beyondRoundOff(difference: number, noise: number): number {
  return Math.abs(difference) <= 16 * noise ? 0 : difference
}

/** The same function of x, as a model around the point that lies `offset` from its own. */
export function recentre(model: Model, offset: Float64Array, scale: Float64Array): Model {
  const gradient = toDense(model.gradient, offset.length)
  const damping = model.damping ?? 0
  if (model.curvature) addCurvatureTimes(gradient, 1, model.curvature, offset)
  for (const j of model.support ?? offset.keys()) gradient[j] += (damping * offset[j]) / scale[j] ** 2
  const constant = modelValue({ ...model, maxima: undefined }, offset, scale)
  const maxima = model.maxima?.map((pieces) => pieces.map((piece) => recentre(piece, offset, scale)))
  return { ...model, constant, gradient, maxima }
}

/** A local model of the function's negative: curvature and concavity change places, and kinks follow their active piece. */
export function mirror(model: Model, scale: Float64Array): Model {
  const { constant, gradient, tied } = tangent(model, scale)
  return {
    constant: -constant,
    gradient: scaled(gradient, -1),
    curvature: model.concavity,
    concavity: model.curvature,
    support: model.support,
    tied,
  }
}

/** Whether the model has a concave kink at its point. */
export function isTied({ tied, maxima }: Model): boolean {
  return tied === true || (maxima?.some((pieces) => pieces.some(isTied)) ?? false)
}

/** A variable that its bounds fix may have any slope, even an infinite one. */
export function withoutFixedSlopes(
  model: Model,
  box: { readonly lower: Float64Array; readonly upper: Float64Array },
): Model {
  const gradient = scaled(model.gradient, 1)
  const values = storedValues(gradient)
  for (let k = 0; k < values.length; k++) {
    const j = gradient instanceof Float64Array ? k : gradient.indices[k]
    if (box.lower[j] === box.upper[j]) values[k] = 0
  }
  return {
    ...model,
    gradient,
    maxima: model.maxima?.map((pieces) => pieces.map((piece) => withoutFixedSlopes(piece, box))),
  }
}
