import { type Awaitable, InputError, type Model, type Surrogate } from '@majorant/core'
import { didYouMean } from '@majorant/core/plugin'
import type { MatrixInput } from './input.js'

/** Each call gets its own copy of x. */
export type ScalarFunction = (x: Float64Array) => Awaitable<number>

/** A function with as many derivatives as you have. The rest are estimated. */
export interface SmoothFunction {
  readonly value: ScalarFunction
  readonly gradient?: (x: Float64Array) => Awaitable<ArrayLike<number>>
  readonly hessian?: (x: Float64Array) => Awaitable<MatrixInput>
  /** Your word that it is convex within the bounds. */
  readonly convex?: boolean
}

/** A convex function that may have kinks. */
export interface SubgradientFunction {
  readonly value: ScalarFunction
  readonly subgradient: (x: Float64Array) => Awaitable<ArrayLike<number>>
}

/** A function with a convex local model, which need not lie above it. Neither may change the point it is given. */
export interface ModelledFunction {
  readonly value: ScalarFunction
  readonly model: (y: Float64Array, scale: Float64Array) => Awaitable<Model>
  readonly convex?: boolean
}

export type FunctionInput = ScalarFunction | SmoothFunction | SubgradientFunction | ModelledFunction | Surrogate

const CALLBACKS = ['value', 'gradient', 'hessian', 'subgradient', 'model']

export function isSurrogate(f: FunctionInput): f is Surrogate {
  return typeof f === 'object' && f !== null && 'start' in f && typeof f.start === 'function'
}

export function isKnownConvex(f: FunctionInput): boolean {
  return typeof f !== 'function' && ('subgradient' in f || f.convex === true)
}

/** Whether its slopes will come from finite differences. */
function isDerivativeFree(f: FunctionInput): boolean {
  if (isSurrogate(f)) return f.derivativeFree === true
  return typeof f === 'function' || !('model' in f || 'subgradient' in f || f.gradient)
}

/** What a surrogate takes over from the functions that it is made of. */
export function costOf(...parts: FunctionInput[]): Pick<Surrogate, 'derivativeFree' | 'operations'> {
  const operations = parts.reduce((sum, f) => sum + ((isSurrogate(f) ? f.operations : undefined) ?? Number.NaN), 0)
  return { derivativeFree: parts.some(isDerivativeFree), operations: Number.isNaN(operations) ? undefined : operations }
}

/** Refuses what is no function, and a misspelt derivative that would otherwise be ignored in silence. */
export function requireFunction(f: FunctionInput, caller: string): void {
  if (typeof f === 'function' || isSurrogate(f)) return
  if (typeof f !== 'object' || f === null || typeof f.value !== 'function') {
    const got = f === null || typeof f !== 'object' ? String(f) : 'an object without a value function'
    throw new InputError(`${caller} needs a function (x) => number, or { value, gradient }, but got ${got}.`)
  }
  for (const [key, entry] of Object.entries(f)) {
    if (CALLBACKS.includes(key) && entry !== undefined && typeof entry !== 'function') {
      throw new InputError(`${caller}: ${key} must be a function of x.`)
    }
    if (/^maximi[sz]e$/.test(key)) throw new InputError(`${caller}: unknown key '${key}'. Write maximize(f).`)
    const meant = CALLBACKS.includes(key) ? '' : didYouMean(key === 'grad' ? 'gradient' : key, CALLBACKS)
    if (meant) throw new InputError(`${caller}: unknown key '${key}'.${meant}`)
  }
}

export function requireConstant(constant: number, what: string): void {
  if (!(typeof constant === 'number' && constant >= 0 && constant < Infinity)) {
    throw new InputError(`${what} must be a finite number of at least 0, but is ${constant}.`)
  }
}
