import { native } from '@majorant/backend-native'
import { solve as solveWith } from '@majorant/core'
import { parseProblem } from '@majorant/model'
import { adaptive } from '@majorant/surrogates'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { expectSolution, solve } from './helpers.js'

const range = (count, entry) => Array.from({ length: count }, (_, j) => entry(j))
const solveText = async (text, options) => solveWith(await parseProblem(text), { backend: native(), ...options })

function expectValue(result, value, within = 1e-6) {
  expect(result.status, result.message).toBe('converged')
  expect(Math.abs(Object.values(result.objectives)[0] - value)).toBeLessThanOrEqual(
    within * Math.max(1, Math.abs(value)),
  )
}

describe('no scale collapses', () => {
  // Haverly (1978), case 1. Its local optima have profits of 400, 100 and 0.
  const pooling = (start) => `
variables:
  a: { min: 0, start: ${start[0]} }
  b: { min: 0, start: ${start[1]} }
  pooled: { size: 2, min: 0, start: [${start.slice(2, 4)}] }
  direct: { size: 2, min: 0, start: [${start.slice(4, 6)}] }
  sulphur: { min: 1, max: 3, start: ${start[6]} }
objectives: { cost: "6*a + 16*b + 10*sum(direct) - 9*(pooled[1] + direct[1]) - 15*(pooled[2] + direct[2])" }
constraints:
  flow: a + b == sum(pooled)
  blend: 3*a + b == sulphur*sum(pooled)
  first: sulphur*pooled[1] + 2*direct[1] <= 2.5*(pooled[1] + direct[1])
  second: sulphur*pooled[2] + 2*direct[2] <= 1.5*(pooled[2] + direct[2])
  demand1: pooled[1] + direct[1] <= 100
  demand2: pooled[2] + direct[2] <= 200`

  test('pooling ends at a local optimum from any start, flows of 0 included', async () => {
    const flows = fc.array(fc.constantFrom(0, 1e-17, 1, 30, 200), { minLength: 6, maxLength: 6 })
    const property = fc.asyncProperty(flows, fc.constantFrom(1, 1.2, 2, 2.9), async (start, sulphur) => {
      const result = await solveText(pooling([...start, sulphur]))
      expect(result.status, result.message).toBe('converged')
      expect([-400, -100, 0]).toContainEqual(expect.closeTo(result.objectives.cost, 4))
    })
    await fc.assert(property, { seed: 3, numRuns: 60 })
  })

  test('an entry of a long vector that starts at round-off moves like the others', async () => {
    const start = range(150, (j) => (j === 70 ? 4e-18 : 1))
    const result = await solveText(`variables: { x: { size: 150, start: [${start}] } }
objectives: { f: "sum((x[i] - 2)^2 for i in 1..150)" }
constraints: { sphere: "sum(x[i]^2 for i in 1..150) == 150" }`)
    expectValue(result, 150)
    expect(result.iterations).toBeLessThan(8)
  })

  test('a step that falls short of a bound by round-off lands on it', async () => {
    const backend = {
      name: 'rounding',
      async solve(subproblem) {
        const solution = await native().solve(subproblem)
        return { ...solution, step: solution.step.map((entry) => entry * (1 - 4 * Number.EPSILON)) }
      },
    }
    const text = 'variables: { x: { min: 0, max: 1, start: 0.7 } }\nobjectives: { f: x + 1 }'
    expect((await solveText(text, { backend })).x).toEqual({ x: 0 })
  })

  test('a slope that is round-off at a start of 0 gives no scale', async () => {
    const result = await solveText(`variables: { x: { size: 2, min: 0, max: 3, start: 0 } }
objectives: { f: "x[1]^2 - x[1] + (x[2] - x[1])^2 - x[1]^2 - sin(pi)*x[2] + x[1]^2" }`)
    expectValue(result, -0.25)
  })

  test('bounds of 1e9 on many variables are as good as none', async () => {
    const text = (box) => `variables: { x: { size: 151, start: 0${box} }, u: { size: 150, start: 0${box} } }
objectives: { effort: "sum(u[k]^2 for k in 1..150)/150" }
constraints:
  move: x[k+1] == x[k] + sin(u[k])/150 for k in 1..150
  from: x[1] == 0
  to: x[151] == 0.5`
    expectValue(await solveText(text(', min: -1e9, max: 1e9')), Math.asin(0.5) ** 2)
  })

  test('a bare function is started in a box so wide that its differences overflow', async () => {
    const f = ([a]) => Math.log(1 + Math.exp(40 * a)) + Math.log(1 + Math.exp(40 - 40 * a))
    expectValue(
      await solve({ objectives: [f], lower: [-1e9], upper: 1e9 }, { start: [0] }),
      2 * Math.log(1 + Math.exp(20)),
    )
  })

  test('the slope of a fixed variable drowns no other', async () => {
    const text =
      'variables: { n: { min: 0, max: 0 }, y: { min: 0, start: 1.4e-17 } }\nobjectives: { f: n^2 - 2*n + y^2 }'
    expectValue(await solveText(text), 0)
  })

  test('x log x is not called converged at 0, where its curvature is all but infinite', async () => {
    const result = await solveText(`variables: { x: { size: 3, min: 0, start: [1, 0, 0] } }
objectives: { f: "sum(x[i]*log(x[i] + 1e-300) for i in 1..3)" }
constraints: { total: sum(x) == 1 }`)
    expect(result.status !== 'converged' || result.objectives.f < 1e-6 - Math.log(3)).toBe(true)
  })
})

