import { seededRandom } from '@majorant/core/plugin'
import { covers } from './dominance.js'
import { checkVector, checkVectors, type Vector } from './vectors.js'

/** Comparisons of two points after which the exact recursion gives way to sampling: about a second's worth. */
const AFFORDABLE_WORK = 5e7
const SAMPLES = 1_000_000

/**
 * The volume that the points dominate, up to the reference point. It is exact unless that would take more than about
 * a second, as with 100 points of 9 objectives; then it is a repeatable estimate, good to about 0.1%.
 * `exact: true` insists.
 */
export function hypervolume(points: readonly Vector[], reference: Vector, options: { exact?: boolean } = {}): number {
  checkVector('reference', reference)
  checkVectors('points', points, reference.length)
  const boxes = points
    .map((point) => Array.from(point, (value, i) => reference[i] - value))
    .filter((sides) => sides.every((side) => side > 0))
  const volume = unionVolume(boxes, reference.length, { left: options.exact ? Infinity : AFFORDABLE_WORK })
  return Number.isNaN(volume) ? sampledVolume(boxes) : volume
}

/**
 * The volume of a union of boxes with a corner at the origin, in their first `size` sides; NaN once the work runs out.
 * Each box, tallest first, adds its height times the part of its base that the earlier bases leave bare.
 */
function unionVolume(boxes: number[][], size: number, work: { left: number }): number {
  const last = size - 1
  boxes.sort((a, b) => b[last] - a[last])
  if (size === 1) return boxes[0]?.[0] ?? 0
  if (size === 2) return unionArea(boxes)
  let bases: number[][] = []
  let volume = 0
  for (const box of boxes) {
    const base = box.slice(0, last)
    if (bases.some((other) => covers(base, other))) continue
    work.left -= size > 3 ? bases.length * size * 4 : 0
    if (work.left < 0) return NaN
    const overlaps = bases.map((other) => other.map((side, i) => Math.min(side, base[i])))
    volume += box[last] * (product(base) - unionVolume(overlaps, last, work))
    bases = bases.filter((other) => !covers(other, base))
    bases.push(base)
  }
  return volume
}

function unionArea(tallestFirst: number[][]): number {
  let width = 0
  let area = 0
  for (const box of tallestFirst) {
    if (box[0] <= width) continue
    area += (box[0] - width) * box[1]
    width = box[0]
  }
  return area
}

/** Karp and Luby's estimate: each box counts for the share of its samples that lie in no larger box. */
function sampledVolume(boxes: number[][]): number {
  const random = seededRandom(1)
  boxes.sort((a, b) => product(b) - product(a))
  const total = boxes.reduce((sum, box) => sum + product(box), 0)
  let volume = 0
  boxes.forEach((box, index) => {
    const samples = Math.ceil((SAMPLES * product(box)) / total)
    const larger = boxes.slice(0, index)
    let bare = 0
    for (let count = 0; count < samples; count++) {
      const sample = box.map((side) => side * random())
      if (!larger.some((other) => covers(sample, other))) bare++
    }
    volume += (product(box) * bare) / samples
  })
  return volume
}

function product(sides: readonly number[]): number {
  return sides.reduce((volume, side) => volume * side, 1)
}
