import { InputError, inspect } from '@majorant/core'
import { asSurrogate, maximize, quadratic } from '@majorant/surrogates'
import { expect, test } from 'vitest'
import { solve, squaredDistance } from './helpers.js'

const objectives = [squaredDistance([1, 2])]
const variables = [{ name: 'a' }, { name: 'w', size: 1 }]

test.each([
  [{ objectives: [] }, { start: [0] }, /no objective/],
  [{ objectives }, {}, /number of variables/],
  [{ objectives, lower: [0, 3], upper: [1, 2] }, {}, /x\[2\] has lower bound 3 and upper bound 2/],
  [{ objectives, lower: [0, 0] }, { start: [1, 2, 3] }, /start has 3 entries, but there must be 2/],
  [{ objectives }, { start: [1, Number.NaN] }, /entry 2 is NaN/],
  [{ objectives, variables }, { start: { b: 1 } }, /Unknown variable 'b'/],
  [{ objectives, size: 2 }, { maxIteration: 3 }, /Did you mean 'maxIterations'/],
  [{ objectives, size: 2 }, { tolerance: -1 }, /tolerance must be a positive number/],
  [{ objectives, size: 2 }, { weights: [0] }, /At least one weight/],
  [{ objectives, size: 2, constraint: [] }, {}, /Did you mean 'constraints'/],
  [{ objectives, size: 2, integer: [0] }, {}, /Mark whole numbers in variables/],
  [{ objectives, variables: [{ name: 'a', size: 2, min: 1 }] }, {}, /a has 'min'.*lower and upper/],
  [{ objectives, size: 3 }, {}, /quadratic in 2 variables, but the problem has 3/],
  [{ objectives, linear: [{ coefficients: [1, 1], min: 2, max: 1 }] }, {}, /min 2 and max 1/],
  [{ objectives: [() => undefined] }, { start: [1] }, /objectives\[0\] must return a number/],
  [{ objectives: { cost: ([a]) => Math.log(a) } }, { start: [-1] }, /cost is NaN at the start/],
  [
    { objectives: { cost: { value: ([a]) => a, gradient: () => [Number.NaN] } } },
    { start: [1] },
    /gradient .* of cost is NaN/,
  ],
  [
    { objectives: [{ value: ([a]) => a, gradient: () => [1, 2] }] },
    { start: [1] },
    /has 2 entries, but there must be 1/,
  ],
])('bad input throws: %#', async (problem, options, message) => {
  const error = await solve(problem, options).catch((thrown) => thrown)
  expect(error).toBeInstanceOf(InputError)
  expect(error.message).toMatch(message)
})

test('named variables come back by name, and a result survives JSON', async () => {
  const result = await solve(
    { objectives, variables: [{ name: '__proto__' }, { name: 'w', size: 1 }] },
    { start: { w: 5 } },
  )
  expect(Object.entries(result.x)).toEqual([
    ['__proto__', expect.closeTo(1, 6)],
    ['w', [expect.closeTo(2, 6)]],
  ])
  expect(JSON.parse(JSON.stringify(result))).toEqual(result)
})

test('a function that changes its argument does no harm', async () => {
  const vandal = (x) => {
    const value = (x[0] - 1) ** 2
    x[0] = Number.NaN
    return value
  }
  expect((await solve({ objectives: [vandal] }, { start: [4] })).x[0]).toBeCloseTo(1, 6)
})

test('inspect lays a problem out flat', async () => {
  const gain = maximize(quadratic({ linear: [1, 1] }))
  const view = inspect({
    objectives: { gain },
    variables,
    lower: 0,
    upper: 4,
    linear: [{ coefficients: [1, -1], max: 1 }],
  })
  expect(view).toMatchObject({ variableNames: ['a', 'w[1]'], signs: [-1], convex: true, start: Float64Array.of(2, 2) })
  const { objectives, maxViolation } = await view.evaluate(view.flatten({ a: 4 }))
  expect([view.nameObjectives(objectives), maxViolation]).toEqual([{ gain: 6 }, 1])
})

test('a maximize key is refused rather than ignored', () => {
  expect(() => asSurrogate({ value: ([a]) => a, maximize: true })).toThrow(/Write maximize\(f\)/)
})
