import { InputError, inspect } from '@majorant/core'
import { parseProblem } from '@majorant/model'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { parse, solveText, startValue } from './helpers.js'

const files = {
  'foods.csv':
    'food,kind,cost,energy kcal,notes\noats,grain,1,30,rolled\nrice,grain,2,20,\nmilk,dairy,4,10,"whole; fresh"\n',
  'rates.csv': ',N,S\nLeeds,1,2\nYork,3,4\n',
  'shops.csv': 'demand,shop\n20,S\n10,N\n',
  'prices.csv': 'day,A,B\n2024-01-01,100,\n2024-01-02,100,50\n2024-01-03,110,40\n2024-01-04,99,50\n',
  'years.csv': 'year,need\n2,5\n1,7\n',
  'twice.csv': 'food,cost\noats,1\nrice,2\noats,3\n',
}
const parameters = {
  foods: { file: 'foods.csv' },
  rate: { file: 'rates.csv' },
  shops: { file: 'shops.csv' },
  gappy: { file: 'prices.csv' },
  prices: { file: 'prices.csv', missing: 'drop' },
  zeroed: { file: 'prices.csv', missing: 0 },
  years: { file: 'years.csv', key: 'year' },
  twice: { file: 'twice.csv' },
  some: ['milk', 'oats'],
  tax: { dairy: 10, grain: 100 },
  A: [
    [1, 2],
    [3, 4],
    [5, 6],
  ],
  v: [1, 2, 3],
}
const variables = {
  eat: { over: 'foods', start: { milk: 3, oats: 1, rice: 2 } },
  ship: { over: ['rate', 'shops'], start: 'rate' },
  x: { size: 2, start: [1, -1] },
}
const problemOf = (f, constraints) => parse({ parameters, variables, objectives: { f }, constraints }, files)

test.each([
  ['dot(foods.cost, eat)', 17],
  ['sum(foods[:, "energy kcal"]*eat) + foods["rice", "cost"] + foods.cost["milk"] + foods[1, 2]', 136],
  ['sum(eat[f] for f in foods if foods.kind[f] == "grain")', 3],
  ["sum(eat[f] for f in foods if not (foods[f, 'kind'] == 'grain' or f == 'rice'))", 3],
  ['sum(eat[f] for f in foods if f not in some) + 10*eat[some][1]', 32],
  ['dot(tax[foods.kind], eat) + sum(tax[k] for k in tax)', 440],
  ['sum(if(foods.kind == "dairy", 1, 0)*eat)', 3],
  ['len(foods) + 10*len(unique(foods.kind)) + 100*len(columns(foods))', 223],
  ['dot(rate, ship) + sum(rate*ship[:, :] for i in 1..0)', 30],
  ['sum(ship[:, s]*shops.demand[s] for s in shops)["York"]', 110],
  ['dot(ship["Leeds"], shops.demand) + transpose(ship)["S", "York"]', 54],
  ['sum(i*j for i in 1..3 for j in 1..3 if 1 <= j < i and mod(i, 2) == 1)', 9],
  ['[3 + 2*t for t in 1..4][3] + [[i - j for j in 1..2] for i in 1..3][3, 1]', 11],
  ['sum(v[2..3] - v[1..2]) + sum(A[:, 2]) + sum(A[2..3, 1]) + sum(v[3..2])', 22],
  ['sum(-A*x) + 10*sum(2*A*x) + sum(transpose(A)*A)', 122],
  ['sum(v*v/(v + 1)*12) + sum(2^v)', 63],
  ['mean(prices).B + mean(v) + mean(i^2 for i in 1..3) + cov(v)', 140 / 3 + 3 + 14 / 3],
  ['cov(returns(prices))["A", "B"] + returns(prices)["2024-01-04", "B"]', -0.045 + 0.25],
  ['sum(gappy.A) + sum(gappy.B[2..4]) + zeroed[1, 2] + sum(1 for d in gappy if d >= "2024-01-03")', 551],
  ['years.need[1] + sum(y*years.need[y] for y in years)', 24],
  ['floor(-1.5) + ceil(1.2) + mod(-1, 3) + 4*atan2(1, 1)/pi + erf(0) + log1p(0) + exp(lgamma(4))', 9],
  ['interp(1.5, v, [10, 20, 0]) + interp(0, v, v) + interp(9, v, v) + interp(x[1] + 1.25, [3, 2], [0, 4])', 22],
  ['sum((prices - mean(prices))[:, "A"]^2) + (ship/shops.demand)["York", "S"]', 74.2],
  ['sum(foods.COST) + sum(i for i in 1..9 if i in 2*v and i not in 4..5) + sum(1 for i in 0..9 if i in years)', 17],
  ['if(len(v) > 5, v[9], 1)', 1],
])('%s is %d', async (formula, value) => {
  expect(await startValue(problemOf(formula))).toBeCloseTo(value, 10)
})

