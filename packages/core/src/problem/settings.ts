import type { Awaitable } from '../api/awaitable.js'
import type { Backend } from '../api/backend.js'
import { InputError } from '../api/errors.js'
import type { PerObjective, SolveOptions } from '../api/options.js'
import type { Iterate } from '../api/result.js'
import { type Definition, signOf } from './definition.js'
import { isList, optionChecker, readNumbers, requireKnownKeys } from './validation.js'

/** Options that have been checked, with their defaults filled in. */
export interface Settings {
  readonly backend: Backend
  readonly plain: boolean
  readonly lookAround: boolean
  readonly tolerance: number
  readonly maxIterations: number
  readonly maxSeconds: number
  readonly maxEvaluations: number
  readonly concurrency: number
  /** As minimised. */
  readonly goals?: Float64Array
  readonly weights?: Float64Array
  readonly signal?: { readonly aborted: boolean }
  readonly onIteration?: (iterate: Iterate) => Awaitable<unknown>
  readonly trace: boolean
}

const KEYS = [
  'backend',
  'start',
  'plain',
  'lookAround',
  'tolerance',
  'maxIterations',
  'maxSeconds',
  'maxEvaluations',
  'concurrency',
  'goals',
  'weights',
  'leeway',
  'signal',
  'onIteration',
  'trace',
]

export function readSettings(options: SolveOptions, definition: Definition): Settings {
  const check = optionChecker(options, KEYS)
  const {
    backend,
    plain = false,
    tolerance = 1e-6,
    maxSeconds = Infinity,
    signal,
    onIteration,
    trace = false,
  } = options
  const {
    maxIterations = plain ? 10_000 : 1000,
    maxEvaluations = Infinity,
    lookAround = true,
    concurrency = 1,
  } = options
  check('plain', typeof plain === 'boolean', 'true or false')
  check('lookAround', typeof lookAround === 'boolean', 'true or false')
  check('trace', typeof trace === 'boolean', 'true or false')
  check(
    'maxIterations',
    maxIterations === Infinity || (Number.isInteger(maxIterations) && maxIterations >= 0),
    'a whole number of at least 0',
  )
  check(
    'concurrency',
    concurrency === Infinity || (Number.isInteger(concurrency) && concurrency >= 1),
    'a whole number of at least 1',
  )
  check('onIteration', onIteration === undefined || typeof onIteration === 'function', 'a function')
  return {
    backend,
    plain,
    lookAround,
    tolerance,
    maxIterations,
    maxSeconds,
    maxEvaluations,
    concurrency,
    signal,
    onIteration,
    trace,
    ...readPreferences(options, definition),
  }
}

function readPreferences(options: SolveOptions, definition: Definition): Pick<Settings, 'goals' | 'weights'> {
  const read = (input: PerObjective | undefined, what: string): Float64Array | undefined =>
    input === undefined ? undefined : readPerObjective(input, definition, what)
  const goals = read(options.goals, 'goals')?.map((goal, i) => goal * signOf(definition.functions[i]))
  if (options.weights !== undefined && options.leeway !== undefined)
    throw new InputError('leeway and weights are two names for one option. Give only leeway.')
  const [name, Name] = options.leeway === undefined ? ['weight', 'Weights'] : ['leeway', 'Each leeway']
  const weights = read(options.weights, 'weights') ?? read(options.leeway, 'leeway')
  if (goals?.some((goal) => !Number.isFinite(goal))) {
    throw new InputError(`Each goal must be finite. To leave an objective for last, give it the ${name} Infinity.`)
  }
  if (weights?.some((weight) => weight < 0))
    throw new InputError(`${Name} must be at least 0, also for an objective that is maximised.`)
  if (weights && !weights.some((weight) => weight > 0 && weight < Infinity)) {
    throw new InputError(`At least one ${name} must be positive and finite.`)
  }
  return { goals, weights }
}

function readPerObjective(input: PerObjective, { functions, objectiveCount }: Definition, what: string): Float64Array {
  if (isList(input) || typeof input !== 'object' || input === null) return readNumbers(input, objectiveCount, what)
  const names = functions.slice(0, objectiveCount).map(({ name }) => name)
  requireKnownKeys(input, names, `objective in ${what}`)
  const missing = names.find((name) => !Object.hasOwn(input, name))
  if (missing !== undefined) throw new InputError(`${what} has no entry for ${missing}. Give one for each objective.`)
  return readNumbers(
    names.map((name) => (input as Record<string, number>)[name]),
    objectiveCount,
    what,
  )
}
