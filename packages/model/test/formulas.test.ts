import { addCurvature, toDense } from '@majorant/core/plugin'
import { checkSurrogate } from '@majorant/core/testing'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { approximationOf, parse, solveFile, startValue } from './helpers.js'

const parameters = {
  n: 3,
  a: [1, 2, 3],
  Q: [
    [2, 1, 0],
    [1, 2, 0],
    [0, 0, 1],
  ],
  α: 0.5,
}
const variables = { x: { size: 3, start: [1, 2, -2] }, y: { start: 3 } }
const problemOf = (f) => parse({ parameters, variables, define: { twice: '2*y' }, objectives: { f } })

test.each([
  ['-y^2', -9],
  ['2^3^2', 512],
  ['2**-1 + 1e-3 + .5', 1.001],
  ['12/y/2 - 1 - 1', 0],
  ['x[n - 1] + Q[1, 2] + Q[2][2] + twice', 11],
  ['sum(x) + dot(a, x) + dot(Q[1], x) + norm(x)', 7],
  ['quad(x, Q)', 18],
  ['norm(x - a) + sum(Q*x) + max(abs(x))', 14],
  ['sum(x[i]^2 for i in 2..n) + prod(x[i] for i in 1..n) + sum(y for i in 3..2)', 4],
  ['sum(sum(i*j for j in 1..i) for i in 1..2) + sum(i*j for i in 1..2 for j in 1..2)', 16],
  ['max(x[i] for i in 1..3) - min(y, 0, x[3])', 4],
  ['exp(log(y)) + sin(pi/2) + cos(0) + tan(atan(y)) + tanh(0) + sqrt(y + 1) + 2^y', 18],
  ['α × y² − 2·x₂ + √4 ÷ 2 + y⁻¹·3 + cos(π)', 1.5],
])('%s is %d', async (formula, value) => {
  expect(await startValue(problemOf(formula))).toBeCloseTo(value, 12)
})

test('a value is as accurate as it was written', async () => {
  expect(await startValue(parse({ variables: { x: { start: 1e9 + 1 } }, objectives: { f: '(x - 1e9)^2' } }))).toBe(1)
})

const formulas = (kinks) =>
  fc.letrec((tie) => ({
    any: fc.oneof({ maxDepth: 4 }, fc.constantFrom('x[1]', 'x[2]', 'y', '0.7', 'dot(a, x)/4'), tie('one'), tie('two')),
    one: fc
      .tuple(
        fc.constantFrom('sin(#)', 'exp(#/9)', 'atan(#)', '(#)^2', '-(#)', 'sqrt(1 + (#)^2)', ...kinks.slice(0, 1)),
        tie('any'),
      )
      .map(([form, u]) => form.replace('#', u)),
    two: fc
      .tuple(
        fc.constantFrom('(# + @)', '(# - @)', '(#)*(@)', '(#)/(2 + cos(@))', ...kinks.slice(1)),
        tie('any'),
        tie('any'),
      )
      .map(([form, u, v]) => form.replace('#', u).replace('@', v)),
  })).any

test('gradients and Hessians match central differences', () => {
  const property = fc.property(formulas([]), (formula) => {
    const approximation = approximationOf(problemOf(formula))
    const y = Float64Array.of(0.3, -0.8, 0.5, 0.9)
    const moved = (j, h) => y.with(j, y[j] + h)
    const gradientAt = (x) => toDense(approximation.model(x).gradient, 4)
    const { curvature = {}, concavity = {} } = approximation.model(y)
    const hessian = new Float64Array(16)
    addCurvature(hessian, 1, curvature, 4)
    addCurvature(hessian, -1, concavity, 4)
    const expectNear = (found, ahead, behind) =>
      expect(Math.abs(found - (ahead - behind) / 2e-5)).toBeLessThan(1e-6 * (1 + Math.abs(found)))
    for (let j = 0; j < 4; j++) {
      expectNear(gradientAt(y)[j], approximation.value(moved(j, 1e-5)), approximation.value(moved(j, -1e-5)))
      for (let k = 0; k < 4; k++)
        expectNear(hessian[4 * j + k], gradientAt(moved(j, 1e-5))[k], gradientAt(moved(j, -1e-5))[k])
    }
  })
  fc.assert(property, { seed: 1, numRuns: 200 })
})

test('surrogates of formulas with kinks pass the checker, and those called convex are', async () => {
  const property = fc.asyncProperty(formulas(['abs(#)', 'max(#, @)', 'min(#, @)']), async (formula) => {
    const problem = problemOf(formula)
    expect(
      (await checkSurrogate(problem.objectives.f, { lower: -1.1, upper: 1.7, size: 4, samples: 3 })).failures,
    ).toEqual([])
    const { value } = approximationOf(problem)
    const [from, to] = [Float64Array.of(-2, 1, 3, -1), Float64Array.of(1, -3, 0, 2)]
    const middle = value(from.map((entry, j) => (entry + to[j]) / 2))
    if (problem.objectives.f.convex) expect(middle).toBeLessThanOrEqual((value(from) + value(to)) / 2 + 1e-9)
  })
  await fc.assert(property, { seed: 2, numRuns: 150 })
})

