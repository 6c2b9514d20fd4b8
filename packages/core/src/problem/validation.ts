import { InputError } from '../api/errors.js'
import { isFiniteVector } from '../linalg/coefficients.js'
import { didYouMean } from '../suggest.js'

export function requireKnownKeys(object: object, known: readonly string[], what: string): void {
  const unknown = Object.keys(object).find((key) => !known.includes(key))
  if (unknown === undefined) return
  const shown = known.length > 12 ? `${known.slice(0, 12).join(', ')}, …` : known.join(', ')
  throw new InputError(`Unknown ${what} '${unknown}'.${didYouMean(unknown, known) || ` The choices are ${shown}.`}`)
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value)
}

/** `size` numbers from a list, or from one number that stands for all. Infinity passes; NaN does not. */
export function readNumbers(input: unknown, size: number, what: string): Float64Array {
  if (typeof input !== 'number' && !isList(input)) {
    throw new InputError(`${what} must be a number or a list of numbers, but is ${describeValue(input)}.`)
  }
  if (isList(input) && input.length !== size) {
    throw new InputError(`${what} has ${input.length} entries, but there must be ${size}.`)
  }
  const numbers = new Float64Array(size)
  for (let j = 0; j < size; j++) {
    const entry = typeof input === 'number' ? input : input[j]
    if (typeof entry !== 'number' || Number.isNaN(entry)) {
      throw new InputError(
        `${what} must hold numbers, but ${isList(input) ? `entry ${j + 1} ` : ''}is ${describeValue(entry)}.`,
      )
    }
    numbers[j] = entry
  }
  return numbers
}

export function readFiniteNumbers(input: unknown, size: number, what: string): Float64Array {
  const numbers = readNumbers(input, size, what)
  if (isFiniteVector(numbers)) return numbers
  const at = numbers.findIndex((entry) => !Number.isFinite(entry))
  throw new InputError(`${what} must be finite, but entry ${at + 1} is ${numbers[at]}.`)
}

export function describeValue(value: unknown): string {
  if (typeof value === 'string') return `the text '${value.slice(0, 40)}'`
  if (typeof value === 'function') return 'a function'
  if (value instanceof Map || value instanceof Set) return `a ${value.constructor.name}`
  return typeof value === 'object' && value !== null ? (isList(value) ? 'a list' : 'an object') : String(value)
}

interface CommonOptions {
  readonly backend?: { readonly solve?: unknown }
  readonly tolerance?: number
  readonly maxSeconds?: number
  readonly maxEvaluations?: number
  readonly signal?: { readonly aborted: boolean }
}

/** Checks the keys and the options that every kind of run has, and returns a way to check the others. */
export function optionChecker<O extends CommonOptions>(
  options: O,
  keys: readonly string[],
): (key: keyof O & string, isValid: boolean, wanted: string) => void {
  requireKnownKeys(options, keys, 'option')
  const check = (key: keyof O & string, isValid: boolean, wanted: string): void => {
    if (!isValid) throw new InputError(`The option ${key} must be ${wanted}, but is ${describeValue(options[key])}.`)
  }
  const { backend, tolerance = 1, maxSeconds = 0, maxEvaluations = 0, signal } = options
  check('backend', typeof backend?.solve === 'function', 'a backend, such as native()')
  check('tolerance', Number.isFinite(tolerance) && tolerance > 0, 'a positive number')
  check('maxSeconds', typeof maxSeconds === 'number' && maxSeconds >= 0, 'a number of at least 0')
  check(
    'maxEvaluations',
    maxEvaluations === Infinity || (Number.isInteger(maxEvaluations) && maxEvaluations >= 0),
    'a whole number of at least 0',
  )
  check('signal', signal === undefined || typeof signal?.aborted === 'boolean', 'an AbortSignal')
  return check
}

/** The indices of a sparse vector, each below `size`. */
export function readIndices(input: ArrayLike<number> | undefined, what: string, size = 2 ** 31): Int32Array {
  const given = isList(input) ? input : Array.from(input ?? [-1])
  const indices = new Int32Array(given.length)
  for (let k = 0; k < given.length; k++) {
    const index = given[k]
    if (!Number.isInteger(index) || index >= size || index <= (k > 0 ? indices[k - 1] : -1)) {
      const limit = size < 2 ** 31 ? ` up to at most ${size - 1}` : ''
      throw new InputError(`The indices of ${what} must be whole numbers that increase, from 0${limit}.`)
    }
    indices[k] = index
  }
  return indices
}
