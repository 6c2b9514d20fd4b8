// The page's arithmetic. What it draws is tested in Chromium, under examples/test.
import { bestPoint } from '@majorant/front'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { hypervolumeByCalls } from '../page/calls/hypervolume.js'
import { influences } from '../page/calls/influence.js'
import { domainOf, figureIn, ticksOf } from '../page/charts/ticks.js'
import { activitiesOf } from '../page/front/activity.js'
import { chooseCommand } from '../page/front/command.js'
import { familiesOf } from '../page/front/families.js'
import { FrontState } from '../page/front/state.js'
import { costOfImproving } from '../page/front/trade-offs.js'
import { frontCsv } from '../src/report/csv.js'
import { frontData } from '../src/report/data.js'

const SEEDED = { seed: 1, numRuns: 300 }
const range = (count) => Array.from({ length: count }, (_, k) => k)
const minimised = (...names) => names.map((name) => ({ name, maximized: false }))
const viewOf = (...variableNames) => ({ variableNames, flatten: (x) => Float64Array.from(x) })

test('the page chooses what bestPoint chooses, after its data has been through JSON', () => {
  const objectives = [...minimised('a', 'constructor'), { name: 'c', maximized: true }]
  const triple = (entry) => fc.array(entry, { minLength: 3, maxLength: 3 })
  const perObjective = (entry) =>
    fc.option(fc.oneof(triple(entry), fc.dictionary(fc.constantFrom('a', 'constructor', 'c'), entry, { minKeys: 1 })), {
      nil: undefined,
    })
  const value = fc.integer({ min: -5, max: 5 })
  const limits = perObjective(fc.oneof(value, fc.constantFrom(Infinity, -Infinity)))
  const weights = perObjective(fc.double({ min: 0.01, max: 100, noNaN: true }))
  const property = fc.property(fc.array(triple(value), { minLength: 1 }), weights, limits, (rows, weights, limits) => {
    const front = { objectives, points: rows.map((row) => ({ x: [], objectives: row })) }
    const state = new FrontState(JSON.parse(JSON.stringify(frontData('', viewOf(), front, { weights, limits }))))
    expect(state.data.designs.indexOf(state.choice)).toBe(front.points.indexOf(bestPoint(front, { weights, limits })))
    expect(state.selected.has(state.choice)).toBe(state.selected.size > 0)
  })
  fc.assert(property, SEEDED)
})

test('the command holds no name that a shell would act on', () => {
  const preferences = { weights: [1, 2], limits: [0.5, null] }
  expect(chooseCommand(minimised('cost', 'größe'), preferences)).toBe(
    'majorant choose FRONT --limits cost=0.5 --priorities cost=1,größe=2',
  )
  expect(chooseCommand([...minimised('cost'), { name: '$(x), y', maximized: true }], preferences)).toBe(
    'majorant choose FRONT --limits 0.5,-Infinity --priorities 1,2',
  )
})

test('labels stay text in the headings of a CSV file', () => {
  const view = viewOf('ship["York, UK", N]', '=1+1', 'eat[a\nb]')
  const data = frontData('', view, { objectives: minimised('@f'), points: [{ x: [-1, 2, 3], objectives: [4] }] })
  expect(frontCsv(data, data.designs)).toBe(`"'@f","ship[""York, UK"", N]","'=1+1","eat[a\nb]"\n4,-1,2,3\n`)
})

describe('the cost of a step', () => {
  // mass = 4100/sag has the slope −41 at sag = 10.
  const designs = [20, 10, 5].map((sag) => ({ x: [], objectives: [4100 / sag, sag] }))
  const front = { objectives: minimised('mass_kg', 'sag (mm)'), designs }
  const withMultipliers = (objectives) => ({ ...designs[1], multipliers: { objectives, constraints: [] } })

  test('comes from the multipliers, in the units that the names give', () => {
    const design = withMultipliers([1 / 42, 41 / 42])
    expect(costOfImproving(front, design, 1)).toBe('1 mm less sag costs 41 kg of mass here.')
    expect(costOfImproving(front, design, 0)).toBe('10 kg less mass costs 0.244 mm of sag here.')
  })

  test('comes from the next design when they are missing, or one is round-off', () => {
    for (const design of [designs[1], withMultipliers([1e-14, 1])])
      expect(costOfImproving(front, design, 1)).toBe('Design 3 has 5 mm less sag, and costs 410 kg of mass.')
  })

  test('is not offered at the end of the front', () => {
    expect(costOfImproving(front, designs[2], 1)).toBe('No design has less sag (mm).')
  })
})

