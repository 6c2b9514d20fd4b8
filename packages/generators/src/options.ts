import { InputError } from '@majorant/core'
import { didYouMean } from '@majorant/core/plugin'

export interface PaperOptions {
  /** 1: Lipschitz gradients. 2: differences of convex functions. 3: both kinds. */
  readonly type: 1 | 2 | 3
  /** Default 1. */
  readonly seed?: number
  /** The number of variables. Default 50. */
  readonly size?: number
  /** How many objectives of each kind, so Type 3 has twice as many. Default 10. */
  readonly objectives?: number
  /** How many constraints of each kind. Default 20. */
  readonly constraints?: number
  /** For Type 1: draw β_j from [0, 1], as Type 3 does. As published, its one solution is x = 0. */
  readonly shifted?: boolean
  /** `paper`, the default, is Examples 3.2 and 3.3. `automatic` names none, and gives each function as a quadratic. */
  readonly surrogates?: 'paper' | 'automatic'
}

const DEFAULTS = { seed: 1, size: 50, objectives: 10, constraints: 20, shifted: false, surrogates: 'paper' } as const
const KEYS = ['type', ...Object.keys(DEFAULTS)]
/** Variables times functions. At this many, the data and the surrogates' copies of it fill over 2 GB. */
const MOST_COEFFICIENTS = 5e7
const MOST_FUNCTIONS = 1e5

export function readOptions(given: PaperOptions): Required<PaperOptions> {
  const entries = Object.entries(given ?? {}).filter(([, value]) => value !== undefined)
  for (const [key] of entries) {
    if (KEYS.includes(key)) continue
    throw new InputError(`An instance has no option '${key}'.${didYouMean(key, KEYS) || ` Use ${KEYS.join(', ')}.`}`)
  }
  const options = { ...DEFAULTS, ...Object.fromEntries(entries) } as Required<PaperOptions>
  requireOneOf('type', options.type, [1, 2, 3])
  requireOneOf('shifted', options.shifted, [true, false])
  requireOneOf('surrogates', options.surrogates, ['paper', 'automatic'])
  requireWhole('seed', options.seed, 0)
  requireWhole('size', options.size, 1)
  requireWhole('number of objectives', options.objectives, 1)
  requireWhole('number of constraints', options.constraints, 0)
  if (options.shifted && options.type !== 1) {
    throw new InputError(`Only Type 1 has a shifted variant. Leave out 'shifted' for Type ${options.type}.`)
  }
  const functions = (options.objectives + options.constraints) * (options.type === 3 ? 2 : 1)
  if (functions > MOST_FUNCTIONS || functions * options.size > MOST_COEFFICIENTS) {
    throw new InputError(
      `${functions} functions of ${options.size} variables are too many. The limits are ${MOST_FUNCTIONS} functions, and ${MOST_COEFFICIENTS} for functions times variables.`,
    )
  }
  return options
}

export function requireWhole(name: string, value: number, least: number): void {
  if (Number.isSafeInteger(value) && value >= least) return
  throw new InputError(`The ${name} must be a whole number of at least ${least}, not ${show(value)}.`)
}

function requireOneOf(name: string, value: unknown, allowed: readonly unknown[]): void {
  if (allowed.includes(value)) return
  throw new InputError(`The option '${name}' must be one of ${allowed.map(show).join(', ')}, not ${show(value)}.`)
}

function show(value: unknown): string {
  return typeof value === 'string' ? `'${value}'` : String(value)
}
