import { digamma, erf, erfSlope, logGamma, trigamma } from './special.js'

export type Interval = readonly [low: number, high: number]

/** A smooth function of one number. `p` is the exponent, for those that have one. */
export interface Elementary {
  value(u: number, p: number): number
  first(u: number, p: number): number
  second(u: number, p: number): number
  /** The signs that its first and second derivatives keep over an interval, each 0 when it keeps none. */
  signs(low: number, high: number, p: number): readonly [slope: number, bend: number]
  /** Bounds on its values. Without it, the function is monotone on either side of 0. */
  range?(low: number, high: number, p: number): Interval | undefined
}

const { abs, cos, cosh, exp, floor, log, PI, sign, sin, sinh, sqrt, tan, tanh } = Math

export function signOver(low: number, high: number): number {
  return low >= 0 ? 1 : high <= 0 ? -1 : 0
}

/** The sign that the sine keeps over an interval. */
function sineSign(low: number, high: number): number {
  const halfTurns = floor(low / PI)
  if (!(abs(halfTurns) < 1e6 && high <= (halfTurns + 1) * PI)) return 0
  return halfTurns % 2 === 0 ? 1 : -1
}

const cosineSign = (low: number, high: number): number => sineSign(low + PI / 2, high + PI / 2)

function powerSigns(low: number, high: number, p: number): [number, number] {
  // A fractional power ends at 0. Above 1 it is convex, and so counts as rising only where it is defined throughout.
  if (!Number.isInteger(p)) return [p > 1 && low < 0 ? 0 : sign(p), sign(p * (p - 1))]
  const side = signOver(low, high)
  if (p < 0 && side === 0) return [0, 0]
  return p % 2 === 0 ? [sign(p) * side, 1] : [sign(p), side]
}

export const POWER: Elementary = {
  value: (u, p) => u ** p,
  first: (u, p) => p * u ** (p - 1),
  second: (u, p) => p * (p - 1) * u ** (p - 2),
  signs: powerSigns,
  range(low, high, p) {
    if (!Number.isInteger(p)) return [0, Infinity]
    if (p < 0 && low < 0) return p % 2 === 0 ? [0, Infinity] : [-Infinity, high <= 0 ? 0 : Infinity]
    return undefined
  },
}

export const SQUARE: Elementary = { value: (u) => u * u, first: (u) => 2 * u, second: () => 2, signs: powerSigns }

export const ROOT: Elementary = {
  ...POWER,
  value: sqrt,
  first: (u) => 0.5 / abs(sqrt(u)),
  second: (u) => -0.25 / (u * sqrt(u)),
}

export const RECIPROCAL: Elementary = {
  ...POWER,
  value: (u) => 1 / u,
  first: (u) => -1 / (u * u),
  second: (u) => 2 / (u * u * u),
}

export const isPower = (fn?: Elementary): boolean => fn === POWER || fn === SQUARE || fn === ROOT || fn === RECIPROCAL

/** |u|^p for p > 1, which has no kink. */
export const ABSOLUTE_POWER: Elementary = {
  value: (u, p) => abs(u) ** p,
  first: (u, p) => p * sign(u) * abs(u) ** (p - 1),
  second: (u, p) => p * (p - 1) * abs(u) ** (p - 2),
  signs: (low, high) => [signOver(low, high), 1],
}

/** max(0, u)^p for p > 1, which has no kink. */
export const POSITIVE_POWER: Elementary = {
  value: (u, p) => Math.max(0, u) ** p,
  first: (u, p) => (u > 0 ? p * u ** (p - 1) : 0),
  second: (u, p) => (u >= 0 ? p * (p - 1) * u ** (p - 2) : 0),
  signs: () => [1, 1],
}

/** u log(u), which is 0 at 0. */
export const ENTROPY: Elementary = {
  value: (u) => (u === 0 ? 0 : u * log(u)),
  first: (u) => 1 + log(u),
  second: (u) => 1 / u,
  signs: () => [0, 1],
  range: () => [-1 / Math.E, Infinity],
}