describe('equalities', () => {
  test.each([1e2, 1e6])('a steep one is met in a box %d times too wide', async (width) => {
    // With y = e^(20 x), y − 200 x is least at x = log(10) / 20.
    const result = await solveText(`variables: { x: { min: -5, max: 5, start: 4 }, y: { min: 0, max: ${10 * width} } }
objectives: { f: y - 200*x }
constraints: { steep: y == exp(20*x) }`)
    expectValue(result, 10 - 10 * Math.log(10))
    expect(result.feasibilitySteps).toBeLessThan(30)
  })

  test('a long Newton step that leaves a curved valley is mended by a second, not cut short', async () => {
    const result = await solveText(`variables: { x: { start: -1.2 }, y: { start: 1 } }
objectives: { f: y }
constraints: { valley: y == x^2, place: exp(x/100) == exp(0.05) }`)
    expectValue(result, 25)
    expect(result.feasibilitySteps).toBeLessThanOrEqual(3)
  })

  test('one whose tangent at the start cannot be met within the bounds is met all the same', async () => {
    const result = await solveText(
      `variables: { x: { min: 0, max: 2, start: 0.01 } }\nobjectives: { f: x }\nconstraints: { cube: x^3 == 1 }`,
    )
    expectValue(result, 1)
  })

  test.each(['max(2*use, 5*use - 90)', 'max(5*use - 90, 2*use)', '2*use + 1.5*(use - 30 + abs(use - 30))'])(
    'an optimum on a kink is certified: %s',
    async (tariff) => {
      const variables = 'variables: { use: { min: 0, max: 100 }, bill: {} }'
      expectValue(
        await solveText(
          `${variables}\nobjectives: { net: bill - 3*use }\nconstraints: { tariff: "bill == ${tariff}" }`,
        ),
        -30,
      )
    },
  )

  test.each([75, 400])('%d curves that are each given in two forms count once', async (pairs) => {
    const result = await solveText(`variables: { a: { size: ${pairs}, start: 1.5 }, b: { size: ${pairs}, start: -0.3 } }
objectives: { f: sum(a) + sum(b) }
constraints:
  squared: a[i]^2 + b[i]^2 == 2 for i in 1..${pairs}
  root: sqrt(a[i]^2 + b[i]^2) == sqrt(2) for i in 1..${pairs}`)
    expectValue(result, -2 * pairs)
  })

  test("steps are Newton's: a hanging chain of 200 links takes few", async () => {
    // The catenary y = cosh(x) from −1 to 1 has the length 2 sinh 1, and its lowest point lies cosh 1 − 1 below its ends.
    const result = await solveText(`parameters: { n: 200, link: 2*(exp(1) - exp(-1))/2/n }
variables:
  x: { size: n + 1, start: "[2*k/n - 1 for k in 0..n]" }
  y: { size: n + 1, start: "[0.6*((2*k/n - 1)^2 - 1) for k in 0..n]" }
objectives: { energy: sum(y) }
constraints:
  links: (x[k+1] - x[k])^2 + (y[k+1] - y[k])^2 == link^2 for k in 1..n
  left: x[1] == -1
  right: x[n+1] == 1
  hook1: y[1] == 0
  hook2: y[n+1] == 0`)
    expect(result.status, result.message).toBe('converged')
    expect(result.x.y[100]).toBeCloseTo(1 - Math.cosh(1), 4)
    expect(result.iterations).toBeLessThan(15)
  })

  test('their curvature in variables that the objective lacks reaches a backend that takes only convex rows', async () => {
    // Problem 27 of Hock and Schittkowski.
    const text = `variables: { x: { size: 3, start: 2 } }
objectives: { f: "0.01*(x[1] - 1)^2 + (x[2] - x[1]^2)^2" }
constraints: { c: "x[1] + x[3]^2 + 1 == 0" }`
    expectValue(await solveText(text, { backend: { ...native(), indefiniteCurvature: false } }), 0.04, 1e-9)
  })

  test('one that is given with its gradient and again without counts once, beside a fixed variable', async () => {
    const circle = ([a, b, centre]) => Math.exp((a - centre) ** 2 + b * b) - Math.E
    const gradient = ([a, b, centre]) =>
      [a - centre, b, centre - a].map((entry) => 2 * entry * Math.exp((a - centre) ** 2 + b * b))
    const problem = {
      objectives: [([a, b]) => 3 * a + 4 * b],
      equalities: [{ value: circle, gradient }, circle],
      lower: [-5, -5, 2],
      upper: [5, 5, 2],
    }
    const seen = new Set()
    const backend = { name: 'watched', solve: (rows) => seen.add(rows.equalities.length) && native().solve(rows) }
    expectValue(await solve(problem, { start: [2.6, -0.8, 2], backend }), 1)
    expect(seen).toEqual(new Set([1]))
  })

  test('bare ones are brought back by chord steps, with few gradients', async () => {
    const size = 30
    const sphere = (x) => x.reduce((sum, entry) => sum + entry * entry, -size)
    const tilt = (x) => x.reduce((sum, entry, j) => sum + entry * (1 + (j % 2)), 0)
    const run = (derivativeFree) =>
      solve(
        { objectives: [tilt], equalities: [{ ...adaptive(sphere), derivativeFree }] },
        { start: range(size, () => -1) },
      )
    const [chord, newton] = [await run(true), await run(false)]
    expectValue(chord, -Math.sqrt(size * 2.5 * size))
    expect(chord.evaluations).toBeLessThan(0.8 * newton.evaluations)
  })
})

