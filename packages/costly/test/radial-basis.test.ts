import fc from 'fast-check'
import { expect, test } from 'vitest'
import { RadialBasis } from '../src/models/radial-basis.js'
import { Random } from '../src/random.js'

const settings = { seed: 1, numRuns: 10 }
const fit = (sites, f, smoothing = 0) => {
  const basis = new RadialBasis(sites, smoothing)
  return { basis, weights: basis.weights(Float64Array.from(sites, f)) }
}

test('a quadratic is reproduced with its gradient, however small the cloud of sites', () => {
  const property = fc.property(fc.nat(), fc.constantFrom(1, 1e-4), (seed, size) => {
    const [point, ...sites] = new Random(seed).latinHypercube(13, 2).map((u) => u.map((entry) => 0.5 + size * entry))
    const { basis, weights } = fit(sites, ([a, b]) => a * a - 3 * a * b + b)
    const [a, b] = point
    expect(basis.value(point, weights)).toBeCloseTo(a * a - 3 * a * b + b, 8)
    expect([...basis.gradient(point, weights)]).toEqual([
      expect.closeTo(2 * a - 3 * b, 4),
      expect.closeTo(1 - 3 * a, 4),
    ])
  })
  fc.assert(property, settings)
})

test('the leave-one-out error is that of a fit without the site', () => {
  const f = ([a, b]) => Math.sin(5 * a) * Math.exp(b)
  const property = fc.property(fc.nat(), (seed) => {
    const [left, ...others] = new Random(seed).latinHypercube(20, 2)
    const [whole, without] = [fit([left, ...others], f), fit(others, f)]
    expect(whole.basis.leaveOneOutError(whole.weights, 0)).toBeCloseTo(
      f(left) - without.basis.value(left, without.weights),
      6,
    )
  })
  fc.assert(property, settings)
})