test.each([
  ['foods.cots[1]', /'foods.csv' has no column 'cots'. Did you mean 'cost'/],
  ['foods.energy[1]', /t\[:, "energy kcal"\]/],
  ['eat["oast"]', /no 'oast' among the rows of 'foods.csv'. Did you mean 'oats'/],
  ['eat[oats]', /write it in quotes: "oats"/],
  ['dot(cost, eat)', /write 'foods.cost'/],
  ['x["oats"]', /over in place of size/],
  ['twice.cost["rice"]', /'oats' stands for two/],
  ['dot(foods.kind, eat)', /'grain', among the texts under 'kind' in 'foods.csv', is text/],
  [
    'dot(foods.cost, eat[some])',
    /'rice' is among the rows of 'foods.csv', but not among the labels of the parameter 'some'/,
  ],
  ['sum(eat[f] for f in foods if foods.kind[f] == "diary")', /no 'diary' .* Did you mean 'dairy'/],
  ['sum(1 for k in foods.kind)', /'grain' is twice .* unique/],
  ['sum(x[i] for i in 1..2 if x[i] > 0)', /write if\(condition, a, b\)/],
  ['sum(mean(gappy))', /^prices.csv:2:16: Cell 3 is empty \('2024-01-01', 'B'\)\. .* missing: drop/],
  ['gappy.B[1]', /^prices.csv:2:16: /],
  ['sum(transpose(gappy)*[1, 1, 1, 1])', /^prices.csv:2:16: /],
  ['sum([[1, 2], [3, 4]]*[[1, 2], [3, 4]])', /may mean two things/],
  ['sum(foods*eat)', /transpose\(A\)\*x/],
  ['floor(x[1])', /only data/],
  ['interp(x[1], [1, 3, 2], v)', /3 and 2 stand side by side/],
  ['x[1] if x[2] > 0 else 1', /Write if\(condition, a, b\)/],
  ['sum(v[2:3])', /2\.\.n/],
])('%s is refused', (formula, message) => {
  expect(() => problemOf(formula)).toThrow(message)
})

test('constraints and entries carry their labels, and a linear table problem stays linear', () => {
  const problem = problemOf('x[1]', {
    demand: 'sum(ship[:, s]) >= shops.demand[s] for s in shops',
    cap: 'ship <= 2*rate',
    rise: 'eat[2..3] - eat[1..2] <= 1',
    kinds: 'sum(eat[f] for f in foods if foods.kind[f] == k) >= 1 for k in unique(foods.kind)',
  })
  expect(problem.linear.map(({ name, coefficients }) => `${name} ${coefficients.indices}`).join('; ')).toBe(
    'demand[N] 3,5; demand[S] 4,6; cap[Leeds, N] 3; cap[Leeds, S] 4; cap[York, N] 5; cap[York, S] 6; rise[rice] 0,1; rise[milk] 1,2; kinds[grain] 0,1; kinds[dairy] 2',
  )
  expect(inspect(problem).variableNames.slice(2, 5)).toEqual(['eat[milk]', 'ship[Leeds, N]', 'ship[Leeds, S]'])
})

test('results are keyed by label in any number of dimensions, and a matrix is a list of rows', async () => {
  const { x } = await solveText(`
parameters: { plants: [Leeds, York], hours: [0, 12], cap: { York: 2, Leeds: 1 } }
variables:
  a: { over: [plants, hours, 1], min: { York: { 12: 5 } }, max: 9, start: 1 }
  b: { over: plants, max: cap }
  m: { size: [2, 1], min: [[1], [2]] }
objectives: { f: "sum(a^2) - sum(b) + sum(m)" }`)
  const near = (value) => expect.closeTo(value, 5)
  expect(x).toEqual({
    a: { Leeds: { 0: [near(0)], 12: [near(0)] }, York: { 0: [near(0)], 12: [5] } },
    b: { Leeds: 1, York: 2 },
    m: [[1], [2]],
  })
})

