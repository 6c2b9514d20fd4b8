import { addScaled, difference, dot, extendBasis } from '../linalg/coefficients.js'
import { scaledLength } from '../models/model.js'
import { clip } from '../run/run.js'
import type { Move } from '../step/stepper.js'
import type { Method } from './descend.js'

const MEMORY = 6
/** Steps that shrink faster than this need no help. */
const SLOW_RATIO = 0.25
const FIRST_REACH = 2

/**
 * Upper models are cautious, so steps fall short, and in much the same way each time. This guesses where they are
 * heading and builds the next models there. Those are upper models too, so their step is feasible like any other, and
 * it is kept only if no objective is worse.
 */
export function lookAhead(): NonNullable<Method['shortcut']> {
  let history: Move[] = []
  let reach = FIRST_REACH
  let failures = 0
  let wait = 0
  return async (stepper, current, last) => {
    if (!last || last === history.at(-1)) return undefined
    history = [...history.slice(1 - MEMORY), last]
    const { scale } = stepper.run.scales
    const lengths = history.slice(-2).map(({ point, origin }) => scaledLength(difference(point.x, origin), scale))
    const wasPlain = history.length >= 2 && last.origin === history[history.length - 2].point.x
    if (wait-- > 0 || history.length < 2 || (wasPlain && lengths[1] < SLOW_RATIO * lengths[0])) return undefined
    if (-last.decrease < 1e-2 * stepper.run.settings.tolerance ** 2) return undefined

    const stride = difference(current.x, history[history.length - 2].point.x)
    const leap = andersonLeap(history, scale)
    const isForward = leap.reduce((sum, entry, j) => sum + (entry * stride[j]) / scale[j] ** 2, 0) > 0
    const longest = reach * scaledLength(stride, scale)
    const length = scaledLength(leap, scale)
    const anchor = current.x.slice()
    if (isForward || length < longest / reach) addScaled(anchor, Math.min(1, longest / length) || 0, leap)
    else addScaled(anchor, reach / 2, stride)

    const move = await stepper.stepFrom(clip(anchor, stepper.run.definition), current)
    if (move) {
      if (length > longest || !isForward) reach *= 1.5
      failures = 0
    } else {
      history = history.slice(-1)
      reach = FIRST_REACH
      wait = Math.min(2 ** failures++ - 1, 8)
    }
    return move
  }
}

/** From the latest point to where the steps would vanish, were they an affine function of their origin (Anderson). */
function andersonLeap(history: readonly Move[], scale: Float64Array): Float64Array {
  const steps = history.map(({ point, origin }) => point.x.map((entry, j) => (entry - origin[j]) / scale[j]))
  const basis: Float64Array[] = []
  const images: Float64Array[] = []
  // Gram-Schmidt on the changes of the step, newest first, with the same operations on the changes of the point.
  for (let k = history.length - 1; k > 0; k--) {
    const coordinates = extendBasis(basis, difference(steps[k], steps[k - 1]), 1e-3)
    if (basis.length === images.length) break
    const image = difference(history[k].point.x, history[k - 1].point.x)
    for (const [i, earlier] of images.entries()) addScaled(image, -coordinates[i], earlier)
    images.push(image.map((entry) => entry / coordinates[images.length]))
  }
  const leap = new Float64Array(scale.length)
  for (const [i, image] of images.entries()) addScaled(leap, -dot(basis[i], steps[steps.length - 1]), image)
  return leap
}

/** Refusals after which the run is taken to be in a curved valley. */
const VALLEY_REFUSALS = 4

/** In a curved valley a long step climbs the wall and is refused, yet one more from there lands far down the floor. */
export function overTheWall(): NonNullable<Method['salvage']> {
  let wait = VALLEY_REFUSALS
  let failures = 0
  return async (stepper, { x, current, decrease }) => {
    if (wait-- > 0 || -decrease < stepper.run.settings.tolerance ** 2) return undefined
    const move = await stepper.stepFrom(x, current, { hops: 1, retries: 1 })
    failures = move ? 0 : failures + 1
    wait = 2 ** failures - 1
    return move
  }
}
