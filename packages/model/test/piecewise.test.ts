import { native } from '@majorant/backend-native'
import { inspect, solve } from '@majorant/core'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { parse, solveFile } from './helpers.js'

const near = (value) => expect.closeTo(value, 5)
const ofX = (f, x = {}, constraints = {}) => ({
  variables: { x: { min: 0, max: 100, ...x } },
  objectives: { f },
  constraints,
})

describe('a continuous if or a table', () => {
  test.each([
    ['if(x <= 30, 2*x, 5*x - 90) - 3*x', 30, 'global'],
    ['if(x < 10, x, if(x < 30, 2*x - 10, 5*x - 100)) - 3*x', 30, 'global'],
    ['if(x > 30, 5*x - 100, if(x > 10, 2*x - 10, x)) - 3*x', 30, 'global'],
    ['if(x/10 >= 3, 0.5*(x - 30) + 6, 0.2*x) - 0.3*x', 30, 'global'],
    ['interp(x, [0, 20, 30, 100], [9, 2, 1, 50])', 30, 'global'],
    ['interp(x, [10, 30, 60], [5, 1, 7])', 30, 'local'],
    ['if(x >= 1, 2*log(x), 1 - x)', 1, 'local'],
    ['if(abs(x - 7) <= 2, (x - 7)^2/2, 2*(abs(x - 7) - 1))', 7, 'local'],
  ])('%s is least at %d', async (f, x, optimality) => {
    expect(parse(ofX(f)).objectives.f.kind).not.toBe('piecewise')
    expect(await solveFile(ofX(f))).toMatchObject({ status: 'converged', optimality, x: { x: near(x) } })
  })

  test('has the value that it is written to have', async () => {
    const number = fc.integer({ min: -3, max: 3 })
    const relation = fc.constantFrom('<', '<=', '>', '>=', '==', '!=')
    const property = fc.asyncProperty(
      fc.array(number, { minLength: 8, maxLength: 8 }),
      relation,
      relation,
      async ([p, q, a, b, c, d, e, at], r, s) => {
        const f = `if(x ${r} ${p}, ${a}*(x - ${p}) + ${b % 2}, if(${q} ${s} x and x > -3, ${c}*(x - ${q}), ${d}*(x - ${p}) + ${e % 2}))`
        const holds = (u, test, v) =>
          ({ '<': u < v, '<=': u <= v, '>': u > v, '>=': u >= v, '==': u === v, '!=': u !== v })[test]
        const view = inspect(parse(ofX(f, { min: -4 })))
        for (const x of [at, at + 0.5, p, q]) {
          const value = holds(x, r, p)
            ? a * (x - p) + (b % 2)
            : holds(q, s, x) && x > -3
              ? c * (x - q)
              : d * (x - p) + (e % 2)
          expect((await view.evaluate(Float64Array.of(x))).objectives[0]).toBeCloseTo(value, 10)
        }
      },
    )
    await fc.assert(property, { seed: 8, numRuns: 200 })
  })
})

