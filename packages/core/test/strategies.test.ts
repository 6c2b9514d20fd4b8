import { native } from '@majorant/backend-native'
import { paperInstance } from '@majorant/generators'
import { parseProblem } from '@majorant/model'
import { asSurrogate, dc, quadratic } from '@majorant/surrogates'
import { afterEach, describe, expect, test } from 'vitest'
import { runMethod } from '../src/phases/run-method.js'
import { defaultMethod } from '../src/presets/default.js'
import { feasibilityMethod } from '../src/presets/feasibility.js'
import { plainMethod } from '../src/presets/plain.js'
import { define } from '../src/problem/definition.js'
import { readSettings } from '../src/problem/settings.js'
import { squaredDistance } from './helpers.js'

const range = (count, entry) => Array.from({ length: count }, (_, j) => entry(j))
const near = (value, expected, within = 1e-5) => Math.abs(value - expected) <= within * Math.max(1, Math.abs(expected))
const first = ({ objectives }) => Object.values(objectives)[0]
const reaches = (value, within) => (result) => result.status === 'converged' && near(first(result), value, within)
const within = (steps, value) => (result) => reaches(value)(result) && result.iterations <= steps

async function run(method, { problem, options }) {
  const given = typeof problem === 'string' ? await parseProblem(problem) : problem
  const wrapped = ['objectives', 'constraints', 'equalities'].map((key) => [
    key,
    Object.values(given[key] ?? []).map(asSurrogate),
  ])
  const definition = define({ ...given, ...Object.fromEntries(wrapped) }, options?.start)
  return runMethod(definition, readSettings({ backend: native(), ...options }, definition), method)
}

const circle = ([a, b]) => a * a + b * b - 1

/** By strategy: a problem, and what a run on it achieves only with that strategy. */
const CASES = {
  driftWarning: {
    // The data lie about a line, which a saturating curve nears only as both parameters grow.
    problem: `parameters: { y: [1, 1.9, 3, 4.1] }
variables: { a: { start: 1 }, b: { start: 1 } }
objectives: { f: "sum((a*t/(b + t) - y[t])^2 for t in 1..4)" }`,
    isRight: ({ warnings }) => warnings.some((warning) => /while [ab] went on growing/.test(warning)),
  },
  stepToOrigin: {
    problem: 'variables: { x: { size: 2, start: [3, -1] } }\nobjectives: { f: "(x[1] + 2*x[2])^4 + x[2]^6" }',
    isRight: (result) => result.status === 'converged' && first(result) === 0,
  },
  rescaling: {
    // The start gives b and c a scale in which a typical step changes nothing, and each bears out the other's.
    problem: `variables: { a: { start: 1 }, b: { start: 1e-18 }, c: { start: 1e-18 } }
objectives: { f: a + 1 - b }
constraints: { far: a^2 >= 1, link: b <= c, disc: c^2 <= 1 }`,
    options: { lookAround: false },
    isRight: reaches(1),
  },
  shorterStep: {
    problem: { objectives: [squaredDistance([1e-4, 0], 1)], lower: -1, upper: 1 },
    options: {
      start: [0, 0],
      backend: {
        name: 'coarse',
        async solve(subproblem) {
          const solution = await native().solve(subproblem)
          return { ...solution, step: solution.step.map((entry) => (Math.abs(entry) < 1e-3 ? 0 : entry)) }
        },
      },
    },
    isRight: (result) => near(result.x[0], 1e-4, 1e-6),
  },
  tangentSteps: {
    problem: { objectives: [([a, b]) => 3 * a + 4 * b], constraints: [circle, (x) => -circle(x)] },
    options: { start: [1, 0] },
    isRight: reaches(-5),
  },
  andersonAcceleration: {
    // The stated constant is 100 times the curvature, so that each plain step goes a hundredth of the way.
    problem:
      'variables: { x: { start: 5 } }\nobjectives: { f: { minimize: "(x - 1)^2 + 1", surrogate: { lipschitz: 200 } } }',
    isRight: within(60, 1),
  },
  fractionToBoundary: {
    problem: `parameters: { w: [${range(12, (j) => 10 ** (-j / 2))}] }
variables: { x: { size: 12, min: 0, max: 1, start: 0.5 } }
objectives: { f: { minimize: "sum(x[i] - w[i]*log(x[i]) for i in 1..12)" } }`,
    isRight: within(
      20,
      range(12, (j) => 10 ** (-j / 2)).reduce((sum, w) => sum + w - w * Math.log(w), 0),
    ),
  },
  watchdogStep: {
    problem:
      'variables: { x: { size: 2, start: [-1.2, 1] } }\nobjectives: { f: "1e8*(x[2] - x[1]^2)^2 + (1 - x[1])^2" }',
    isRight: within(200, 0),
  },
  crossKinks: {
    // The slope is −1 up to the kink at 30, and −2 from there to the bound.
    problem: `variables: { use: { size: 2, min: 0, max: 100, start: 30 }, bill: { size: 2, start: 60 } }
objectives: { net: sum(bill) - 3*sum(use) }
constraints: { one: "bill[1] == min(2*use[1], use[1] + 30)", other: "bill[2] == min(use[2] + 30, 2*use[2])" }`,
    options: { lookAround: false },
    isRight: reaches(-340),
  },
  lexicographicRefinement: {
    problem: { objectives: [quadratic({ linear: [1, 0] }), quadratic({ linear: [0, 1] })], lower: 0, upper: 3 },
    options: { start: [0, 2] },
    isRight: (result) => near(result.x[1], 0),
  },
  facialReduction: {
    // The constraint and the bound hold y at 0, and leave x free. With no interior, the multipliers may be of any size.
    problem: `variables: { x: { start: 0 }, y: { min: 0, start: 0 } }
objectives: { f: (x - 2)^2 - y }
constraints: { closed: y*(1 + x^2) <= 0 }`,
    options: {
      backend: {
        name: 'needs an interior',
        async solve(subproblem) {
          const { step, multipliers } = await native().solve(subproblem)
          if (subproblem.constraints.length > 0) {
            step.fill(0)
            multipliers.constraints.fill(1e12)
          }
          return { status: 'inaccurate', step, multipliers }
        },
      },
    },
    isRight: reaches(0),
  },
  perturbStationaryPoint: {
    problem: { objectives: [([a, b]) => a * a - b * b + b ** 4] },
    options: { start: [0, 0] },
    isRight: reaches(-0.25),
  },
  plateauSearch: {
    problem: 'variables: { a: { start: 900 } }\nobjectives: { f: "(exp(-a) - 0.5)^2" }',
    isRight: reaches(0),
  },
}