describe('files whose labels stand in different orders', () => {
  const names = ['a', 'b', 'c', 'd']
  const order = fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 })
  const covariance = (i, j) => (i === j ? 5 + i : 1 / (1 + i + j))
  const weight = (i) => i * i - 2
  const expected = names.reduce(
    (sum, _, i) => sum + weight(i) * (i + 1 + names.reduce((s, _, j) => s + covariance(i, j) * weight(j), 0)),
    0,
  )

  test.each([
    ['over', 'dot(mu, w) + quad(w, Q)'],
    ['size', 'dot(mu, w) + quad(w, Q)'],
    ['size', 'sum(w[i]*(mu[i] + sum(Q[i, j]*w[j] for j in 1..4)) for i in 1..4)'],
  ])('meet by label, with %s and %s', async (key, f) => {
    const property = fc.asyncProperty(order, order, order, fc.boolean(), async (first, rows, others, hasRowLabels) => {
      const columns = hasRowLabels ? others : rows
      const line = (label, cells) => [...(hasRowLabels ? [label] : []), ...cells].join()
      const matrix = [
        line(
          '',
          columns.map((j) => names[j]),
        ),
        ...rows.map((i) =>
          line(
            names[i],
            columns.map((j) => covariance(i, j)),
          ),
        ),
      ]
      const problem = parse(
        {
          parameters: { mu: { file: 'mu.csv' }, Q: { file: 'Q.csv' } },
          variables: { w: { [key]: key === 'over' ? 'mu' : 4, start: first.map(weight) } },
          objectives: { f },
        },
        { 'mu.csv': first.map((i) => `${names[i]},${i + 1}`).join('\n'), 'Q.csv': matrix.join('\n') },
      )
      expect(await startValue(problem)).toBeCloseTo(expected, 10)
      expect(problem.warnings !== undefined).toBe(`${first}` !== `${rows}` || `${first}` !== `${columns}`)
      expect(problem.objectives.f.convex).toBe(true)
    })
    await fc.assert(property, { seed: 5, numRuns: 25 })
  })

  const two = (a, b, f) =>
    parse(
      {
        parameters: { a: { file: 'a.csv' }, b: { file: 'b.csv' } },
        variables: { w: { size: 2, start: [1, 10] } },
        objectives: { f },
      },
      { 'a.csv': a, 'b.csv': b },
    )

  test('a label that one lacks is named', () => {
    expect(() => two('oil,1\ngas,2', 'gas,1\noli,2', 'dot(a, w) + dot(b, w)')).toThrow(
      /'oil' is among the rows of 'a.csv', but not .* 'oli'/,
    )
    expect(() => two('oil,1\ngas,2', 'oil,1\ncoal,2', 'dot(a, b)')).toThrow(/'gas' is among/)
  })

  test('with none in common, or only row numbers, positions pair them', async () => {
    const problem = two('oil,1\ngas,2', 'x,3\ny,4', 'dot(a, b)')
    expect([await startValue(problem), problem.warnings]).toEqual([11, [expect.stringMatching(/paired by position/)]])
    expect(await startValue(two(',v\n0,1\n1,2', ',v\n1,3\n5,4', 'dot(a, b)'))).toBe(11)
  })

  test('headings keep their places, and still meet by label', async () => {
    expect(await startValue(two('p,q\n1,2\n3,4', 'q,p\n5,6\n7,9', '1000*b[1, 1] + (a*w)[1] + (b*w)[1]'))).toBe(5077)
  })

  test('a file that says nothing of labels keeps its numbered names', () => {
    const file = {
      parameters: { a: { file: 'a.csv' } },
      variables: { w: { size: 2 } },
      objectives: { f: 'sum(w)' },
      constraints: { c: 'w >= a' },
    }
    const problem = parse(file, { 'a.csv': 'oil,1\ngas,2' })
    expect([problem.variables, problem.linear.map(({ name }) => name)]).toEqual([
      [{ name: 'w', size: 2 }],
      ['c[1]', 'c[2]'],
    ])
  })
})

test("a file's own names win over functions and keywords", async () => {
  const problem = parseProblem(`
parameters: { mean: [1, 2], if: 3, step: 4, interp: 5, not: 6, and: 7, or: 8, rows: 2, both: [if, step] }
variables: { erf: { start: 1 } }
objectives:
  f: mean[2]*if + step - interp + sum(not + and for or in 1..rows) + erf + sum(both) + sum(1 for i in 1..9 if not > i and i > if)`)
  expect(await startValue(problem)).toBe(41)
})

