import { zeros } from '../algebra/zeros.js'
import { InputError } from '../errors.js'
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
  const numbers = zeros(size)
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
  const at = numbers.findIndex((entry) => !Number.isFinite(entry))
  if (at >= 0) throw new InputError(`${what} must be finite, but entry ${at + 1} is ${numbers[at]}.`)
  return numbers
}

export function describeValue(value: unknown): string {
  if (typeof value === 'string') return `the text '${value.slice(0, 40)}'`
  if (typeof value === 'function') return 'a function'
  return typeof value === 'object' && value !== null ? (isList(value) ? 'a list' : 'an object') : String(value)
}
