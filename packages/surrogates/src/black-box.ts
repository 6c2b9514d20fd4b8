import type { Awaitable, RunContext, Surrogate } from '@majorant/core'
import { after } from '@majorant/core/plugin'
import type { ScalarFunction, SmoothFunction, SubgradientFunction } from './functions.js'

/** Code of which only values are known: a plain function, a simulation, or a problem file's outside simulator. */
export interface BlackBox {
  /** The same for every use of the same code. */
  readonly key: object
  /** The names of its outputs. A plain function has none: it returns one number, or a list of constraints. */
  readonly outputs?: readonly string[]
  /** The user's function. An outside simulator has none. */
  readonly code?: (...args: never[]) => unknown
  call(x: Float64Array, signal?: { readonly aborted: boolean }): Awaitable<ArrayLike<number> | number>
}

/** Answers in place of a black box: from a record of calls, from a worker, or from a model. */
export interface StandIn {
  values(x: Float64Array): Awaitable<ArrayLike<number>>
  /** Without it, slopes are finite differences of the values. */
  gradient?(x: Float64Array, output: number): Awaitable<ArrayLike<number>>
}

type StandInContext = RunContext & { standIn?(box: BlackBox): StandIn | undefined }

/**
 * The same surrogate, with each black box inside it answered by a stand-in. That works through `max`, `sum` and the
 * rest, since each hands its context down. `standIn` gets the context from outside, which may have stand-ins of its own.
 */
export function withStandIns(
  surrogate: Surrogate,
  standIn: (box: BlackBox, run: RunContext) => StandIn | undefined,
): Surrogate {
  const start: Surrogate['start'] = (run) =>
    surrogate.start(Object.create(run, { standIn: { value: (box: BlackBox) => standIn(box, run) } }))
  return { ...surrogate, start }
}

export function standInOf(box: BlackBox, run: RunContext): StandIn | undefined {
  return (run as StandInContext).standIn?.(box)
}

/** The black boxes that a surrogate calls. Nothing is evaluated. */
export function blackBoxesOf(surrogate: Surrogate, lower: Float64Array, upper: Float64Array): BlackBox[] {
  const boxes: BlackBox[] = []
  if (!surrogate.derivativeFree) return boxes
  withStandIns(surrogate, (box) => void boxes.push(box)).start(idleContext(lower, upper))
  return boxes
}

/** A context for work outside a run, which counts nothing and drops its warnings. */
export function idleContext(lower: Float64Array, upper: Float64Array, name = ''): RunContext {
  const store = new Map<object, unknown>()
  return {
    name,
    size: lower.length,
    lower,
    upper,
    scale: lower.map((low, j) => (upper[j] > low && upper[j] - low < Infinity ? upper[j] - low : 1)),
    warn() {},
    countEvaluation() {},
    shared<T>(key: object, create: () => T): T {
      if (!store.has(key)) store.set(key, create())
      return store.get(key) as T
    },
  }
}

/** One output of a stand-in, as a function. */
export function outputOf({ values, gradient }: StandIn, output: number): SmoothFunction {
  return {
    value: (x) => after(values(x), (all) => all[output]),
    gradient: gradient && ((x) => gradient(x, output)),
  }
}

/** A user's function as an object, or its stand-in if it has no derivatives and the run has one. */
export function standInFor(
  f: ScalarFunction | SmoothFunction | SubgradientFunction,
  run: RunContext,
): SmoothFunction | SubgradientFunction {
  const given = typeof f === 'function' ? { value: f } : f
  if ('subgradient' in given || (given as SmoothFunction).gradient) return given
  const standIn = standInOf({ key: f, code: given.value, call: (x) => given.value(x) }, run)
  return standIn ? outputOf(standIn, 0) : given
}