test.each([
  ['[Leeds, York]', 'Leeds York'],
  ['[New York, Oil/Gas, R&D, n]', 'New York Oil/Gas R&D n'],
  ['[2024-01, 2024-02]', '2024-01 2024-02'],
  ['[A1, B2, 7203]', 'A1 B2 7203'],
  ['[n, 2*n]', '3 6'],
  ['[2*t for t in 1..n if t != 2]', '2 6'],
  ['1..n', '1 2 3'],
])('the set %s', (list, labels) => {
  const { variables } = parseProblem(
    `parameters:\n  n: 3\n  s: ${list}\nvariables: { x: { over: s } }\nobjectives: { f: sum(x) }`,
  )
  expect(variables[0].over[0].join(' ')).toBe(labels)
})

test('parameters can be set from outside', async () => {
  const text =
    'parameters: { a: 1, b: 2*a, t: { file: one.csv, missing: 7 } }\nvariables: { x: {} }\nobjectives: { f: sum(b) + sum(t) }'
  const load = (parameters) => parseProblem(text, { parameters, files: { 'one.csv': '0', 'two.csv': 'p,q\n100,' } })
  const values = [{ a: 2 }, { a: '[1, 2]' }, { a: Float64Array.of(4), b: 'a^2' }, { t: 'two.csv' }].map((set) =>
    startValue(load(set)),
  )
  expect(await Promise.all(values)).toEqual([4, 6, 16, 109])
  expect(() => load({ aa: 1 })).toThrow(/no parameter 'aa' to set. Did you mean 'a'/)
  expect(() => load({ a: '1 +' })).toThrow(/^the value set for a:1:4: /)
})

test('sums by category take one pass over the table', () => {
  // A pass for each category would take 144 million steps, far past the limit.
  const lines = Array.from({ length: 12_000 }, (_, i) => `k${i},${i}`)
  const c = 'sum(t.v[i]*x for i in t if t.v[i] >= 0 and t.kind[i] == k) <= 1 for k in unique(t.kind)'
  const file = {
    parameters: { t: { file: 't.csv' } },
    variables: { x: {} },
    objectives: { f: 'x' },
    constraints: { c },
  }
  expect(parse(file, { 't.csv': `kind,v\n${lines.join('\n')}` }).linear[77]).toMatchObject({
    name: 'c[k77]',
    coefficients: { values: Float64Array.of(77) },
  })
})

test('a grouped sum equals the plain one', async () => {
  const rows = fc.array(fc.tuple(fc.nat(2), fc.nat(2), fc.integer({ min: 1, max: 99 })), {
    minLength: 2,
    maxLength: 12,
  })
  const property = fc.asyncProperty(rows, async (rows) => {
    const f =
      'sum((a + 3*b + 1)*t.v[i] for a in 0..2 for b in 0..2 for i in t if t.a[i] == a and b == t.b[i] and i > 1)'
    const problem = parse(
      { parameters: { t: { file: 't.csv' } }, variables: { x: {} }, objectives: { f } },
      { 't.csv': `a,b,v\n${rows.join('\n')}` },
    )
    expect(await startValue(problem)).toBe(rows.slice(1).reduce((sum, [a, b, v]) => sum + (a + 3 * b + 1) * v, 0))
  })
  await fc.assert(property, { seed: 6, numRuns: 30 })
})

test('any formula on tables gives a problem or an InputError', () => {
  const forms =
    `#[@] #[@,@] #[:,@] #[@..@] (#).cost [#,@] (#+@) (#*@) (#/@) (#)^(@) -# sum(#) max(#,@) dot(#,@) quad(#,@) norm(#) len(#) rows(#)
    columns(#) unique(#) mean(#) cov(#) returns(#) transpose(#) mod(#,@) interp(#,@,@) if(#<@,@,#) if(#==@,@,1) sum(#~for~i~in~@) [#~for~i~in~@~if~i!=@]
    max(i~for~i~in~#~if~i~in~@) sum(sum(1~for~j~in~#~if~j==i)~for~i~in~@)`.split(/\s+/)
  const leaves = 'foods foods.kind rate gappy years some tax A v eat ship x x[1] i 0 1 2 "oats" "N"'.split(' ')
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...leaves),
      ...[1, 2].map(() =>
        fc
          .tuple(fc.constantFrom(...forms), tie('formula'), tie('formula'))
          .map(([form, a, b]) => form.replaceAll('~', ' ').replaceAll('#', a).replaceAll('@', b)),
      ),
    ),
  }))
  const property = fc.property(formula, (text) => {
    try {
      expect(problemOf(1, { c: `${text} <= 1 for i in 1..1` }).variables).toHaveLength(3)
    } catch (error) {
      if (!(error instanceof InputError)) throw error
    }
  })
  fc.assert(property, { seed: 7, numRuns: Number(process.env.RUNS ?? 400) })
})
