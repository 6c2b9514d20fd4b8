import { inspect } from '@majorant/core'
import { quadratic } from '@majorant/surrogates'
import { expect, test } from 'vitest'

const variables = [
  { name: 'eat', over: [['oats', '__proto__']] },
  {
    name: 'ship',
    over: [
      ['Leeds', 'York, UK'],
      ['N', 'S'],
    ],
  },
  { name: 'grid', size: 2, over: [2, 1] },
  { name: 'cash' },
]
const viewOf = (variables) => inspect({ variables, objectives: [quadratic({ constant: 0 })] })
const x = Float64Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9)

test('entries are named and shown by label, and a matrix by rows', () => {
  const view = viewOf(variables)
  expect(view.variableNames.join(' ')).toBe(
    'eat[oats] eat[__proto__] ship[Leeds, N] ship[Leeds, S] ship["York, UK", N] ship["York, UK", S] grid[1, 1] grid[2, 1] cash',
  )
  const json = JSON.stringify(view.nameVariables(x))
  expect(json).toBe(
    '{"eat":{"oats":1,"__proto__":2},"ship":{"Leeds":{"N":3,"S":4},"York, UK":{"N":5,"S":6}},"grid":[[7],[8]],"cash":9}',
  )
  expect(view.flatten(JSON.parse(json))).toEqual(x)
})

test('a point may leave labels out, and give one number or a list for several entries', () => {
  const point = { eat: { oats: 1 }, ship: { 'York, UK': 5, Leeds: [3, 4] }, grid: [7, 8] }
  expect([...viewOf(variables).flatten(point)]).toEqual([1, 0, 3, 4, 5, 5, 7, 8, 0])
})

test.each([
  [{ eat: { oast: 1 } }, /Unknown label of eat: 'oast'. Did you mean 'oats'/],
  [{ ship: { Leeds: { N: 'x' } } }, /ship\[Leeds, N\] must be a number/],
  [{ grid: [[1], [2], [3]] }, /grid has 3 rows, but there must be 2/],
])('%j is refused', (point, message) => {
  expect(() => viewOf(variables).flatten(point)).toThrow(message)
})

test.each([
  [{ over: ['oats', 'rice'] }, /a list of labels, or a length, for each dimension/],
  [{ over: [['a', 'a']] }, /the label 'a' twice/],
  [{ over: [2, 2], size: 3 }, /over gives it 4 entries/],
  [{ intger: true }, /Did you mean 'integer'/],
  [{ integer: true, step: 2 }, /only one of/],
])('a variable with %j is refused', (keys, message) => {
  expect(() => viewOf([{ name: 'v', ...keys }])).toThrow(message)
})
