import fc from 'fast-check'
import { expect, test } from 'vitest'
import { rosenbrock, solve } from './helpers.js'

const unit = fc.constantFrom(1e-12, 1, 1e12)
const units = (length) => fc.array(unit, { minLength: length, maxLength: length })

/** Each case is in natural units. Its answer has a closed form, or else is that of the run in natural units. */
const cases = {
  'no bounds and a start at 0': {
    objectives: [([a, b]) => (a - 3) ** 2 + 2 * (b + 1) ** 2],
    start: [0, 0],
    answer: [3, -1],
  },
  'a value of 0 at the start': {
    objectives: [([a, b]) => a * a - 6 * a + b * b + 2 * b],
    start: [0, 0],
    answer: [3, -1],
  },
  'a curved constraint and an infeasible start': {
    objectives: [([a, b]) => -3 * a - 4 * b],
    constraints: [([a, b]) => a * a + b * b - 1],
    start: [2, -1],
    answer: [0.6, 0.8],
  },
  'an equality': {
    objectives: [([a, b]) => 3 * a + 4 * b],
    equalities: [([a, b]) => a * a + b * b - 1],
    start: [2, -1],
    answer: [-0.6, -0.8],
  },
  'two objectives in a box': {
    objectives: [([a, b]) => a * a + 3 * b * b, ([a, b]) => (a - 2) ** 2 + Math.exp(b - a)],
    constraints: [([a, b]) => 0.3 - a * b],
    lower: [0, 0],
    upper: [4, 3],
    start: [3, 2.5],
  },
}

async function solveIn({ objectives, constraints = [], equalities = [], lower, upper, start }, variables, functions) {
  const toUnits = (x) => x?.map((entry, j) => entry * variables[j])
  const convert = (offset) => (f, k) => (x) => functions[offset + k] * f(x.map((entry, j) => entry / variables[j]))
  const problem = {
    objectives: objectives.map(convert(0)),
    constraints: constraints.map(convert(2)),
    equalities: equalities.map(convert(2)),
    lower: toUnits(lower),
    upper: toUnits(upper),
  }
  const { status, x } = await solve(problem, { start: toUnits(start) })
  return { status, x: x.map((entry, j) => entry / variables[j]) }
}

test.each(Object.entries(cases))('units change neither status nor answer: %s', async (_, problem) => {
  const answer = problem.answer ?? (await solveIn(problem, [1, 1], [1, 1, 1])).x
  const property = fc.asyncProperty(units(2), units(3), async (variables, functions) => {
    expect(await solveIn(problem, variables, functions)).toEqual({
      status: 'converged',
      x: answer.map((entry) => expect.closeTo(entry, 4)),
    })
  })
  await fc.assert(property, { seed: 2, numRuns: 40 })
})

test('a huge box misleads nothing, though the start shows no sign of it', async () => {
  const { status, x } = await solve({ objectives: [rosenbrock], lower: -1e20, upper: 1e20 }, { start: [0, 0] })
  expect([status, ...x]).toEqual(['converged', expect.closeTo(1, 5), expect.closeTo(1, 5)])
})

test('a start or a box far from the natural size misleads nothing', async () => {
  const objectives = [([a, b]) => (a / 1e12 - 3) ** 2 + 100 * (b - 1) ** 2 + (b - 1) ** 4]
  for (const box of [{}, { lower: -1e20, upper: 1e20 }]) {
    const { status, x } = await solve({ objectives, ...box }, { start: [1, 2] })
    expect([status, x[0] / 1e12, x[1]]).toEqual(['converged', expect.closeTo(3, 5), expect.closeTo(1, 5)])
  }
})
