import { type Backend, InputError } from '@majorant/core'
import type { Caller, CostlyOptions } from './types.js'

/** What `solve` and `front` have in common. */
export interface RunOptions extends CostlyOptions {
  readonly backend: Backend
  readonly seed?: number
  readonly maxSeconds?: number
  readonly maxEvaluations?: number
  readonly signal?: { readonly aborted: boolean }
  readonly executor?: Partial<Caller>
}

/** Options that have been checked, with their defaults filled in. */
export interface Settings extends RunOptions {
  readonly seed: number
  readonly maxSeconds: number
  readonly maxEvaluations: number
  readonly batch: number
  readonly concurrency: number
}

const DEFAULT_BATCH = 8
const MOST_AT_ONCE = 1024

/** Checks the options of a costly run. The others are left for the local method to check. */
export function readSettings<O extends RunOptions>(
  options: O,
): { settings: Settings; others: Omit<O, keyof CostlyOptions | 'seed' | 'executor'> } {
  const { simulator, callSeconds, batch, concurrency, journal, onCall, seed = 1, executor, ...others } = options
  const check = (key: string, isValid: boolean, wanted: string): void => {
    if (!isValid) throw new InputError(`The option ${key} must be ${wanted}.`)
  }
  const isCount = (count = 1): boolean => Number.isInteger(count) && count >= 1 && count <= MOST_AT_ONCE
  const isFunction = (given: unknown): boolean => given === undefined || typeof given === 'function'
  check('simulator', isFunction(simulator), "a function, such as commandSimulator('python beam.py')")
  check('callSeconds', callSeconds === undefined || (typeof callSeconds === 'number' && callSeconds > 0), 'above 0')
  check('batch', isCount(batch), `a whole number from 1 to ${MOST_AT_ONCE}`)
  check('concurrency', isCount(concurrency), `a whole number from 1 to ${MOST_AT_ONCE}`)
  check('journal', journal === undefined || typeof journal?.append === 'function', "such as fileJournal('calls.jsonl')")
  check('onCall', isFunction(onCall), 'a function')
  check('seed', Number.isSafeInteger(seed), 'a whole number')

  // A queue does not know how many workers it will have, so it gets a whole batch.
  const atOnce = concurrency ?? executor?.concurrency ?? (executor ? (batch ?? DEFAULT_BATCH) : 1)
  const { maxSeconds = Infinity, maxEvaluations = Infinity } = options
  const counts = { concurrency: atOnce, batch: batch ?? Math.max(DEFAULT_BATCH, atOnce) }
  return { settings: { ...options, ...counts, seed, maxSeconds, maxEvaluations }, others }
}

/** Options for a run that only checks them: it is stopped from the start, and calls nobody back. Bad ones are kept. */
export function dryRun<O extends Pick<RunOptions, 'signal'>>(options: O): O {
  const silenced = Object.entries(options).map(([key, value]) => [
    key,
    /^on[A-Z]/.test(key) && typeof value === 'function' ? () => {} : value,
  ])
  const isSignalValid = options.signal === undefined || typeof options.signal?.aborted === 'boolean'
  return { ...Object.fromEntries(silenced), ...(isSignalValid && { signal: { aborted: true } }) }
}
