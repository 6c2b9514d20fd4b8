import { dot, scaledLength, scaledSlope } from '@majorant/core/plugin'

/**
 * Once steps are this short, the error of a forward difference would steer them. Along a narrow valley, long steps have
 * slopes as small as short ones across it: below these lengths they need differences of order 2, and then 4.
 */
const SHORT = { step: 1e-3, forward: 1e-5, central: 1e-7 }
/** The gradients for which a valley is remembered. */
const VALLEY_MEMORY = 30

/** It is also the number of samples along each variable. */
export type Order = 1 | 2 | 4

/** Chooses the cheapest finite differences that the latest steps allow. */
export class OrderOfAccuracy {
  order: Order = 1
  private valley = { order: 2 as Order, left: 0 }
  private gradient?: Float64Array
  /** The second derivatives along the variables, where those were last seen. */
  private curvatures?: Float64Array

  noteGradient(gradient: Float64Array, curvatures = this.curvatures): void {
    this.gradient = gradient
    this.curvatures = curvatures
    this.valley.left--
  }

  noteStep(step: Float64Array, scale: Float64Array): void {
    const { gradient, curvatures } = this
    const length = scaledLength(step, scale)
    const stiffest = curvatures?.reduce((most, entry, j) => Math.max(most, Math.abs(entry) * scale[j] ** 2), 0) ?? 0
    // A step along a constraint has no slope either, but there the gradient is far from 0.
    const isOnFloor = gradient && length > SHORT.forward && scaledSlope(gradient, scale) < SHORT.step * stiffest
    const across = isOnFloor ? Math.abs(dot(gradient, step)) / (length * stiffest) : Infinity
    if (across < SHORT.forward)
      this.valley = {
        order: across < SHORT.central ? 4 : this.valley.left > 0 ? this.valley.order : 2,
        left: VALLEY_MEMORY,
      }
    this.order = this.valley.left > 0 ? this.valley.order : length < SHORT.step ? 2 : 1
  }
}
