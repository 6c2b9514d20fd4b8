import { inspect } from '@majorant/core'
import { expect, test } from 'vitest'
import { caseOf, kinds, seedsOf } from '../soak/cases.js'
import { restore } from '../soak/descent.js'
import * as e from '../soak/expressions.js'
import { ball, functionOf, piece, valueAt } from '../soak/functions.js'
import { faultsOf, isOnPlateau } from '../soak/judge.js'
import { trial } from '../soak/trial.js'

const seeds = seedsOf({ count: 100, kind: 'general', form: 'functions' })

test('random problems break no promise, and most of them converge', async () => {
  const outcomes = []
  for (const seed of seeds) outcomes.push(await trial(seed))
  expect(outcomes.flatMap(({ seed, faults }) => faults.map((fault) => [seed, ...fault]))).toEqual([])
  expect(outcomes.filter(({ status }) => status === 'converged').length).toBeGreaterThan(0.8 * seeds.length)
})

// They end falsely if short or turning steps are not extrapolated while the curvature is being learnt.
test.each([8708, 22529, 29034, 73921])('the Arrhenius fit of seed %i does not stop in its valley', async (seed) => {
  expect((await trial(seed)).faults).toEqual([])
})

test('solves that run at once give what they give in turn', async () => {
  const some = seeds.slice(0, 24)
  const inTurn = []
  for (const seed of some) inTurn.push(await trial(seed))
  expect(await Promise.all(some.map((seed) => trial(seed)))).toEqual(inTurn)
})

test.each(kinds)('a %s case has the same values as formulas, true derivatives, and a feasible anchor', async (kind) => {
  for (const seed of seedsOf({ count: kind === 'large' ? 1 : 12, kind, form: 'formulas' })) {
    const { unitCase, problem, toZ } = caseOf(seed)
    const { traits, anchor, objectives, constraints, equalities } = unitCase
    if (!traits.infeasible) expect(faultsOf({ ...unitCase, start: anchor }, 'stalled', [anchor], anchor)).toEqual([])
    for (const h of equalities) expect(valueAt(h, anchor)).toBeCloseTo(0, 10)
    for (const { pieces } of [...objectives, ...constraints, ...equalities].slice(0, 6)) {
      const [{ value, gradient, hessian }] = pieces
      const j = seed % anchor.length
      const slopeOf = (f) => (f(anchor.with(j, anchor[j] + 1e-6)) - f(anchor.with(j, anchor[j] - 1e-6))) / 2e-6
      const expectNear = (a, b) => expect(Math.abs(a - b)).toBeLessThan(1e-5 * Math.max(1, Math.abs(b)))
      expectNear(gradient(anchor)[j], slopeOf(value))
      for (const [i, row] of hessian(anchor).slice(0, 20).entries())
        expectNear(
          row[j],
          slopeOf((z) => gradient(z)[i]),
        )
    }
    if (traits.badlyScaled || !unitCase.start) continue
    const { start, evaluate } = inspect(problem)
    for (const [i, value] of (await evaluate(start)).objectives.entries())
      expect(value / valueAt(objectives[i], toZ(start)) || 1).toBeCloseTo(1, 6)
  }
})

const [x, y] = [0, 1].map(e.variable)
const smooth = (...terms) => functionOf('planted', e.sum(...terms))
const plane = {
  traits: {},
  lower: [-Infinity, -Infinity],
  upper: [Infinity, Infinity],
  start: [0, 0],
  objectives: [smooth(x)],
  constraints: [],
  equalities: [],
  linear: [],
}
const astray = { ...plane, traits: { infeasibleStart: true } }
const residuals = [
  e.affine([
    [0, 1],
    [1, -1],
  ]),
  e.affine(
    [
      [0, 1e-5],
      [1, 1e-5],
    ],
    -2e-5,
  ),
]

