import type { Model } from '../api/surrogate.js'
import { difference, dot } from '../linalg/coefficients.js'
import { extentOf, siteAt } from '../models/extent.js'
import type { Point } from '../models/local-models.js'
import { tangent, withoutFixedSlopes } from '../models/model.js'
import { type Box, clip, type Nearby } from '../problem/box.js'
import type { Evaluator } from './evaluator.js'

const PARAMETERS = {
  /** Where a slope is infinite, the model comes from this far away, in typical sizes. */
  nudge: 1e-10,
  /** If moving the variables that are on a bound or at 0 does not help, all are moved, by these multiples of that. */
  randomNudges: [1, 1, 1e3, 1e3],
}

/** A finite model of a function whose own is not finite at the point, as that of √x is at 0. */
export async function modelFromNearby(
  { box, evaluator, scale, nearby }: { box: Box; evaluator: Evaluator; scale: Float64Array; nearby: Nearby },
  { x, values }: Point,
  index: number,
): Promise<Model | undefined> {
  const { lower, upper } = box
  const { nudge, randomNudges } = PARAMETERS
  const isSuspect = (j: number): boolean => x[j] === 0 || x[j] === lower[j] || x[j] === upper[j]
  const inward = x.map((entry, j) => entry + (isSuspect(j) ? (entry === upper[j] ? -nudge : nudge) * scale[j] : 0))
  for (const multiple of [0, ...randomNudges]) {
    const near = await evaluator.evaluate(multiple === 0 ? clip(inward, box) : nearby(x, multiple * nudge))
    if (!Number.isFinite(near.values[index])) continue
    const model = withoutFixedSlopes((await evaluator.models(near, 'upper', index, index + 1))[index], box)
    if (!Number.isFinite(extentOf(model, siteAt(near.x, scale, box)).slope)) continue
    const moved = shifted(model, difference(x, near.x))
    return { ...moved, constant: moved.constant + values[index] - tangent(moved, scale).constant }
  }
  return undefined
}

/** The model with its planes, and so its kinks, where they lie as seen from `offset` away. */
function shifted(model: Model, offset: Float64Array): Model {
  const maxima = model.maxima?.map((pieces) => pieces.map((piece) => shifted(piece, offset)))
  return { ...model, constant: model.constant + dot(model.gradient, offset), maxima }
}
