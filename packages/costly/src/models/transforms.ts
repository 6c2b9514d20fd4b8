import { quantile } from '../vectors.js'

/** A change of scale, under which an output or a variable may be easier to model. */
export interface Transform {
  apply(value: number): number
  undo(transformed: number): number
  /** The derivative of `apply`. */
  slope(value: number): number
}

export function linear(origin: number, unit: number): Transform {
  return { apply: (y) => (y - origin) / unit, undo: (t) => origin + t * unit, slope: () => 1 / unit }
}

/** For values on one side of `pole`. `reference` goes to 0. */
export function logarithm(pole: number, reference: number, unit = 1): Transform {
  return {
    apply: (y) => Math.log((y - pole) / (reference - pole)) / unit,
    undo: (t) => pole + (reference - pole) * Math.exp(t * unit),
    slope: (y) => 1 / ((y - pole) * unit),
  }
}

/** Linear within `unit` of 0, and a logarithm beyond it on either side. */
function signedLogarithm(unit: number): Transform {
  return { apply: (y) => Math.asinh(y / unit), undo: (t) => unit * Math.sinh(t), slope: (y) => 1 / Math.hypot(y, unit) }
}

/**
 * The scales to try for an output, the plain one first. A logarithm straightens a power law. Shifted, it does the same
 * for a stress less its limit.
 */
export function outputTransforms(values: Float64Array): Transform[] {
  const [low, middle, high] = [0, 0.5, 1].map((share) => quantile(values, share))
  const transforms = [linear(middle, high - low || 1)]
  if (low === high) return transforms
  if (low > 0 || high < 0) transforms.push(logarithm(0, middle))
  else transforms.push(signedLogarithm(quantile(values.map(Math.abs), 0.25) || high - low))
  for (const gap of middle > low ? [0.1, 1] : []) transforms.push(logarithm(low - gap * (middle - low), middle))
  return transforms
}