const CASES = {
  // The least x over the unit disc is at (−1, 0).
  disc: {
    ...plane,
    objectives: [{ takes: 'max', pieces: [piece({ linear: [1, 0] })] }],
    constraints: [ball([0, 0], 1)],
  },
  'plain disc': { ...plane, traits: { plain: true }, isGentle: true, constraints: [ball([0, 0], 1)] },
  circle: { ...astray, equalities: [ball([0, 0], 1)] },
  // The two inequalities leave no interior, so that Fritz John's conditions hold everywhere on the circle.
  'circle from both sides': {
    ...astray,
    constraints: [1, -1].map((sign) => smooth(e.times(sign, e.sum(e.square(x), e.square(y), e.constant(-1))))),
  },
  // Only the origin is feasible, though the tangents there allow a step.
  'touching discs': { ...plane, constraints: [ball([0, 1], 1), ball([0, -1], 1)] },
  // The floor x = y falls to 0 at (1, 1), with a slope of 1e-9 at the origin.
  valley: { ...plane, objectives: [{ ...smooth(...residuals.map(e.square)), residuals, leastSize: 1e-20 }] },
  'trade-off': { ...plane, objectives: [1, -1].map((c) => smooth(e.square(e.affine([[0, 1]], c)), e.square(y))) },
  exponential: { ...astray, equalities: [smooth(e.exp(e.times(30, x)), e.constant(-1))] },
  // x⁴ − 2x² + x/2 + 1 is negative near −1, and has a positive local minimum at 0.9304.
  'two wells': { ...astray, constraints: [smooth(e.power(x, 4), e.times(-2, e.square(x)), e.affine([[0, 0.5]], 1))] },
  plane,
}

const DESCENT = 'false converged: descent'

test.each([
  ['disc', 'converged', [], [-1, 0], []],
  ['disc', 'converged', [], [-0.8, 0.6], [DESCENT]],
  ['disc', 'converged', [], [-0.999, 0], [DESCENT]],
  ['disc', 'converged', [[-0.5, 0.9]], [-1, 0], ['infeasible accepted iterate']],
  ['disc', 'converged', [[0.1, 0]], [-1, 0], ['rising objective']],
  ['disc', 'infeasible', [], [0, 0], ['false infeasible']],
  ['disc', 'unbounded', [], [-0.5, 0], ['false unbounded']],
  ['plain disc', 'converged', [], [-0.999, 0], []],
  ['plain disc', 'converged', [], [-0.8, 0.6], ['false converged: not stationary']],
  ['circle', 'converged', [], [-1, 0], []],
  ['circle', 'converged', [], [-0.96, 0.28], [DESCENT]],
  ['circle', 'converged', [], [-1.001, 0], ['false converged: equality']],
  ['circle from both sides', 'converged', [], [-0.96, 0.28], [DESCENT]],
  ['touching discs', 'converged', [], [0, 0], []],
  ['valley', 'converged', [], [0, 0], [DESCENT]],
  ['valley', 'converged', [], [1, 1], []],
  ['trade-off', 'converged', [], [0, 0], []],
  ['exponential', 'infeasible', [], [1, 0], ['false infeasible']],
  ['two wells', 'infeasible', [], [0.930403, 0], []],
  ['two wells', 'infeasible', [], [-2, 0], ['false infeasible']],
  ['plane', 'unbounded', [], [-1e20, 0], []],
])('on the %s, the judge of %s by way of %j at %j finds %j', (name, status, path, end, kinds) => {
  expect(faultsOf(CASES[name], status, path, end).map(([kind]) => kind)).toEqual(kinds)
})

test('the judge sees that both of two objectives can fall', () => {
  const [[kind]] = faultsOf({ ...CASES['trade-off'], start: [0, 1] }, 'converged', [], [0, 0.1])
  expect(kind).toBe(DESCENT)
})

test('a fit that ends where a parameter has no effect needs a warning', () => {
  const misfits = [1, 2].map((t) => e.sum(e.product(x, e.exp(e.times(-t, y))), e.constant(-Math.exp(-t))))
  const fit = { ...plane, anchor: [1, 1], objectives: [{ ...smooth(...misfits.map(e.square)), residuals: misfits }] }
  expect([isOnPlateau(fit, [1, 50]), isOnPlateau(fit, [1, 1]), isOnPlateau(fit, [1, 3])]).toEqual([true, false, false])
})

test.each(kinds)('the judge descends from the start of a %s case with one objective', (kind) => {
  const seeds = seedsOf({ count: { large: 2, general: 40, wide: 40 }[kind] ?? 12, kind, form: 'bare' })
  const planted = seeds.flatMap((seed) => {
    const { unitCase } = caseOf(seed)
    const { traits, objectives, lower, upper, start } = unitCase
    if (!start || start.length === 1 || objectives.length > 1 || traits.degenerate || traits.infeasible) return []
    const point = restore(
      unitCase,
      start.map((entry, j) => Math.min(upper[j], Math.max(lower[j], entry))),
    )
    // Pools with no flow can be stationary.
    const isIdle = kind === 'pooling' && point && Math.abs(valueAt(objectives[0], point)) < 1e-6
    return point && !isIdle ? [{ seed, faults: faultsOf({ ...unitCase, start: point }, 'converged', [], point) }] : []
  })
  expect(planted.length).toBeGreaterThan(0)
  expect(planted.filter(({ faults }) => faults[0]?.[0] !== DESCENT)).toEqual([])
})
