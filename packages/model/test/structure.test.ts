import { curvatureAlong, modelValue, toDense } from '@majorant/core/plugin'
import { idleContext } from '@majorant/surrogates/internal'
import { describe, expect, test } from 'vitest'
import { approximationOf, parse, solveFile } from './helpers.js'

const over = (n, f, x = {}) => ({ parameters: { n }, variables: { x: { size: 'n', ...x } }, objectives: { f } })
const wave = (n, speed = 1) => Float64Array.from({ length: n }, (_, j) => Math.sin(speed * (j + 1)))

describe('sparse Hessians', () => {
  // Neither the terms nor the diagonal show that this is convex: it is the square of x[i] − 2 x[i+1] + x[i+2].
  const bend = 'x[i]^2 + 4*x[i+1]^2 + x[i+2]^2 - 4*x[i]*x[i+1] - 4*x[i+1]*x[i+2] + 2*x[i]*x[i+2]'

  test.each([
    [150, `sum(${bend} for i in 1..n-2)`],
    [3000, `sum(${bend} for i in 1..n-2)`],
    [3000, 'sum((x[i] - x[i+1])^2 for i in 1..n-1) + sum(x)^2'],
    [1200, 'sum(x[i]^2 - x[i]*x[i+1] for i in 1..n-1) + 0.1*x[n]^2 + quad(x[n-1..n], [[0, 0], [0, 1]])'],
  ])('a convex quadratic in %d variables is known to be, and is its own sparse model: %s', (n, f) => {
    const problem = parse(over(n, f))
    expect(problem.objectives.f).toMatchObject({ convex: true, exact: true })
    const { model, value } = approximationOf(problem)
    const [y, d] = [wave(n), wave(n, 2.3)]
    const { curvature, concavity } = model(y)
    expect(modelValue(model(y), d, y) / value(y.map((entry, j) => entry + d[j]))).toBeCloseTo(1, 10)
    expect([curvature.sparse.values.length <= 5 * n, curvature.dense, concavity]).toEqual([true, undefined, undefined])
    expect(curvature.factors?.length ?? 0).toBeLessThan(2)
  })

  test.each([150, 3000])('one that is a little less than convex is not, in %d variables', (n) => {
    expect(parse(over(n, `sum(${bend} - 1e-6*x[i]^2 for i in 1..n-2)`)).objectives.f.convex).toBe(false)
  })

  test('a large indefinite Hessian is split element by element, in one pattern', () => {
    const n = 500
    const { model, derivatives } = approximationOf(parse(over(n, 'sum(sin(x[i]*x[i+1]) - x[i]^4 for i in 1..n-1)')))
    const [{ curvature, concavity }, later] = [model(wave(n)), model(wave(n, 2))]
    expect([curvature.sparse.rows.length, later.curvature.sparse.rows === curvature.sparse.rows]).toEqual([
      2 * n - 1,
      true,
    ])
    for (const d of [0.1, 1, 3].map((speed) => wave(n, speed))) {
      const [up, down] = [curvature, concavity].map((side) => curvatureAlong(side, d))
      expect(Math.min(up, down)).toBeGreaterThan(0)
      expect(up - down).toBeCloseTo(curvatureAlong({ sparse: derivatives(wave(n), 2).hessian }, d), 9)
    }
  })

  test('a Hessian that is semidefinite is kept whole, though its elements are not', () => {
    const { model } = approximationOf(
      parse(over(500, 'sum(sin(x[i]*x[i+1]) + cosh(3*x[i]) + cosh(3*x[i+1]) for i in 1..n-1)')),
    )
    expect(model(wave(500)).concavity).toBeUndefined()
  })

  test.each([3, 300])('each of %d constraints has a model in its own variables', (count) => {
    const problem = parse({ ...over(1000, 'x[1]'), constraints: { c: `x[i]*sin(x[i+5]) <= 1 for i in 1..${count}` } })
    const { support, gradient } = problem.constraints['c[2]']
      .start(idleContext(problem.lower, problem.upper))
      .model(wave(1000))
    expect([[...support], [...gradient.indices]]).toEqual([
      [1, 6],
      [1, 6],
    ])
  })
})

