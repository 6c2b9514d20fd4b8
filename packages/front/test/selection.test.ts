import { seededRandom } from '@majorant/core/plugin'
import { hypervolume } from '@majorant/front'

import { expect, test } from 'vitest'
import { selectSubset } from '../src/selection/subset.js'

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
    expect(volumeOf(selectSubset(points, 4, [], []))).toBeCloseTo(bruteForce(points, 4), 12)
  }
})

test.each([3, 4])('with %i objectives, exchanges take a poor full subset close to the best of all', (size) => {
  const ratios = SEEDS.map((seed) => {
    const points = onSphere(12, size, seed)
    const huddle = points.toSorted((a, b) => a.at[0] - b.at[0]).slice(0, 4)
    return volumeOf(selectSubset(points, 4, [], huddle)) / bruteForce(points, 4)
  })
  expect(Math.min(...ratios)).toBeGreaterThan(0.9)
  expect(ratios.reduce((sum, ratio) => sum + ratio) / ratios.length).toBeGreaterThan(0.97)
})
