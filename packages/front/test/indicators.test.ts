import { bestPoint, hypervolume, igdPlus, kneePoint, nondominated, spacing } from '@majorant/front'
import fc from 'fast-check'
import { expect, test } from 'vitest'

const SIDE = 4
const clouds = fc
  .integer({ min: 2, max: 5 })
  .chain((m) =>
    fc.array(fc.array(fc.integer({ min: -SIDE, max: 1 }), { minLength: m, maxLength: m }), { minLength: 1 }),
  )
const covers = (a, b) => a.every((value, i) => value <= b[i])

test('the hypervolume of whole-numbered points, negative ones too, is the number of cells that they dominate', () => {
  const property = fc.property(clouds, (points) => {
    const reference = points[0].map(() => 0)
    const cells = Array.from({ length: SIDE ** reference.length }, (_, k) =>
      reference.map((_, i) => (Math.floor(k / SIDE ** i) % SIDE) - SIDE),
    )
    expect(hypervolume(points, reference)).toBe(
      cells.filter((cell) => points.some((point) => covers(point, cell))).length,
    )
  })
  fc.assert(property, { seed: 1 })
})

test('the nondominated points cover all the others, and none covers another', () => {
  const property = fc.property(clouds, (points) => {
    const kept = nondominated(points)
    expect(points.every((point) => kept.some((best) => covers(best, point)))).toBe(true)
    expect(kept.some((a) => kept.some((b) => covers(a, b) && !covers(b, a)))).toBe(false)
  })
  fc.assert(property, { seed: 2 })
})

test('IGD+ counts only shortfalls, and even points have no spacing', () => {
  expect(
    igdPlus(
      [[3, 4]],
      [
        [0, 0],
        [5, 3],
      ],
    ),
  ).toBeCloseTo((5 + 1) / 2, 12)
  expect(
    spacing([
      [0, 2],
      [1, 1],
      [2, 0],
    ]),
  ).toBe(0)
  expect(
    spacing([
      [0, 5],
      [1, 4],
      [5, 0],
    ]),
  ).toBeGreaterThan(0)
})

test("choosing respects a maximised objective's sign", () => {
  const objectives = [
    { name: 'cost', maximized: false },
    { name: 'gain', maximized: true },
  ]
  const points = [
    [0, 0],
    [2, 8],
    [6, 9.5],
    [10, 10],
  ].map(([cost, gain]) => ({ objectives: { cost, gain } }))
  const front = { objectives, points }
  expect(kneePoint(front)).toBe(points[1])
  expect(bestPoint(front, { weights: { gain: 1 } })).toBe(points[3])
  expect(bestPoint(front, { weights: { cost: 1 }, limits: { gain: 9 } })).toBe(points[2])
  expect(bestPoint(front, { limits: { cost: 1, gain: 9 } })).toBeUndefined()
})
