import { checkSurrogate } from '@majorant/core/testing'
import { adaptive, dc, lipschitz, max, maximize, proximal, quadratic, sum } from '@majorant/surrogates'
import { describe, expect, test } from 'vitest'
import { rosenbrock } from '../../core/test/helpers.js'

const box = { lower: [-2, -1], upper: [2, 3] }
const waves = {
  value: ([a, b]) => Math.sin(3 * a) + Math.cos(b),
  gradient: ([a, b]) => [3 * Math.cos(3 * a), -Math.sin(b)],
}
const bowl = ([a, b]) => Math.exp(a + b) + a ** 4
const cone = {
  value: ([a, b]) => Math.abs(a - 0.3) + Math.abs(b),
  subgradient: ([a, b]) => [Math.sign(a - 0.3), Math.sign(b)],
}
const saddle = [
  [1, 3],
  [3, -2],
]

describe('the built-in surrogates meet (A1)-(A3) and are convex', () => {
  test.each(
    Object.entries({
      lipschitz: lipschitz(waves, 9),
      'lipschitz without a gradient': lipschitz(waves.value, 9),
      proximal: proximal(waves, 9),
      dc: dc(bowl, quadratic({ diagonal: 3 })),
      'dc with kinks': dc(cone, cone),
      'convex quadratic': quadratic({ factors: [[1, 2]], linear: [1, 0], constant: 3 }),
      'indefinite matrix': quadratic({ matrix: saddle }),
      'indefinite factors': quadratic({ factors: [[1, 2]], negativeFactors: [[3, 1]], diagonal: [1, -1] }),
      adaptive: adaptive(rosenbrock),
      'adaptive without derivatives': adaptive(rosenbrock.value),
      'cutting planes': adaptive(cone),
      max: max(lipschitz(waves, 9), bowl, quadratic({ linear: [1, 1] })),
      sum: sum(lipschitz(waves, 9), max(bowl, rosenbrock)),
      'maximised quadratic': maximize(quadratic({ matrix: saddle })),
      'maximised function': maximize(rosenbrock),
    }),
  )('%s', async (_, surrogate) => {
    expect(await checkSurrogate(surrogate, box)).toEqual({ ok: true, failures: [] })
  })
})

describe('the checker rejects', () => {
  /** x² in one variable, with a model that `change` spoils. */
  const spoiled = (change) => ({
    kind: 'spoiled',
    start: () => ({
      value: ([a]) => a * a,
      model: ([a]) => ({ constant: a * a, gradient: Float64Array.of(2 * a), curvature: { diagonal: 2 }, ...change(a) }),
    }),
  })
  const line = { lower: [-1], upper: [3] }

  test.each([
    ['a model that misses the value', 'value', spoiled((a) => ({ constant: a * a + 1 })), line],
    ['a wrong gradient', 'slope', spoiled((a) => ({ gradient: Float64Array.of(2.01 * a) })), line],
    ['a concave model', 'convexity', spoiled(() => ({ curvature: { diagonal: -2 } })), line],
    ['too little curvature', 'upper bound', spoiled(() => ({ curvature: { diagonal: 1.9 } })), line],
    ['a Lipschitz constant that is too small', 'upper bound', lipschitz(waves, 4), box],
    ['a proximal constant that is too small', 'upper bound', proximal(waves, 1), box],
    ['a dc split with a concave part', 'upper bound', dc(bowl, waves), box],
  ])('%s', async (_, condition, surrogate, bounds) => {
    const { ok, failures } = await checkSurrogate(surrogate, bounds)
    expect(ok).toBe(false)
    expect(failures.map((failure) => failure.condition)).toContain(condition)
  })

  test('with a counterexample that holds', async () => {
    const { failures } = await checkSurrogate(lipschitz(waves, 4), box)
    const [{ x, y }] = failures
    const d = x.map((entry, j) => entry - y[j])
    const model =
      waves.value(y) + waves.gradient(y).reduce((total, slope, j) => total + slope * d[j] + 2 * d[j] ** 2, 0)
    expect(waves.value(x)).toBeGreaterThan(model)
  })
})
