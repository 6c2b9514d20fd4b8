import { InputError } from '../api/errors.js'
import type { LinearConstraint } from '../api/problem.js'
import type { Surrogate } from '../api/surrogate.js'
import { type Coefficients, dot, forEachEntry, scaled, storedValues } from '../linalg/coefficients.js'
import { describeValue, isList, readFiniteNumbers, readIndices, readNumbers, requireKnownKeys } from './validation.js'

export interface LinearDefinition {
  readonly name: string
  readonly coefficients: Coefficients
  readonly min: number
  readonly max: number
  /** The run's functions that stand for it: sign · (coefficients · x − limit). */
  readonly sides: { readonly index: number; readonly sign: number }[]
  /** Set instead when it holds one variable, and so became that variable's bounds. */
  bound?: { readonly variable: number; readonly coefficient: number; readonly lower: number; readonly upper: number }
}

export function readLinear(constraint: LinearConstraint, position: number, size: number): LinearDefinition {
  if (typeof constraint !== 'object' || constraint === null) {
    throw new InputError(`linear[${position}] must be { coefficients, min, max }, but is ${describeValue(constraint)}.`)
  }
  requireKnownKeys(constraint, ['name', 'coefficients', 'min', 'max'], 'key of a linear constraint')
  const name = constraint.name ?? `linear[${position}]`
  const [min] = readNumbers(constraint.min ?? -Infinity, 1, `The min of ${name}`)
  const [max] = readNumbers(constraint.max ?? Infinity, 1, `The max of ${name}`)
  if (min > max || min === Infinity || max === -Infinity) {
    throw new InputError(`${name} has min ${min} and max ${max}, which no value meets. Are they swapped?`)
  }
  return { name, coefficients: readCoefficients(constraint.coefficients, name, size), min, max, sides: [] }
}

function readCoefficients(input: LinearConstraint['coefficients'], name: string, size: number): Coefficients {
  const what = `The list of coefficients of ${name}`
  if (isList(input) || typeof input !== 'object' || input === null) return readFiniteNumbers(input, size, what)
  const indices = readIndices(input.indices, name, size)
  return { indices, values: readFiniteNumbers(input.values, indices.length, what) }
}

/** Tightens the box by a constraint on one variable, unless that would empty it. Says whether it did. */
export function foldIntoBounds(constraint: LinearDefinition, lower: Float64Array, upper: Float64Array): boolean {
  const { coefficients, min, max } = constraint
  if (storedValues(coefficients).reduce((count, entry) => count + (entry === 0 ? 0 : 1), 0) !== 1) return false
  let [variable, coefficient] = [0, 0]
  forEachEntry(coefficients, (entry, j) => {
    if (entry !== 0) [variable, coefficient] = [j, entry]
  })
  const ends = [min, max].map((limit, side) => {
    const end = limit / coefficient
    // The division may round to the wrong side of the limit.
    const isOutside = min < max && (side === 0 ? coefficient * end < min : coefficient * end > max)
    return isOutside ? end + (side === 0 ? 1 : -1) * Math.sign(coefficient) * Math.abs(end) * Number.EPSILON : end
  })
  const bound = { variable, coefficient, lower: Math.min(...ends), upper: Math.max(...ends) }
  if (bound.lower > upper[variable] || bound.upper < lower[variable]) return false
  lower[variable] = Math.max(lower[variable], bound.lower)
  upper[variable] = Math.min(upper[variable], bound.upper)
  constraint.bound = bound
  return true
}

/** x ↦ sign · (coefficients · x − limit) */
export function linearSide(coefficients: Coefficients, limit: number, sign: number): Surrogate {
  const gradient = sign > 0 ? coefficients : scaled(coefficients, -1)
  const approximation = {
    value: (x: Float64Array) => dot(gradient, x) - sign * limit,
    model: (_: Float64Array, constant: number) => ({ constant, gradient }),
  }
  return { kind: 'linear', convex: true, exact: true, start: () => approximation }
}
