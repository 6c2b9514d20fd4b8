import { stepFromAnchor } from '../globalization/anchored-step.js'
import type { AcceptedStep } from '../globalization/tools.js'
import { addScaled, divide, dot, extendBasis } from '../linalg/coefficients.js'
import { pool } from '../linalg/vector-pool.js'
import type { Strategy } from '../loop/method.js'
import { scaledLength } from '../models/model.js'
import { clip } from '../problem/box.js'

const PARAMETERS = {
  /** The steps to extrapolate from. */
  memory: 6,
  /** Steps that shrink faster than this need no help. */
  slowRatio: 0.25,
  /** Long steps, in typical sizes, that turn by more than this cosine do not yet show where they are heading. */
  long: 0.1,
  turning: 0.9,
  /** Newton's steps need it only where they are singular or convexified, and so keep to one line, within this cosine. */
  aligned: 0.99,
  /** Such steps grow by less than this factor. */
  steadyGrowth: 1.1,
  /** The longest extrapolation, in lengths of the last step, and its growth after a success. */
  firstReach: 2,
  reachGrowth: 1.5,
  /** The most steps to wait after failures, each of which doubles the wait. */
  longestWait: 8,
  /** A variable that would shrink to less than this share follows a geometric course. */
  geometric: 0.9,
}

/**
 * Anderson acceleration. Upper models are cautious, so steps fall short, and in much the same way each time. This guesses
 * where they are heading and builds the next models there.
 */
export const andersonAcceleration: Strategy = ({ region, tolerance }) => {
  const { definition, evaluator, scaling } = region.tools
  const { scale } = scaling
  let history: AcceptedStep[] = []
  let reach = PARAMETERS.firstReach
  let failures = 0
  let wait = 0

  async function extrapolate({ point: current }: AcceptedStep): Promise<AcceptedStep | undefined> {
    const stride = pool.difference(current.x, history[history.length - 2].point.x)
    const leap = andersonLeap(history, scale)
    const isForward = scaledDot(leap, stride, scale) > 0
    const longest = reach * scaledLength(stride, scale)
    const length = scaledLength(leap, scale)
    const anchor = current.x.slice()
    if (isForward || length < longest / reach) addScaled(anchor, Math.min(1, longest / length) || 0, leap)
    else addScaled(anchor, reach / 2, stride)

    keepSigns(anchor, current.x, stride, scale)
    const step = await stepFromAnchor(region, clip(anchor, definition), current, { retries: 1 })
    if (step) {
      if (length > longest || !isForward) reach *= PARAMETERS.reachGrowth
      failures = 0
    } else {
      history = history.slice(-1)
      reach = PARAMETERS.firstReach
      wait = Math.min(2 ** failures++ - 1, PARAMETERS.longestWait)
    }
    return step
  }

  return {
    beforeStep({ last }) {
      if (!last || last === history.at(-1)) return undefined
      history = [...history.slice(1 - PARAMETERS.memory), last]
      if (wait-- > 0 || history.length < 2 || -last.decrease < 1e-2 * tolerance ** 2) return undefined
      const before = scaledStep(history[history.length - 2], scale)
      const latest = scaledStep(last, scale)
      const first = Math.sqrt(dot(before, before))
      const second = Math.sqrt(dot(latest, latest))
      const cosine = dot(before, latest) / (first * second)
      const isFast = second < PARAMETERS.slowRatio * first
      const isTurning = second > PARAMETERS.long && cosine < PARAMETERS.turning
      // While a surrogate is learning its curvature, a short or turning step may only show that it has learnt too much.
      if ((isFast || isTurning) && !evaluator.approximations.some(({ review }) => review)) return undefined
      const wasPlain = last.origin === history[history.length - 2].point.x
      const isSteady = second < PARAMETERS.steadyGrowth * first && cosine > PARAMETERS.aligned
      return wasPlain && (isFast || (region.isNewton && !isSteady)) ? undefined : extrapolate(last)
    },
  }
}

/** From the latest point to where the steps would vanish, were they an affine function of their origin. */
function andersonLeap(history: readonly AcceptedStep[], scale: Float64Array): Float64Array {
  const steps = history.map((step) => scaledStep(step, scale))
  const basis: Float64Array[] = []
  const images: Float64Array[] = []
  // Gram-Schmidt on the changes of the step, newest first, with the same operations on the changes of the point.
  for (let k = history.length - 1; k > 0; k--) {
    const coordinates = extendBasis(basis, pool.difference(steps[k], steps[k - 1]), 1e-3)
    if (basis.length === images.length) break
    const image = pool.difference(history[k].point.x, history[k - 1].point.x)
    for (let i = 0; i < images.length; i++) addScaled(image, -coordinates[i], images[i])
    divide(image, coordinates[images.length])
    images.push(image)
  }
  const leap = pool.zeros(scale.length)
  for (let i = 0; i < images.length; i++) addScaled(leap, -dot(basis[i], steps[steps.length - 1]), images[i])
  return leap
}

/** A variable that shrinks by large factors is extrapolated in its logarithm, in which the valleys of a · exp(b t) are straight. */
function keepSigns(anchor: Float64Array, x: Float64Array, stride: Float64Array, scale: Float64Array): void {
  const strides = scaledDot(pool.difference(anchor, x), stride, scale) / scaledLength(stride, scale) ** 2
  for (let j = 0; j < x.length && strides > 0; j++) {
    const ratio = x[j] / (x[j] - stride[j])
    const factor = ratio < 1 && x[j] * (x[j] - stride[j]) > 0 ? ratio ** strides : 1
    if (factor < PARAMETERS.geometric) anchor[j] = factor * x[j]
  }
}

function scaledStep({ point: { x }, origin }: AcceptedStep, scale: Float64Array): Float64Array {
  const { length } = x
  const step = pool.zeros(length)
  for (let j = 0; j < length; j++) step[j] = (x[j] - origin[j]) / scale[j]
  return step
}

function scaledDot(a: Float64Array, b: Float64Array, scale: Float64Array): number {
  let sum = 0
  for (let j = 0, { length } = a; j < length; j++) sum += (a[j] * b[j]) / scale[j] ** 2
  return sum
}