const without = (method, strategy) => ({
  ...method,
  strategies: method.strategies.filter((other) => other !== strategy),
})

describe('each strategy of the default', () => {
  test.each(defaultMethod.strategies.map((strategy) => [strategy.name, strategy]))(
    '%s has a problem that needs it',
    async (name, strategy) => {
      const [whole, ablated] = [
        await run(defaultMethod, CASES[name]),
        await run(without(defaultMethod, strategy), CASES[name]),
      ]
      expect([CASES[name].isRight(whole), CASES[name].isRight(ablated)]).toEqual([true, false])
    },
  )
})

const FEASIBILITY_CASES = {
  rescaling: {
    // In the scales that the start gives b and c, finite differences find no slope in the first constraint.
    problem: {
      objectives: [{ value: ([a]) => a * a, convex: true }],
      constraints: [([a, b]) => a * a + 1 - b, ([, b, c]) => b - c].map((value) => ({ value, convex: true })),
    },
    options: { start: [1, 1e-18, 1e-18] },
    isRight: (result) => result.status !== 'infeasible',
  },
  andersonAcceleration: {
    problem: `variables: { x: { start: 5 } }
objectives: { f: x }
constraints: { never: { require: "(x - 1)^2 + 1 <= 0", surrogate: { lipschitz: 2000 } } }`,
    isRight: (result) => result.status === 'infeasible',
  },
  perturbStationaryPoint: {
    // The goal is not met at the start, which is a saddle of g.
    problem: 'variables: { x: { start: 0 }, y: { start: 0 } }\nobjectives: { f: x^2 + y^2, g: x*y }',
    options: { goals: [0, -1], leeway: [1, 0] },
    isRight: reaches(2),
  },
}

describe('each strategy of the search for feasibility', () => {
  const { strategies } = feasibilityMethod
  afterEach(() => Object.assign(feasibilityMethod, { strategies }))
  test.each(strategies.map((strategy) => [strategy.name, strategy]))(
    '%s has a problem that needs it',
    async (name, strategy) => {
      const given = FEASIBILITY_CASES[name]
      expect(given.isRight(await run(defaultMethod, given))).toBe(true)
      Object.assign(feasibilityMethod, without(feasibilityMethod, strategy))
      expect(given.isRight(await run(defaultMethod, given))).toBe(false)
    },
  )
})

test('plain minimises a convex model that is not quadratic in full, in one step', async () => {
  // With nothing subtracted, the upper model is the function itself, whose minimum is at log 2.
  const f = { value: ([a]) => Math.exp(a) - 2 * a, gradient: ([a]) => [Math.exp(a) - 2] }
  const given = {
    problem: { objectives: [dc(f, quadratic({ linear: [0] }))] },
    options: { start: [3], plain: true, maxIterations: 1 },
  }
  expect((await run(plainMethod, given)).x[0]).toBeCloseTo(Math.LN2, 5)
  expect((await run({ ...plainMethod, strategies: [] }, given)).x[0]).not.toBeCloseTo(Math.LN2, 1)
})

test('no evaluations are spent on extrapolating steps that shrink fast, or long ones that turn', async () => {
  let evaluations = 0
  for (let seed = 1; seed <= 10; seed++)
    evaluations += (await run(defaultMethod, paperInstance({ type: 2, seed, surrogates: 'automatic' }))).evaluations
  // Without either rule they come to over 190.
  expect(evaluations).toBeLessThan(180)
})
