import { InputError, inspect, type NamedPoint, type PointInput, type Problem, type ProblemView } from '@majorant/core'
import { didYouMean } from '@majorant/core/plugin'
import { isNumberList } from '@majorant/surrogates/internal'
import { blackBoxesIn, type NamedBox } from '../problem/black-boxes.js'
import type { Caller, CallLimits, CallResult, Simulator } from '../types.js'

/** The longest wait that a timer can count. */
const LONGEST_TIMER_MS = 2 ** 31 - 1

/** The exceptions behind the failed calls of this thread. */
export const causes: WeakMap<CallResult, unknown> = new WeakMap()

/** Makes calls on this thread. Any other caller ends in a call of this one, wherever its points arrive. */
export function localCaller(
  problem: Problem,
  { simulator, start }: { readonly simulator?: Simulator; readonly start?: PointInput } = {},
): Caller {
  const view = inspect(problem, start)
  const boxes = blackBoxesIn(problem, view)
  if (simulator && boxes.every(({ code }) => code))
    throw new InputError(
      'A simulator is given, but no formula uses its outputs. List them, as outputs: [mass, stress].',
    )

  async function callAll(x: Float64Array, signal: AbortSignal, isTimed: boolean): Promise<CallResult> {
    if (x.length !== view.size || !x.every((entry, j) => entry >= view.lower[j] && entry <= view.upper[j]))
      throw new InputError(`A point to call must have ${view.size} entries, each within its bounds.`)
    const outputs: (number | number[])[] = []
    try {
      for (const box of boxes) {
        const isOutside = simulator && !box.code
        const returned = isOutside
          ? await simulate(simulator, box, view, x, signal)
          : await box.call(x.slice(), isTimed ? signal : undefined)
        outputs.push(finiteValues(returned, box))
      }
      return { outputs }
    } catch (cause) {
      // Compared by name, since a user's module may hold its own copy of this library.
      if (cause instanceof Error && cause.name === 'InputError') throw cause
      const failure = { error: cause instanceof Error ? cause.message : String(cause) }
      causes.set(failure, cause)
      return failure
    }
  }
  return {
    call: (x, limits) => withinLimits(limits, (signal) => callAll(Float64Array.from(x), signal, !!limits.seconds)),
  }
}

/** Runs a call with a signal that is set at its time limit, or when the run gives it up. It does not wait beyond that. */
async function withinLimits(
  { signal, seconds = Infinity }: CallLimits,
  call: (signal: AbortSignal) => Promise<CallResult>,
): Promise<CallResult> {
  const controller = new AbortController()
  let end: (error: string) => void = () => {}
  const ended = new Promise<CallResult>((resolve) => {
    end = (error) => {
      resolve({ error })
      controller.abort()
    }
  })
  const giveUp = (): void => end('The call was given up.')
  const timer =
    seconds * 1000 < LONGEST_TIMER_MS
      ? setTimeout(() => end(`The call was ended at its limit of ${seconds} seconds.`), seconds * 1000)
      : undefined
  signal.addEventListener('abort', giveUp)
  try {
    return await Promise.race([ended, call(controller.signal)])
  } finally {
    clearTimeout(timer)
    signal.removeEventListener('abort', giveUp)
  }
}

async function simulate(
  simulator: Simulator,
  { outputs = [] }: NamedBox,
  view: ProblemView,
  x: Float64Array,
  signal: AbortSignal,
): Promise<number[]> {
  const answer = Object(await simulator(view.nameVariables(x) as NamedPoint, signal))
  return outputs.map((name) => {
    if (!Object.hasOwn(answer, name))
      throw new Error(`The simulator gave no '${name}'.${didYouMean(name, Object.keys(answer))}`)
    if (typeof answer[name] === 'number') return answer[name]
    throw new Error(
      `The simulator gave ${JSON.stringify(answer[name])?.slice(0, 60)} for '${name}', which is no number.`,
    )
  })
}

/** A plain copy, without −0, which JSON would lose. */
function finiteValues(returned: unknown, { name, outputs }: NamedBox): number | number[] {
  const finite = (value: unknown, label: string): number => {
    if (typeof value !== 'number') {
      const got = typeof value === 'object' && value !== null ? 'an object or a list' : `${typeof value} ${value ?? ''}`
      throw new InputError(`${label} must return a number, but returned ${got.trim()}.`)
    }
    if (!Number.isFinite(value)) throw new Error(`${label} is ${value}.`)
    return value + 0
  }
  if (!isNumberList(returned)) return finite(returned, name)
  return Array.from(returned, (value, i) => finite(value, outputs?.[i] ?? `${name}[${i + 1}]`))
}