test.each([1e12, 1e14, 1e15])('a gap that round-off hides at a start of %d is not called converged', async (start) => {
  const result = await solveText(`
variables: { x: { start: ${start} }, y: { start: ${start} } }
objectives: { f: x^2 + y^2 }
constraints: { apart: x + 0.001 <= y, together: y <= x }`)
  expect(['infeasible', 'stalled']).toContain(result.status)
})

test.each([
  ['exp(x) <= -1', 0],
  ['exp(x) <= -1', -300],
  ['atan(x) == 2', 1],
  ['1/(1 + x^2) <= -1', 1],
])('%s, which is nearest at infinity, is infeasible from %d', async (never, start) => {
  const text = `variables: { x: { start: ${start} } }\nobjectives: { f: x^2 }\nconstraints: { never: ${never} }`
  expect(await solveText(text)).toMatchObject({ status: 'infeasible', conflict: ['never'] })
})

test('with plain, a steep objective does not excuse the slope of a gentle one', async () => {
  const backend = {
    name: 'idle',
    async solve(subproblem) {
      const solution = await native().solve(subproblem)
      return { ...solution, status: 'inaccurate', step: solution.step.fill(0) }
    },
  }
  const text = 'variables: { x: { start: 0 } }\nobjectives: { steep: 1e6*(x - 9)^2, gentle: (x - 9)^2 / 18 }'
  expect((await solveText(text, { backend, plain: true })).status).toBe('stalled')
})

describe('the origin does not hold a run on a complementarity constraint', () => {
  // Either axis leads down from it, to a value of 1.
  test.each(['==', '<='])('x*y %s 0, as a formula', async (relation) => {
    const text = `variables: { x: { min: 0, start: 0 }, y: { min: 0, start: 0 } }
objectives: { f: (x - 1)^2 + (y - 1)^2 }
constraints: { either: x*y ${relation} 0 }`
    expectValue(await solveText(text), 1)
  })

  test.each(['equalities', 'constraints'])('among the %s, as a bare function', async (key) => {
    const problem = { objectives: [([x, y]) => (x - 1) ** 2 + (y - 1) ** 2], [key]: [([x, y]) => x * y], lower: 0 }
    expectValue(await solve(problem, { start: [0, 0] }), 1)
  })
})