describe('sums of squares', () => {
  test.each([
    ['a few', '(x[1] + x[2])^2 + 3*(r*(x[1] - x[2]))^2 + (r*(x[1] + 3*x[2]))^2', 32],
    ['nonlinear', 'sum(sin(x[1] + (1 + (-1)^i*r)*x[2])^2 for i in 1..4)', 8],
    ['many', 'sum(sin(x[1] + (1 + (-1)^i*r)*x[2])^2 for i in 1..100)', 200],
  ])('%s keep a curvature that JᵀJ would round away', (_, f, wanted) => {
    const { model } = approximationOf(parse({ ...over(2, f), parameters: { n: 2, r: 2 ** -33 } }))
    expect(
      (curvatureAlong(model(new Float64Array(2)).curvature, Float64Array.of(1, -1)) * 2 ** 66) / wanted,
    ).toBeCloseTo(1, 4)
  })

  describe.each([4, 40])('with %d residuals', (m) => {
    const modelAfter = (f, from, to) => {
      const file = { ...over(2, f), define: { r: `[x[1]^2 + x[2] + 0*i for i in 1..${m}]` } }
      const { model, review, value } = approximationOf(parse(file))
      const [y, point] = [from, to].map((entry) => Float64Array.of(entry, 1))
      model(y)
      review({ verdict: 'accepted', point, step: Float64Array.of(to - from, 0), value: value(point), excess: 0 })
      return curvatureAlong(model(point).curvature, Float64Array.of(1, 0)) / m
    }

    test.each(['dot(r, r)', 'norm(r)^2', `sum(2*(x[1]^2 + x[2])^2 for i in 1..${m})/2`])(
      '%s is Gauss-Newton after a long step, and Newton after a short one',
      (f) => {
        expect(modelAfter(f, 3, 2)).toBeCloseTo(2 * 4 ** 2, 9)
        expect(modelAfter(f, 2.00001, 2)).toBeCloseTo(2 * 4 ** 2 + 2 * 5 * 2, 6)
      },
    )
  })

  test("Meyer's thermistor fit, a curved valley", async () => {
    // The data and the certified minimum are those of MGH10 in NIST's Statistical Reference Datasets.
    const ohms = [34780, 28610, 23650, 19630, 16370, 13720, 11540, 9744, 8261, 7030, 6005, 5147, 4427, 3820, 3307, 2872]
    const f = 'sum((ohms[i] - x[1]*exp(x[2]/(45 + 5*i + x[3])))^2 for i in 1..16)'
    const result = await solveFile({ ...over(3, f, { start: [0.02, 4000, 250] }), parameters: { n: 3, ohms } })
    expect([result.status, result.objectives.f]).toEqual(['converged', expect.closeTo(87.945855171, 5)])
    expect(result.iterations).toBeLessThan(150)
  })
})

