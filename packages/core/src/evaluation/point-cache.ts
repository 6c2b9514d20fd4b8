import { areEqual } from '../linalg/coefficients.js'
import type { Point } from '../models/local-models.js'

const PARAMETERS = {
  /** The most points to keep, and the most numbers in all. */
  points: 256,
  numbers: 2e6,
}

/** The latest points that a run has evaluated, so that none of them is paid for twice. */
export class PointCache {
  private readonly points = new Map<number, Point>()

  get(x: Float64Array, key: number): Point | undefined {
    const point = this.points.get(key)
    return point && areEqual(point.x, x) ? point : undefined
  }

  add(point: Point, key: number): Point {
    const { points } = this
    points.set(key, point)
    if (points.size > Math.min(PARAMETERS.points, 2 + PARAMETERS.numbers / (point.x.length + point.values.length)))
      points.delete(points.keys().next().value as number)
    return point
  }
}

const entry = new Float64Array(1)
const words = new Int32Array(entry.buffer)

export function keyOf(x: Float64Array): number {
  let sum = 0
  for (let j = 0, { length } = x; j < length; j++) {
    entry[0] = x[j]
    sum = Math.imul(sum ^ (sum >>> 15) ^ words[0], 0x21f0aaad) + words[1]
  }
  return sum >> 2
}