describe('an if that jumps', () => {
  test.each([
    ['a discount on the whole order', ofX('if(x >= 60, 8*x, 10*x)', { start: 55 }, { need: 'x >= 55' }), 60, 480],
    ['a start on the high side of a step', ofX('if(x <= 1, 5, x)', { start: 1 }), 1, 1],
    ['a fixed charge', ofX('if(x > 0, 50, 0) + (x - 5)^2'), 0, 25],
    ['a fixed charge worth paying', ofX('if(x == 0, 0, 20) + (x - 5)^2', { start: 0 }), 5, 20],
    ['a jump in a constraint', ofX('x', { start: 1 }, { need: 'if(x >= 70, 2, 0) >= 1' }), 70, 70],
    ['a curved border', ofX('if(x^2 >= 200, x, 99)', { start: 3 }), Math.sqrt(200), Math.sqrt(200)],
    ['a branch with no value elsewhere', ofX('if(x > 4, (sqrt(x - 4) - 2)^2, 1)', { start: 2 }), 8, 0],
    ['a maximised objective', ofX({ maximize: 'if(x <= 40, x, x/4)' }, { start: 90 }), 40, 40],
  ])('%s', async (_, file, x, f) => {
    expect(await solveFile(file)).toMatchObject({
      status: 'converged',
      x: { x: near(x) },
      objectives: { f: near(f) },
      maxViolation: 0,
    })
  })

  test('says when the best value is only neared, and shows no constraint of its own', async () => {
    const { warnings, constraints } = await solveFile(ofX('if(x <= 1, 5, x)', {}, { cap: 'x^2 <= 81' }))
    expect([warnings, constraints.map(({ name }) => name)]).toEqual([
      [expect.stringMatching(/just past a jump/)],
      ['cap'],
    ])
  })

  test('is infeasible only if every piece is', async () => {
    const result = await solveFile(ofX('x', {}, { need: 'if(x >= 70, 2, 0) >= 3' }))
    expect(result).toMatchObject({ status: 'infeasible', conflict: ['need'] })
  })

  test('finds a gain that takes two jumps at once', async () => {
    const variables = {
      a: { min: 0, max: 2, start: 1 },
      b: { min: 0, max: 2, start: 1 },
      z: { size: 6, min: 0, max: 1, start: 0 },
    }
    const f = 'if(a > 1 and b > 1, -5, 0) + (a - 1)^2 + (b - 1)^2 + sum(if(z > 0, 1, 0))'
    expect(await solveFile({ variables, objectives: { f } })).toMatchObject({
      status: 'converged',
      objectives: { f: near(-5) },
    })
  })

  test('many fixed charges are each weighed', async () => {
    const f = 'sum(if(x[i] > 0, 30, 0) + (x[i] - i)^2 for i in 1..12)'
    const result = await solveFile({ variables: { x: { size: 12, min: 0, max: 20 } }, objectives: { f } })
    expect(result).toMatchObject({ status: 'converged', objectives: { f: near(55 + 7 * 30) } })
  })

  test('is not certified among more touching pieces than can be tried', async () => {
    const f = '-prod(if(x[i] > 0, 1, 0) for i in 1..8) + sum(x)'
    const result = await solveFile({ variables: { x: { size: 8, min: 0, max: 1, start: 0 } }, objectives: { f } })
    expect(result).toMatchObject({ status: 'stalled', optimality: 'none', stationarity: 1 })
  })

  test('with two objectives, a point beaten across the jump is left', async () => {
    const file = {
      variables: { x: { min: 0, max: 100, start: 55 } },
      objectives: { cost: 'if(x >= 60, 8*x, 10*x)', amount: { maximize: 'x' } },
    }
    const { status, x, objectives } = await solveFile(file)
    expect([status, x.x >= 60, objectives.cost <= 550]).toEqual(['converged', true, true])
  })

  test('a limit on an objective that only another piece meets is met', async () => {
    const objectives = { price: 'if(x >= 60, 8, 10)', amount: 'x' }
    const aim = { goals: { price: 9, amount: 1 }, weights: { price: 0, amount: 1 } }
    const result = await solveFile({ variables: { x: { min: 0, max: 100 } }, objectives }, aim)
    expect(result).toMatchObject({ status: 'converged', x: { x: 60 } })
  })

  test.each(['leeway', 'weights'])('the option %s holds across a jump', async (option) => {
    const variables = { x: { min: 0, max: 100, start: 55 } }
    const ranked = await solveFile(
      { variables, objectives: { price: 'if(x >= 60, 8, 10)', amount: 'x' } },
      { goals: { price: 8, amount: 10 }, [option]: { price: 0.01, amount: 100 } },
    )
    expect(ranked.x.x).toBe(60)
    const withoutGoals = await solveFile(
      { variables, objectives: { cost: 'if(x >= 60, 8*x, 10*x)', amount: { maximize: 'x' } } },
      { [option]: [10, 1] },
    )
    expect(withoutGoals.x.x).toBeGreaterThanOrEqual(60)
  })

  test('keeps a budget of evaluations', async () => {
    const result = await solveFile(ofX('sum(if(x > 10*i, 1, 0) for i in 1..5) + exp(-x/9)*50'), { maxEvaluations: 12 })
    expect([result.status, result.evaluations <= 12]).toEqual(['evaluation-limit', true])
  })

  test('taken out of its problem, it is not certified on the jump', async () => {
    const { objectives, lower, upper } = parse(ofX('if(x <= 1, 5, 0)'))
    const result = await solve({ objectives, lower, upper, start: [1] }, { backend: native() }).catch((error) => error)
    expect(result.status === 'converged' && result.objectives.f).not.toBe(5)
  })

  test('no point of a fine grid beats what is called global', async () => {
    const band = fc.tuple(
      fc.integer({ min: 1, max: 9 }),
      fc.constantFrom('<', '<=', '>', '>='),
      fc.integer({ min: -9, max: 9 }),
    )
    const property = fc.asyncProperty(
      fc.array(band, { minLength: 1, maxLength: 3 }),
      fc.nat(10),
      fc.nat(10),
      async (bands, centre, start) => {
        const f = `(x - ${centre})^2/4 + ${bands.map(([at, relation, step]) => `if(x ${relation} ${at}, ${step}, 0)`).join(' + ')}`
        const problem = parse(ofX(f, { max: 10, start }))
        const result = await solve(problem, { backend: native() })
        const view = inspect(problem)
        const valueAt = async (x) => (await view.evaluate(Float64Array.of(x))).objectives[0]
        expect([result.status, result.optimality, result.objectives.f]).toEqual([
          'converged',
          'global',
          near(await valueAt(result.x.x)),
        ])
        for (let k = 0; k <= 80; k++) expect(await valueAt(k / 8)).toBeGreaterThan(result.objectives.f - 1e-5)
      },
    )
    await fc.assert(property, { seed: 9, numRuns: 40 })
  })
})
