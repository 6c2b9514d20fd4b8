import { expect, test } from 'vitest'
import { compare, front, InputError, solve } from '../src/index.js'

const pair = { objectives: [([a]) => a * a, ([a]) => (a - 2) ** 2], size: 1 }

test.each([
  [() => solve({ ...pair, constraints: new Map([['c', ([a]) => 1 - a]]) }), /constraints must be .* but is a Map/],
  [() => compare(pair, { backend: 'osqp' }), /compare takes a list/],
  [() => compare(pair, { backends: 'osqp' }), /compare takes a list/],
  [() => front(pair, { backend: 'osqp', executor: { backend: 'native', run() {} } }), /executor solves on native/],
])('what would be ignored in silence is refused: %#', async (call, message) => {
  const error = await call().catch((thrown) => thrown)
  expect(error).toBeInstanceOf(InputError)
  expect(error.message).toMatch(message)
})
