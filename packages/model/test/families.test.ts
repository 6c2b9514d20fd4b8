import { addCurvature, curvatureAlong, seededRandom, toDense } from '@majorant/core/plugin'
import { idleContext } from '@majorant/surrogates/internal'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parse } from './helpers.js'

const n = 40
const random = seededRandom(7)
const draw = (low, high) => Array.from({ length: n }, () => low + (high - low) * random())
const parameters = { n, a: draw(-1, 1), c: draw(0.5, 2) }
const variables = { x: { size: n + 2 }, t: {} }
const size = n + 3
const y = Float64Array.from([...draw(-1, 1), 0.3, -0.6, 0.8])
const start = (surrogate) =>
  surrogate.start({ ...idleContext(new Float64Array(size).fill(-Infinity), new Float64Array(size).fill(Infinity)) })

const LEAVES = ['x[i]', 'x[i+1]', 'x[n+1-i]', 't', 'a[i]', '0.7', '(x[i] - x[i+2])/3', 'c[i]*x[i+1]']
const OF_ONE = [
  'sin(#)',
  'cos(#)',
  'exp(#/9)',
  'atan(#)',
  '(#)^2',
  '(#)^3',
  '-(#)',
  'sqrt(1 + (#)^2)',
  'sqrt(c[i] + (#)^2)',
  'log(2 + sin(#))',
  'c[i]^(#/9)',
  'abs(#)^3',
]
const OF_TWO = ['(# + @)', '(# - @)', '(#)*(@)', '(#)/(2 + cos(@))']
const bodies = fc.letrec((tie) => ({
  any: fc.oneof({ maxDepth: 3 }, fc.constantFrom(...LEAVES), tie('one'), tie('two')),
  one: fc.tuple(fc.constantFrom(...OF_ONE), tie('any')).map(([form, u]) => form.replace('#', u)),
  two: fc
    .tuple(fc.constantFrom(...OF_TWO), tie('any'), tie('any'))
    .map(([form, u, v]) => form.replace('#', u).replace('@', v)),
})).two

/** A member's formula, with its index written in. */
const member = (body, i) => body.replace(/\bi\b/g, i)

/** The same formula as a function of JavaScript's own. */
function compiled(formula) {
  const code = formula.replace(/-\(/g, '-1*(').replaceAll('^', '**')
  const run = new Function('x', 't', 'a', 'c', 'n', `with (Math) return ${code}`)
  return (point) => run([0, ...point], point[n + 2], [0, ...parameters.a], [0, ...parameters.c], n)
}

function dense(...parts) {
  const matrix = new Float64Array(size * size)
  for (const [k, part] of parts.entries()) addCurvature(matrix, k === 0 ? 1 : -1, part ?? {}, size)
  return matrix
}

function expectRight(surrogate, reference) {
  const approximation = start(surrogate)
  const d = y.map(() => random() - 0.5)
  const at = (h) => y.map((entry, j) => entry + h * d[j])
  const expectNear = (found, wanted, within) =>
    expect(Math.abs(found - wanted)).toBeLessThan(within * (1 + Math.abs(wanted)))
  const along = (gradient) => toDense(gradient, size).reduce((sum, slope, j) => sum + slope * d[j], 0)
  expectNear(approximation.value(y), reference(y), 1e-12)
  const model = approximation.model(y)
  const { gradient, hessian } = approximation.derivatives(y, 2)
  const [ahead, behind] = [1e-5, -1e-5].map((h) => approximation.derivatives(at(h), 2))
  expectNear(along(gradient), (reference(at(1e-5)) - reference(at(-1e-5))) / 2e-5, 1e-6)
  expectNear(along(model.gradient), along(gradient), 1e-12)
  expectNear(curvatureAlong({ sparse: hessian }, d), (along(ahead.gradient) - along(behind.gradient)) / 2e-5, 1e-6)
  expect(ahead.gradient.indices).toBe(gradient.indices)
  const [split, whole] = [dense(model.curvature, model.concavity), dense({ sparse: hessian })]
  expect(Math.max(...split.map((entry, k) => Math.abs(entry - whole[k])))).toBeLessThan(
    1e-10 * (1 + Math.max(...whole.map(Math.abs))),
  )
  for (const side of [model.curvature, model.concavity]) expect(curvatureAlong(side ?? {}, d)).toBeGreaterThan(-1e-9)
  if (surrogate.convex) expect(curvatureAlong({ sparse: hessian }, d)).toBeGreaterThan(-1e-9)
}

test.each([
  ['by a loop', (body) => `sum(${body} for i in 1..n)`],
  [
    'in whole vectors',
    (body) =>
      `sum(0*a + ${body.replaceAll('x[n+1-i]', 'x[[n + 1 - k for k in 1..n]]').replace(/\[i(\+\d)?\]/g, '[1$1..n$1]')})`,
  ],
  ['term by term', (body) => Array.from({ length: n }, (_, i) => member(body, i + 1)).join(' + ')],
  ['under a function', (body) => `9*sinh(sum(${body} for i in 1..n)/900)`, (total) => 9 * Math.sinh(total / 900)],
])('a long sum, written %s, has the right value, derivatives and model', (_, write, outer = (total) => total) => {
  const property = fc.property(bodies, (body) => {
    const terms = Array.from({ length: n }, (_, i) => compiled(member(body, i + 1)))
    const { objectives } = parse({ parameters, variables, objectives: { f: write(body) } })
    expectRight(objectives.f, (point) => outer(terms.reduce((sum, term) => sum + term(point), 0)))
  })
  fc.assert(property, { seed: 3, numRuns: 40 })
})

test('so has each of a family of constraints', () => {
  const property = fc.property(bodies, fc.constantFrom('<=', '>=', '=='), (body, relation) => {
    const constraints = { g: `${body} + x[i]*t ${relation} a[i] + x[i+1] for i in 1..n` }
    const problem = parse({ parameters, variables, objectives: { f: 't' }, constraints })
    for (const i of [1, 20, 21, n]) {
      const reference = compiled(member(`${relation === '>=' ? -1 : 1}*(${body} + x[i]*t - a[i] - x[i+1])`, i))
      expectRight(problem.constraints[`g[${i}]`] ?? problem.equalities[`g[${i}]`], reference)
    }
  })
  fc.assert(property, { seed: 4, numRuns: 40 })
})