export const EXP: Elementary = { value: exp, first: exp, second: exp, signs: () => [1, 1] }

export const LOG: Elementary = {
  value: log,
  first: (u) => 1 / abs(u),
  second: (u) => -1 / (u * u),
  signs: () => [1, -1],
  range: (low, high) => [low > 0 ? log(low) : -Infinity, high > 0 ? log(high) : Infinity],
}

const waveRange = (side: number): Interval => [side > 0 ? 0 : -1, side < 0 ? 0 : 1]

/** The functions that formulas call by name. */
export const NAMED: Readonly<Record<string, Elementary>> = {
  exp: EXP,
  log: LOG,
  log10: {
    ...LOG,
    value: Math.log10,
    first: (u) => Math.LOG10E / abs(u),
    second: (u) => -Math.LOG10E / (u * u),
    range: undefined,
  },
  log1p: {
    value: Math.log1p,
    first: (u) => 1 / abs(1 + u),
    second: (u) => -1 / (1 + u) ** 2,
    signs: () => [1, -1],
  },
  lgamma: {
    value: logGamma,
    first: digamma,
    second: trigamma,
    // It is least at 1.4616, where it is −0.1215.
    signs: (low, high) => (low < 0 ? [0, 0] : [low > 1.47 ? 1 : high < 1.46 ? -1 : 0, 1]),
    range: (low) => [low >= 2 ? 0 : low >= 0 ? -0.122 : -Infinity, Infinity],
  },
  erf: {
    value: erf,
    first: erfSlope,
    second: (u) => -2 * u * erfSlope(u),
    signs: (low, high) => [1, -signOver(low, high)],
  },
  sin: {
    value: sin,
    first: cos,
    second: (u) => -sin(u),
    signs: (low, high) => [cosineSign(low, high), -sineSign(low, high)],
    range: (low, high) => waveRange(sineSign(low, high)),
  },
  cos: {
    value: cos,
    first: (u) => -sin(u),
    second: (u) => -cos(u),
    signs: (low, high) => [-sineSign(low, high), -cosineSign(low, high)],
    range: (low, high) => waveRange(cosineSign(low, high)),
  },
  tan: {
    value: tan,
    first: (u) => 1 + tan(u) ** 2,
    second: (u) => 2 * tan(u) * (1 + tan(u) ** 2),
    signs: (low, high) => (low > -PI / 2 && high < PI / 2 ? [1, signOver(low, high)] : [0, 0]),
    range: (low, high) => (low > -PI / 2 && high < PI / 2 ? undefined : [-Infinity, Infinity]),
  },
  asin: {
    value: Math.asin,
    first: (u) => (1 - u * u) ** -0.5,
    second: (u) => u * (1 - u * u) ** -1.5,
    signs: (low, high) => [1, signOver(low, high)],
  },
  acos: {
    value: Math.acos,
    first: (u) => -((1 - u * u) ** -0.5),
    second: (u) => -u * (1 - u * u) ** -1.5,
    signs: (low, high) => [-1, -signOver(low, high)],
  },
  atan: {
    value: Math.atan,
    first: (u) => 1 / (1 + u * u),
    second: (u) => (-2 * u) / (1 + u * u) ** 2,
    signs: (low, high) => [1, -signOver(low, high)],
  },
  sinh: { value: sinh, first: cosh, second: sinh, signs: (low, high) => [1, signOver(low, high)] },
  cosh: { value: cosh, first: sinh, second: cosh, signs: (low, high) => [signOver(low, high), 1] },
  tanh: {
    value: tanh,
    first: (u) => cosh(u) ** -2,
    second: (u) => -2 * tanh(u) * cosh(u) ** -2,
    signs: (low, high) => [1, -signOver(low, high)],
  },
}
