import { seededRandom } from '@majorant/core/plugin'
import { bestSubset, hypervolume } from '@majorant/front'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { packed } from '../../kernels/dist/comparisons.js'
import { runtimeFor } from '../../kernels/dist/runtime.js'
import { UndominatedFraction } from '../../kernels/src/portable/selection/undominated-fraction.js'
import { selectSubset } from '../src/selection/subset.js'
import { complete } from '../src/steps.js'

/** Points on the part of the unit sphere that faces away from the origin, none of which dominates another. */
function onSphere(count, size, seed) {
  const random = seededRandom(seed)
  return Array.from({ length: count }, () => {
    const direction = Array.from({ length: size }, () => random())
    return { at: direction.map((entry) => entry / Math.hypot(...direction)), penalty: 0 }
  })
}

const volumeOf = (subset) =>
  hypervolume(
    subset.map(({ at }) => at),
    subset[0].at.map(() => 1.1),
  )
const subsetsOf = (items, count) =>
  count === 0
    ? [[]]
    : items.flatMap((item, k) => subsetsOf(items.slice(k + 1), count - 1).map((rest) => [item, ...rest]))
const bruteForce = (items, count) => Math.max(...subsetsOf(items, count).map(volumeOf))
const SEEDS = Array.from({ length: 20 }, (_, k) => k + 1)

test('with two objectives the subset is the best of all', () => {
  for (const seed of SEEDS) {
    const points = onSphere(12, 2, seed)
    expect(volumeOf(complete(selectSubset(points, 4, [], [])))).toBeCloseTo(bruteForce(points, 4), 12)
  }
})

test.each([3, 4])('with %i objectives, exchanges take a poor full subset close to the best of all', (size) => {
  const ratios = SEEDS.map((seed) => {
    const points = onSphere(12, size, seed)
    const huddle = points.toSorted((a, b) => a.at[0] - b.at[0]).slice(0, 4)
    return volumeOf(complete(selectSubset(points, 4, [], huddle))) / bruteForce(points, 4)
  })
  expect(Math.min(...ratios)).toBeGreaterThan(0.9)
  expect(ratios.reduce((sum, ratio) => sum + ratio) / ratios.length).toBeGreaterThan(0.97)
})

function undominatedFraction(points) {
  const fraction = new UndominatedFraction(points[0].length, points.length)
  fraction.points.set(points.flat())
  return fraction.measure(points.length, 0)
}

test.each([3, 4])('what a point adds in %i objectives is exact, also with ties', (size) => {
  const point = fc.array(fc.oneof(fc.constantFrom(0, 0.5), fc.double({ min: 0, max: 0.99, noNaN: true })), {
    minLength: size,
    maxLength: size,
  })
  const isExact = (points) =>
    Math.abs(undominatedFraction(points) + hypervolume(points, Array(size).fill(1)) - 1) < 1e-12
  fc.assert(fc.property(fc.array(point, { minLength: 1 }), isExact), { seed: 1 })
})

test.each([true, false])(
  'what each member adds is exact, however many words their marks fill, with simd: %s',
  (simd) => {
    const runtime = runtimeFor(simd)
    const { entry } = runtime
    for (const count of [2, 29, 30, 31, 61]) {
      const members = onSphere(count, 3, count)
      const points = packed(
        runtime,
        members.map(({ at }) => at),
      )
      const subset = entry.newExchange(points, entry.newReals(count), count, 1.1, count)
      const losses = members.map((_, k) => volumeOf(members) - volumeOf(members.toSpliced(k, 1)))
      expect(members.map((_, k) => entry.weighMember(subset, k))).toEqual(
        losses.map((loss) => expect.closeTo(loss, 12)),
      )
      runtime.release()
    }
  },
)

test('the estimate of what a point adds in six objectives is near the exact value, also for a thin region', () => {
  const errors = SEEDS.map((seed) => {
    // Offsets from a point to its neighbours are 0 in each objective where the neighbour is better.
    const [{ at: own }, ...others] = onSphere(40, 6, seed)
    const offsets = others.map(({ at }) => at.map((value, i) => Math.max(0, value - own[i])))
    const exact = 1 - hypervolume(offsets, Array(6).fill(1))
    return Math.abs(undominatedFraction(offsets) / exact - 1)
  })
  expect(errors.reduce((sum, error) => sum + error) / errors.length).toBeLessThan(0.3)
})

test('bestSubset keeps the ends and the knee in any units, and drops dominated vectors', () => {
  const vectors = [
    [0, 900],
    [1, 850],
    [2, 100],
    [3, 950],
    [9, 90],
    [10, 0],
  ]
  expect(bestSubset(vectors, 3)).toEqual([
    [0, 900],
    [2, 100],
    [10, 0],
  ])
  expect(bestSubset(vectors, 9)).toHaveLength(5)
  expect(() => bestSubset(vectors, 0)).toThrow(/count must be/)
})