describe('structure', () => {
  test('linear constraints move into C, and the rest are sorted by kind', () => {
    const constraints = {
      caps: 'x[i] <= i for i in 1..2',
      band: '1 ≤ 2*y + 1 ≤ 5',
      all: 'x >= 0',
      ring: '1 <= y^2 <= 4',
      curve: 'y = x[1]^2',
    }
    const problem = parse({ variables, objectives: { f: 'y' }, constraints })
    expect(problem.linear.map(({ name }) => name)).toEqual(['caps[1]', 'caps[2]', 'band', 'all[1]', 'all[2]', 'all[3]'])
    expect(problem.linear[2]).toMatchObject({ min: 0, max: 4 })
    expect([Object.keys(problem.constraints), Object.keys(problem.equalities)]).toEqual([
      ['ring (lower)', 'ring (upper)'],
      ['curve'],
    ])
  })

  test('the square of a dot product stays rank one', () => {
    const { curvature } = approximationOf(problemOf('dot(a, x)^2')).model(new Float64Array(4))
    expect([curvature.factors.length, curvature.dense]).toEqual([1, undefined])
  })

  test.each([
    ['separable', 'sum((x[i] - i/n)^2 for i in 1..n)', 0],
    [
      'chained',
      'sum(exp(x[i] - x[i+1]) + exp(x[i+1] - x[i]) for i in 1..n-1) + sum((x[i] - 1)^2 for i in 1..n)',
      2 * 9999,
    ],
    ['under a logarithm', 'log(sum(exp(x[i]) + exp(-x[i]) for i in 1..n))', Math.log(20_000)],
  ])('a sum over 10,000 variables, %s', async (_, f, least) => {
    const result = await solveFile({
      parameters: { n: 10_000 },
      variables: { x: { size: 'n', min: -2, max: 3 } },
      objectives: { f },
    })
    expect([result.status, result.objectives.f]).toEqual(['converged', expect.closeTo(least, 5)])
  })
})

test.each([
  ['nested kinks', 'max(abs(a - 1), abs(b + 2)) + abs(a - 1)/2', { a: 1, b: -2 }],
  ['a kink that follows a curve', '8*abs(a^2 - b) + (1 - a)^2', { a: 1, b: 1 }],
  ['the tip of a cone', '3*sqrt((a - 1)^2 + b^2) + a + b', { a: 1, b: 0 }],
  ['a concave kink at the start', 'a^2 + b^2 + min(0, -2*a)', { a: 1, b: 0 }],
])('solves %s exactly', async (_, f, { a, b }) => {
  const result = await solveFile({ variables: { a: { start: 0 }, b: { start: 3 } }, objectives: { f } })
  expect(result).toMatchObject({ status: 'converged', x: { a: expect.closeTo(a, 5), b: expect.closeTo(b, 5) } })
})

test('concave kinks that a run only nears are left too', async () => {
  const f = 'sum(x[i]^2 for i in 1..4) - sum(abs(x[i] - x[i-1]) for i in 2..4)'
  const result = await solveFile({ variables: { x: { size: 4, start: [0.1, 0.2, 0.3, 0.4] } }, objectives: { f } })
  // The start leads to (−1/2, 0, 0, 1/2), where the value is −1/2. The one kind of local minimum near it zigzags.
  expect(result.objectives.f).toBeCloseTo(-2.5, 8)
})

test('dc splits an objective at its last minus, and a constraint at its relation', async () => {
  const step = async (file) =>
    (await solveFile({ variables: { a: { start: 2 } }, ...file }, { plain: true, trace: true })).trace[0].x.a
  expect(await step({ objectives: { f: { minimize: 'a^4 - a^2', surrogate: 'dc' } } })).toBeCloseTo(1, 5)
  expect(await step({ objectives: { f: { maximize: 'a^2 - a^4', surrogate: 'dc' } } })).toBeCloseTo(1, 5)
  // The tangent of a² at 2 reaches 1 at 1.25.
  expect(
    await step({ objectives: { f: 'a' }, constraints: { c: { require: '1 <= a^2', surrogate: 'dc' } } }),
  ).toBeCloseTo(1.25, 8)
})

test.each([[[0, 0, 0]], [[-1, 2, 0.5]], [[-0.2, -0.3, -0.5]]])(
  'an equality with kinks is followed from face to face, from %j',
  async (start) => {
    const file = {
      parameters: { c: [2, 1.5, 0.1] },
      variables: { x: { size: 3, start } },
      objectives: { f: 'sum((x[i] - c[i])^2 for i in 1..3)' },
      constraints: { gross: 'sum(abs(x[i]) for i in 1..3) == 1' },
    }
    // Soft thresholding by 1.25 projects c onto the ball.
    expect(await solveFile(file)).toMatchObject({
      status: 'converged',
      x: { x: [0.75, 0.25, 0].map((entry) => expect.closeTo(entry, 6)) },
    })
  },
)
