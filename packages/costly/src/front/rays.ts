import type { Random } from '../random.js'

/** The hypervolume's reference point, where the front runs from 0 to 1. */
const REFERENCE = 1.1

/**
 * Hypervolume in polar coordinates. Each ray from the reference point leaves the dominated region at some length r, and
 * the volume is a constant times the mean of r^m. So a point's gain costs the same for any size of front.
 */
export class Rays {
  /** The reciprocals of each ray's entries, ray after ray. */
  private readonly reciprocals: Float64Array
  private readonly lengths: Float64Array

  constructor(
    readonly count: number,
    private readonly size: number,
    random: Random,
  ) {
    this.reciprocals = new Float64Array(count * size)
    this.lengths = new Float64Array(count)
    for (let ray = 0; ray < count; ray++) {
      const angle = (Math.PI / 2) * ((ray + random.uniform()) / count)
      const direction = size === 2 ? [Math.cos(angle), Math.sin(angle)] : random.direction(size)
      for (let i = 0; i < size; i++) this.reciprocals[ray * size + i] = 1 / Math.abs(direction[i])
    }
  }

  /** How far a ray runs in the region that a point dominates. Negative for a point beyond the reference. */
  length(point: readonly number[], ray: number): number {
    let length = Infinity
    for (let i = 0; i < this.size; i++) {
      const along = (REFERENCE - point[i]) * this.reciprocals[ray * this.size + i]
      if (along < length) length = along
    }
    return length
  }

  add(point: readonly number[]): void {
    for (let ray = 0; ray < this.count; ray++) this.lengths[ray] = Math.max(this.lengths[ray], this.length(point, ray))
  }

  /** A multiple of the hypervolume that a point would add. */
  gain(point: readonly number[]): number {
    let gain = 0
    for (let ray = 0; ray < this.count; ray++) {
      const length = this.length(point, ray)
      if (length > this.lengths[ray]) gain += this.power(length) - this.power(this.lengths[ray])
    }
    return gain
  }

  private power(length: number): number {
    let power = length
    for (let i = 1; i < this.size; i++) power *= length
    return power
  }
}
