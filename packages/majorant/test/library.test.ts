import { native } from '@majorant/backend-native'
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

test('compare tells variants of one backend apart, and runs each as it is', async () => {
  class Counting {
    name = 'native'
    #calls = 0
    get calls() {
      return this.#calls
    }
    solve(...args) {
      this.#calls++
      return native().solve(...args)
    }
  }
  const counting = new Counting()
  const results = await compare(pair, { backends: ['native', 'quadprog', counting], start: [5] })
  expect(results.map(({ backend }) => backend)).toEqual(['native', 'quadprog', 'native (2)'])
  expect(counting.calls).toBeGreaterThan(0)
})

test('discrete variables get allowed values', async () => {
  const variables = [
    { name: 'n', integer: true },
    { name: 'd', values: [1, 2.5, 4] },
  ]
  const objectives = [([n, d]) => (n - 2.4) ** 2 + (d - 3) ** 2]
  expect((await solve({ variables, objectives, lower: 0, upper: 5 })).x).toEqual({ n: 2, d: 2.5 })
})

test.each([solve, front])('a function without derivatives is called only at allowed values: %#', async (run) => {
  const seen = new Set()
  const enough = ([n]) => {
    seen.add(n)
    return [2 - n]
  }
  const variables = [{ name: 'n', integer: true }]
  await run({ variables, lower: 1, upper: 6, objectives: [([n]) => n, ([n]) => 1 / n], constraints: [enough] })
  expect(new Set([...seen].map(Number.isInteger))).toEqual(new Set([true]))
})