describe('long loops', () => {
  test('a million terms are within the limits', () => {
    const n = 1415
    const { value } = approximationOf(parse(over(n, 'sum((x[i] - x[j])^2 for i in 1..n-1 for j in i+1..n)')))
    const x = wave(n)
    const total = (entry) => x.reduce((sum, u) => sum + entry(u), 0)
    expect(value(x) / (n * total((u) => u * u) - total((u) => u) ** 2)).toBeCloseTo(1, 12)
  })

  test('so are a million entries of a vector', () => {
    const { objectives, lower, upper } = parse(over(1e6, 'sum((exp(x) - 3)^2)'))
    const { value } = objectives.f.start(idleContext(lower, upper))
    expect(value(new Float64Array(1e6))).toBe(4e6)
  })

  test.each([
    ['sum((x - x[2..n])^2)', /sizes do not match/],
    ['sum(x[i+1]^2 for i in 1..n)', /Index 101 of 'x' is outside/],
    ['sum(x[i]^2/(i - 70) for i in 1..n)', /divides by 0/],
    ['sum(log(70 - i)*x[i] for i in 1..n)', /infinite/],
    ['sum(x[i/2]^2 for i in 2..n)', /whole number/],
    ['sum(i*x[1]^2 for i in 1..3000 for j in 1..3000)', /limit of 20,000,000 steps/],
  ])('%s is refused as it would be in a short one', (f, message) => {
    expect(() => parse(over(100, f))).toThrow(message)
  })

  test('a term that is multiplied by 0 is not there', () => {
    const file = {
      ...over(100, 'sum((i - 1)*log(x[i]) for i in 1..n)'),
      constraints: { c: '(i - 1)*x[i]^2 + x[i] <= 1 for i in 1..n' },
    }
    const problem = parse(file)
    expect(approximationOf(problem).value(new Float64Array(100).fill(Math.E).fill(-1, 0, 1))).toBeCloseTo(4950, 9)
    expect(problem.linear.map(({ name }) => name)).toEqual(['c[1]'])
  })

  test.each([
    ['sum(log(1 + exp(sin(i)*x[i])) + (x[i] - 1)^2 for i in 1..n)', true],
    ['sum(sqrt(i + (x[i] - x[i+1])^2) for i in 1..n-1)', true],
    ['sum(exp(i*x[i]^2) for i in 1..n)', true],
    ['sum(max(0, x[i] - i)^2 for i in 1..n)', true],
    ['log(sum(exp(x[i]) for i in 1..n))', true],
    ['sqrt(sum((x[i] - i)^2 for i in 1..n))', true],
    ['sum(exp((90 - i + 0.5)*x[i]^2) for i in 1..n)', false],
    ['sum((90 - i)*exp(x[i]) for i in 1..n)', false],
    ['sum(1/x[i] for i in 1..n)', false],
  ])('%s is convex: %s', (f, convex) => {
    expect(parse(over(100, f)).objectives.f.convex).toBe(convex)
  })

  test('0 · ∞ in a slope is its limit', () => {
    const { model } = approximationOf(parse(over(100, 'sum(x[i]*sqrt(x[i]) + 2*x[i] for i in 1..n)', { min: 0 })))
    expect(toDense(model(new Float64Array(100)).gradient, 100)[7]).toBeCloseTo(2, 5)
  })

  test('the tip of a cone is a corner where the function rises, and a tie where it falls', () => {
    const distance = 'sqrt((x[i] - x[i+1])^2 + x[i]^2)'
    const [rising, falling, spring] = [distance, `-${distance}`, `(${distance} - 1)^2`].map((term) =>
      approximationOf(parse(over(100, `sum(${term} for i in 1..n-1)`))).model(new Float64Array(100)),
    )
    expect([rising.maxima.length, falling.tied, spring.tied]).toEqual([99, true, true])
    expect([falling, spring].every(({ gradient }) => toDense(gradient, 100).every(Number.isFinite))).toBe(true)
  })

  test('smooth terms and corners in one function: soft thresholding', async () => {
    const result = await solveFile(over(1200, 'sum((x[i] - sin(i))^2 for i in 1..n)/2 + 0.5*sum(abs(x))'))
    const wanted = Array.from(wave(1200), (u) => expect.closeTo(Math.sign(u) * Math.max(0, Math.abs(u) - 0.5), 3))
    expect(result).toMatchObject({ status: 'converged', x: { x: wanted } })
  })

  test('labels pick their own entries', () => {
    const rows = Array.from({ length: 40 }, (_, k) => k + 1)
    const files = { 'a.csv': `item,want\n${rows.map((k) => `p${k},${k}`).join('\n')}` }
    const file = {
      parameters: { t: { file: 'a.csv' }, backwards: rows.map((k) => `p${41 - k}`) },
      variables: { x: { over: 'backwards' } },
      objectives: { f: 'sum((x[p] - t.want[p])^2 for p in t if t.want[p] > 1)' },
    }
    const x = Float64Array.from(rows, (k) => 43 - k)
    const whole = { ...file, objectives: { f: 'sum((x - t.want)^2)' } }
    expect(approximationOf(parse(whole, files)).value(x)).toBe(40 * 4)
    expect(approximationOf(parse(file, files)).value(x)).toBe(39 * 4)
  })
})

test("an indefinite quadratic's model depends on the run's scales, and not on the runs before it", () => {
  const file = over(3, 'x[1]*x[2] + 2*x[2]*x[3] - x[3]^2/4')
  const [y, d] = [wave(3), wave(3, 2.3)]
  const curvatureIn = (problem, scale) => {
    const run = { name: 'f', size: 3, scale: Float64Array.from(scale) }
    return curvatureAlong(problem.objectives.f.start(run).model(y).curvature, d)
  }
  const scales = [
    [1, 1, 1],
    [1, 100, 1],
    [1, 100, 1],
    [1, 1, 1],
  ]
  const used = parse(file)
  const fresh = scales.map((scale) => curvatureIn(parse(file), scale))
  expect(scales.map((scale) => curvatureIn(used, scale))).toEqual(fresh)
  expect(fresh[0]).not.toBeCloseTo(fresh[1], 1)
})