test('a long chain of constraints does not outweigh the objective', async () => {
  const n = 3000
  const result = await solveText(`
variables: { x: { size: ${n}, start: 0 } }
objectives: { reach: { maximize: "x[${n}]" } }
constraints:
  first: x[1] == 0
  second: x[2] == 0
  bend: x[i+1] - 2*x[i] + x[i-1] <= ${2 / n ** 2} for i in 2..${n - 1}`)
  expectValue(result, ((n - 1) * (n - 2)) / n ** 2, 1e-5)
  expect(result.multipliers.allAlphaZero).toBe(false)
})

describe('fits', () => {
  const decay = (
    rate,
    times,
    start,
  ) => `parameters: { t: [${times}], y: [${times.map((t) => 50 * Math.exp(rate * (t - times[0])))}] }
variables: { a: { start: ${start[0]} }, b: { start: ${start[1]} } }
objectives: { misfit: "1 + sum((a*exp(b*t[i]) - y[i])^2 for i in 1..${times.length})" }`

  test('a start that overflows is drawn in, with a warning', async () => {
    const result = await solveText(
      decay(
        -0.002,
        range(6, (k) => 200 * k),
        [1, 1],
      ),
    )
    expectValue(result, 1)
    expect(result.warnings).toEqual([expect.stringMatching(/misfit is Infinity at the start/)])
  })

  test('a factor that must fall by forty powers of ten gets there', async () => {
    const result = await solveText(
      decay(
        0.1,
        range(6, (k) => 1000 + k),
        [1, 0],
      ),
    )
    expectValue(result, 1)
    expect(result.x.b).toBeCloseTo(0.1, 5)
  })

  test('a bare function with a very narrow valley is followed to its floor', async () => {
    const times = range(16, (k) => 50 + 5 * k)
    const meyer = (t, [a, b, c]) => a * Math.exp(b / (t + c))
    const misfit = (p) => times.reduce((sum, t) => sum + (meyer(t, p) - meyer(t, [0.0056, 6181, 345])) ** 2, 100)
    expectValue(await solve({ objectives: [misfit] }, { start: [0.02, 4000, 250] }), 100, 1e-5)
  })
})

describe('a variable with no effect', () => {
  test('is named', async () => {
    const result = await solveText(
      'variables: { a: { start: 3 }, spare: { start: 1 } }\nobjectives: { f: (a - 1)^2 + 0*spare }',
    )
    expectValue(result, 0)
    expect(result.warnings).toEqual([expect.stringMatching(/^spare has no effect/)])
  })

  test('is named on a narrow plateau too, such as a step between two data', async () => {
    const result = await solveText(`parameters: { t: [99, 101], y: [-0.1, 1.1] }
variables: { centre: { start: 100 } }
objectives: { misfit: "sum((0.5 + 0.5*tanh(100*(t[i] - centre)) - y[i])^2 for i in 1..2)" }`)
    expect(result.warnings).toEqual([expect.stringMatching(/^centre has no effect/)])
  })

  test('is not one that rests on a bound or at its own minimum', async () => {
    const result = await solve({ objectives: [([a, b]) => a + (b - 1) ** 2 + 5], lower: 0 }, { start: [1e-17, 1] })
    expectSolution(result, [0, 1])
    expect(result.warnings).toEqual([])
  })
})

describe('unbounded', () => {
  test('is not said of a minimum that is merely far away', async () => {
    expectValue(await solveText('variables: { x: { start: 1 } }\nobjectives: { f: 1e-15*x^2 - x }'), -2.5e14)
  })

  test('is not said of growth from a tiny start', async () => {
    expectValue(
      await solveText('variables: { x: { start: 1e-20 } }\nobjectives: { f: -x }\nconstraints: { cap: x^2 <= 1 }'),
      -1,
    )
  })
})

test.each([-16, -17, -18, -19, -20, -21, -22, -23, -30])(
  'a share that starts at exp(%i), far out on its tail, is brought back',
  async (far) => {
    // The free energy of a mixture, in the logarithms of its shares. At its least, they go as exp(−energy).
    const energies = [-20, -20.5, -15]
    const total = (term) => (x) => energies.reduce((sum, energy, j) => sum + term(x[j], energy), 0)
    const problem = {
      objectives: [total((log, energy) => Math.exp(log) * (energy + log))],
      equalities: [total((log) => Math.exp(log) - 1 / 3)],
      lower: -100,
      upper: 100,
    }
    const { status, objectives } = await solve(problem, { start: [-0.974, -0.474, far] })
    const least = -Math.log(energies.reduce((sum, energy) => sum + Math.exp(-energy), 0))
    expect([status, objectives[0]]).toEqual(['converged', expect.closeTo(least, 5)])
  },
)