test.each([
  ['named amounts', ['eat[oats]', 'eat[rice]'], (k, t) => k + t, { eat: 'stack' }],
  ['shares', range(20).map((k) => `w[${k + 1}]`), (k, t) => (k === t ? 100 : 0), { w: 'stack' }],
  ['named values of either sign', ['load[a]', 'load[b]'], (k, t) => t - k, { load: 'lines' }],
  ['a short vector', ['x[1]', 'x[2]'], (k, t) => k + t, { x: 'lines' }],
  ['a long vector', range(20).map((k) => `u[${k + 1}]`), (k, t) => k + t, { u: 'curves' }],
  [
    'states by time',
    range(40).map((k) => `s[${k % 2 ? '"a, b"' : 'c'}, ${2000 + (k >> 1)}]`),
    (k, t) => k + t,
    { 's[c, :]': 'curves', 's["a, b", :]': 'curves' },
  ],
])('%s are first drawn as suits them', (_, names, value, expected) => {
  const designs = [0, 1].map((t) => ({ objectives: [], x: names.map((_, k) => value(k, t)) }))
  const { families } = familiesOf(names, designs)
  expect(Object.fromEntries(families.map(({ name, drawings }) => [name, drawings[0]]))).toEqual(expected)
})

test('bounds count as constraints, and a large family counts as one', () => {
  const caps = (count) => range(count).map((k) => `cap[${k + 1}]`)
  const designs = [
    { x: [1e-20, 5], activeConstraints: caps(20) },
    { x: [1e-9, 5], activeConstraints: ['few[1]', ...caps(3)] },
  ]
  const bounds = [
    { min: 0, max: 2e-9 },
    { min: 5, max: 5 },
  ]
  const found = activitiesOf({ designs, variables: ['gap', 'fixed'], bounds })
  expect(found.map(({ name, counts }) => [name, ...designs.map((design) => counts.get(design) ?? 0)])).toEqual([
    ['cap', 20, 3],
    ['few[1]', 0, 1],
    ['gap at its min', 1, 0],
  ])
})

test.each([
  [2, 12],
  [4, 1],
])('the hypervolume of %i objectives grows with each feasible call', (size, digits) => {
  const objectives = range(size).map((i) => ({ name: `f${i}`, maximized: i === 0 }))
  const call = (value, isFeasible) => ({ x: [], objectives: range(size).map((i) => (i ? value : -value)), isFeasible })
  const calls = [{ x: [], isFeasible: false }, call(0, false), call(2, true), call(9, true), call(0, true)]
  const share = (0.9 / 1.1) ** size
  expect(hypervolumeByCalls({ objectives, designs: [call(0), call(10)] }, calls)).toEqual(
    [0, 0, 0, share, share, 1].map((expected, count) => [count, expect.closeTo(expected, digits)]),
  )
})

test('a value has the digits that tell it from the rest of its range', () => {
  expect([figureIn([0, 2], 1.23456789), figureIn([100_000, 100_000.5], 100_000.123_456)]).toEqual([
    '1.23457',
    '100000.12',
  ])
})

test('ticks lie on their axis, read as their values and keep clear of each other', () => {
  const number = fc
    .tuple(fc.integer({ min: -999, max: 999 }), fc.integer({ min: -14, max: 14 }))
    .map(([digits, power]) => digits * 10 ** power)
  const property = fc.property(
    number,
    number,
    fc.integer({ min: 100, max: 1200 }),
    fc.boolean(),
    (least, span, length, asksLog) => {
      const domain = domainOf([least, least + Math.abs(span)])
      const ticks = ticksOf({ domain, isLog: asksLog && domain[0] > 0 }, length, (label) => 8 * label.length)
      expect(ticks.length).toBeGreaterThan(0)
      for (const [k, { value, label, at }] of ticks.entries()) {
        expect(Math.abs(Number(label) - value)).toBeLessThan(1e-3 * (domain[1] - domain[0]))
        expect(Math.abs(at - length / 2)).toBeLessThan(length / 2 + 0.1)
        if (k > 0) expect(at - 4 * label.length).toBeGreaterThan(ticks[k - 1].at + 4 * ticks[k - 1].label.length)
      }
    },
  )
  fc.assert(property, SEEDED)
})

test('the variables that matter to an objective are told from those that do not, even in a bowl', () => {
  const levels = [-2, -1, 0, 1, 2]
  const points = levels.flatMap((a) => levels.flatMap((b) => levels.map((c) => [a, 1e9 + b, c, 7])))
  const calls = points.map((x) => ({ x, objectives: [Math.exp(9 * x[0]), (x[1] - 1e9) ** 2], isFeasible: true }))
  const [steep, bowl] = influences(calls)
  expect(steep.shares).toEqual([1, 0, 0, 0].map((share) => expect.closeTo(share, 9)))
  expect(bowl.shares).toEqual([
    expect.closeTo(0, 9),
    expect.toSatisfy((share) => share > 0.9),
    ...[0, 0].map(() => expect.closeTo(0, 9)),
  ])
  expect(influences(calls.slice(0, 17))).toBeUndefined()
})
