import { InputError } from '../api/errors.js'
import type { LinearConstraint } from '../api/problem.js'
import type { Approximation, Model, Surrogate } from '../api/surrogate.js'
import { type Coefficients, dot, scaled, storedValues } from '../linalg/coefficients.js'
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

const KEYS = ['name', 'coefficients', 'min', 'max']

export function readLinear(constraint: LinearConstraint, position: number, size: number): LinearDefinition {
  if (typeof constraint !== 'object' || constraint === null) {
    throw new InputError(`linear[${position}] must be { coefficients, min, max }, but is ${describeValue(constraint)}.`)
  }
  requireKnownKeys(constraint, KEYS, 'key of a linear constraint')
  const name = constraint.name ?? `linear[${position}]`
  const min = readLimit(constraint.min ?? -Infinity, 'min', name)
  const max = readLimit(constraint.max ?? Infinity, 'max', name)
  if (min > max || min === Infinity || max === -Infinity) {
    throw new InputError(`${name} has min ${min} and max ${max}, which no value meets. Are they swapped?`)
  }
  return { name, coefficients: readCoefficients(constraint.coefficients, name, size), min, max, sides: [] }
}

function readLimit(limit: unknown, key: string, name: string): number {
  return typeof limit === 'number' && !Number.isNaN(limit) ? limit : readNumbers(limit, 1, `The ${key} of ${name}`)[0]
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
  const values = storedValues(coefficients)
  const only = onlyNonzero(values)
  if (only < 0) return false
  const variable = coefficients instanceof Float64Array ? only : coefficients.indices[only]
  const coefficient = values[only]
  const first = min < max ? quotientWithin(min, coefficient, 1) : min / coefficient
  const second = min < max ? quotientWithin(max, coefficient, -1) : first
  const bound = { variable, coefficient, lower: Math.min(first, second), upper: Math.max(first, second) }
  if (bound.lower > upper[variable] || bound.upper < lower[variable]) return false
  lower[variable] = Math.max(lower[variable], bound.lower)
  upper[variable] = Math.min(upper[variable], bound.upper)
  constraint.bound = bound
  return true
}

/** Its place, or −1 if there are none or several. */
function onlyNonzero(values: Float64Array): number {
  let only = -1
  for (let k = 0; k < values.length; k++) {
    if (values[k] === 0) continue
    if (only >= 0) return -1
    only = k
  }
  return only
}

/** limit / coefficient, which the division may round to the wrong side. The right one lies toward `inward`. */
function quotientWithin(limit: number, coefficient: number, inward: 1 | -1): number {
  const end = limit / coefficient
  const isOutside = inward * coefficient * end < inward * limit
  return isOutside ? end + inward * Math.sign(coefficient) * Math.abs(end) * Number.EPSILON : end
}

/** x ↦ sign · (coefficients · x − limit). It is a class, since a large problem has many and closures are large. */
export class LinearSide implements Surrogate, Approximation {
  readonly kind = 'linear'
  readonly convex = true
  readonly exact = true
  private readonly gradient: Coefficients
  private readonly offset: number

  constructor(coefficients: Coefficients, limit: number, sign: number) {
    this.gradient = sign > 0 ? coefficients : scaled(coefficients, -1)
    this.offset = sign * limit
  }

  start(): Approximation {
    return this
  }

  value(x: Float64Array): number {
    return dot(this.gradient, x) - this.offset
  }

  model(_: Float64Array, constant: number): Model {
    return { constant, gradient: this.gradient }
  }
}
