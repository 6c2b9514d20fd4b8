import { type Coefficients, difference, maxNorm, storedValues } from '../algebra/coefficients.js'
import { recentre, tangent } from '../algebra/model.js'
import type { Curvature } from '../algebra/quadratic.js'
import { InputError } from '../errors.js'
import type { Model } from '../seams/surrogate.js'
import type { Point } from './evaluator.js'
import { nearby, type Run } from './run.js'

/** The functions' models at a point. Lists go by function, and have gaps where a function was left out. */
export interface Expansion {
  readonly point: Point
  readonly models: readonly Model[]
  /** The change over a typical step, to first order. */
  readonly slopes: Float64Array
  /** The error to expect in each value. */
  readonly noise: Float64Array
}

/** Where a slope is infinite, the model comes from this far away, in typical sizes. */
const NUDGES = [1e-10, 1e-10, 1e-7, 1e-7]
/** A slope that only presses a variable against its bound counts for this much. */
const PINNED_SHARE = 1e-3

/** The models of the functions from `first` on. Returns nothing when one is not finite, here or nearby. */
export async function expand(run: Run, point: Point, first = 0): Promise<Expansion | undefined> {
  const count = point.values.length
  const found = await run.evaluator.models(point, first)
  const models: Model[] = first === 0 ? found : new Array(first).concat(found)
  const expansion = { point, models, slopes: new Float64Array(count), noise: new Float64Array(count) }
  for (let k = first; k < count; k++) {
    if (!measure(run, expansion, k) && !(await nudge(run, expansion, k))) return undefined
    run.sizes.update(k, expansion.slopes[k], point.values[k])
  }
  return expansion
}

/** The name of the first function that has no finite model at the point. */
export async function nameOfSingular(run: Run, point: Point): Promise<string> {
  const models = await run.evaluator.models(point)
  const index = models.findIndex((model) => !Number.isFinite(slopeOf(run, model, point.x, { terms: 0 })))
  return run.definition.functions[Math.max(index, 0)].name
}

/** Fills in a function's slope and noise, and says whether its model is finite. */
function measure(run: Run, { point, models, slopes, noise }: Expansion, k: number): boolean {
  const gradient = models[k]?.gradient
  if (gradient instanceof Float64Array ? gradient.length !== point.x.length : !gradient?.indices) {
    const { name } = run.definition.functions[k]
    throw new InputError(
      `The model of ${name} needs a gradient: a Float64Array of ${point.x.length} entries, or a sparse vector.`,
    )
  }
  const sum = { terms: Math.abs(point.values[k]) }
  slopes[k] = slopeOf(run, models[k], point.x, sum)
  noise[k] = Number.EPSILON * sum.terms
  return Number.isFinite(slopes[k])
}

/** Takes a function's model from a point nearby, and says whether that worked. */
async function nudge(run: Run, expansion: Expansion & { models: Model[] }, k: number): Promise<boolean> {
  const { x, values } = expansion.point
  const { scale } = run.scales
  for (const distance of NUDGES) {
    const near = await run.evaluator.evaluate(nearby(run, x, distance))
    if (!Number.isFinite(near.values[k])) continue
    const [model] = await run.evaluator.models(near, k, k + 1)
    const moved = recentre(model, difference(x, near.x), scale)
    expansion.models[k] = { ...moved, constant: moved.constant + values[k] - tangent(moved, scale).constant }
    if (measure(run, expansion, k)) return true
  }
  return false
}

/** A model's slope, or NaN if any part of it is not finite. Adds the sizes of its terms at x to `sum`. */
function slopeOf(run: Run, model: Model, x: Float64Array, sum: { terms: number }): number {
  let slope = gradientSlope(run, model.gradient, x, sum)
  if (!Number.isFinite(model.constant + (model.damping ?? 0)) || !isFiniteCurvature(model.curvature)) return Number.NaN
  for (const pieces of model.maxima ?? []) {
    const top = pieces.reduce((largest, piece) => Math.max(largest, piece.constant), -Infinity)
    let [steepest, largest] = [0, 0]
    for (const piece of pieces) {
      const own = { terms: Math.abs(piece.constant) }
      const pieceSlope = slopeOf(run, piece, x, own)
      // A piece far below the top one says nothing of the function here.
      const isFar = !piece.maxima && top - piece.constant > 0.1 * pieceSlope
      if (isFar) continue
      steepest = Math.max(steepest, pieceSlope)
      largest = Math.max(largest, own.terms)
    }
    slope = Math.hypot(slope, steepest)
    sum.terms += largest
  }
  return slope
}

function gradientSlope(
  { definition, scales }: Run,
  gradient: Coefficients,
  x: Float64Array,
  sum: { terms: number },
): number {
  const { lower, upper } = definition
  const { scale } = scales
  const values = storedValues(gradient)
  const indices = gradient instanceof Float64Array ? undefined : gradient.indices
  let squares = 0
  let terms = 0
  for (let k = 0; k < values.length; k++) {
    const j = indices ? indices[k] : k
    const isPinned = x[j] === (values[k] > 0 ? lower[j] : upper[j])
    const change = values[k] * scale[j] * (isPinned ? (lower[j] < upper[j] ? PINNED_SHARE : 0) : 1)
    squares += change * change
    terms += Math.abs(values[k] * x[j])
  }
  sum.terms += terms
  return Math.sqrt(squares)
}

/** Surrogates often hand back the same curvature, which then needs checking only once. */
const checked = new WeakSet<Float64Array>()

function isFiniteCurvature(curvature: Curvature | undefined): boolean {
  if (!curvature) return true
  const { diagonal = 0, factors = [], dense } = curvature
  if (!Number.isFinite(typeof diagonal === 'number' ? diagonal : maxNorm(storedValues(diagonal)))) return false
  if (!factors.every((factor) => Number.isFinite(maxNorm(storedValues(factor))))) return false
  if (!dense || checked.has(dense)) return true
  if (!Number.isFinite(maxNorm(dense))) return false
  checked.add(dense)
  return true
}
