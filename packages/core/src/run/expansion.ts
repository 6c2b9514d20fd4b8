import { InputError } from '../api/errors.js'
import type { Model } from '../api/surrogate.js'
import { difference, dot } from '../linalg/coefficients.js'
import { tangent, withoutFixedSlopes } from '../models/model.js'
import type { Point } from './evaluator.js'
import { extentOf, siteAt } from './extent.js'
import { clip, nearby, type Run } from './run.js'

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
const NUDGE = 1e-10

/** The models of the functions from `first` on. Returns nothing when one is not finite, here or nearby. */
export async function expand(run: Run, point: Point, first = 0): Promise<Expansion | undefined> {
  const spare = run.spareExpansion
  run.spareExpansion = undefined
  if (spare?.point === point) return spare
  const count = point.values.length
  const found = await run.evaluator.models(point, first)
  const models: Model[] = first === 0 ? found : new Array(first).concat(found)
  const expansion = { point, models, slopes: new Float64Array(count), noise: new Float64Array(count) }
  const site = siteAt(run, point.x)
  for (let k = first; k < count; k++) {
    requireGradient(run, models[k], k)
    let extent = extentOf(models[k], site, run.finiteCurvatures[k])
    if (!Number.isFinite(extent.slope)) {
      const held = withoutFixedSlopes(models[k], run.definition)
      const model = Number.isFinite(extentOf(held, site).slope) ? held : await modelFromNearby(run, point, k)
      if (!model) return undefined
      models[k] = model
      extent = extentOf(model, site)
    }
    run.finiteCurvatures[k] = models[k].curvature
    expansion.slopes[k] = run.sizes.update(k, extent, point.values[k])
    expansion.noise[k] = Number.EPSILON * (extent.terms + Math.abs(point.values[k]))
  }
  return expansion
}

/** The name of the first function that has no finite model at the point. */
export async function nameOfSingular(run: Run, point: Point): Promise<string> {
  const models = await run.evaluator.models(point)
  const index = models.findIndex((model) => !Number.isFinite(extentOf(model, siteAt(run, point.x)).slope))
  return run.definition.functions[Math.max(index, 0)].name
}

function requireGradient({ definition }: Run, model: Model, k: number): void {
  const { size } = definition.layout
  if (model?.gradient instanceof Float64Array ? model.gradient.length === size : model?.gradient?.indices) return
  throw new InputError(
    `The model of ${definition.functions[k].name} needs a gradient: a Float64Array of ${size} entries, or a sparse vector.`,
  )
}

/** Tries moving only the variables that are on a bound or at 0, where such points tend to be, and then all of them. */
async function modelFromNearby(run: Run, { x, values }: Point, k: number): Promise<Model | undefined> {
  const { lower, upper } = run.definition
  const { scale } = run.scales
  const isSuspect = (j: number): boolean => x[j] === 0 || x[j] === lower[j] || x[j] === upper[j]
  const inward = x.map((entry, j) => entry + (isSuspect(j) ? (entry === upper[j] ? -NUDGE : NUDGE) * scale[j] : 0))
  for (const distance of [0, NUDGE, NUDGE, 1e3 * NUDGE, 1e3 * NUDGE]) {
    const near = await run.evaluator.evaluate(distance === 0 ? clip(inward, run.definition) : nearby(run, x, distance))
    if (!Number.isFinite(near.values[k])) continue
    const site = siteAt(run, near.x)
    const model = withoutFixedSlopes((await run.evaluator.models(near, k, k + 1))[0], run.definition)
    if (!Number.isFinite(extentOf(model, site).slope)) continue
    const moved = shifted(model, difference(x, near.x))
    return { ...moved, constant: moved.constant + values[k] - tangent(moved, scale).constant }
  }
  return undefined
}

/** The model with its planes, and so its kinks, where they lie as seen from `offset` away. */
function shifted(model: Model, offset: Float64Array): Model {
  const maxima = model.maxima?.map((pieces) => pieces.map((piece) => shifted(piece, offset)))
  return { ...model, constant: model.constant + dot(model.gradient, offset), maxima }
}

/** A model's planes and kinks alone. */
export function withoutCurvature({ constant, gradient, maxima }: Model): Model {
  return { constant, gradient, maxima }
}
