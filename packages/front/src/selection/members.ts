import { REFERENCE } from './contender.js'
import { undominatedFraction } from './undominated-fraction.js'

/** The points of a subset, packed for the many thousands of times that a contender is weighed against them. */
export class Members {
  count = 0
  private readonly coordinates: Float64Array
  private readonly corner: Float64Array
  private readonly offsets: Float64Array

  constructor(
    private readonly size: number,
    capacity: number,
  ) {
    this.coordinates = new Float64Array(capacity * size)
    this.offsets = new Float64Array(capacity * size)
    this.corner = new Float64Array(size)
  }

  /** Puts a point in a slot that is taken, or in the first free one. */
  put(at: readonly number[], slot = this.count++): void {
    this.coordinates.set(at, slot * this.size)
  }

  nearest(at: readonly number[]): number {
    const { coordinates, size } = this
    let nearest = -1
    let least = Infinity
    for (let slot = 0; slot < this.count; slot++) {
      let distance = 0
      for (let i = 0; i < size; i++)
        distance += (coordinates[slot * size + i] - at[i]) * (coordinates[slot * size + i] - at[i])
      if (distance >= least) continue
      nearest = slot
      least = distance
    }
    return nearest
  }

  /** The hypervolume that a point adds to the members but one. A result below `least` may be only a rough one. */
  contribution(at: readonly number[], without = -1, least = 0): number {
    const box = this.enclose(at, without)
    if (box <= least) return box
    const { coordinates, corner, offsets, size } = this
    let count = 0
    for (let slot = 0; slot < this.count; slot++) {
      let i = 0
      while (i < size && coordinates[slot * size + i] < corner[i]) i++
      if (i < size || slot === without) continue
      for (i = 0; i < size; i++)
        offsets[count * size + i] = Math.max(coordinates[slot * size + i] - at[i], 0) / (corner[i] - at[i])
      count++
    }
    return box * undominatedFraction(offsets, count, size, least / box)
  }

  /**
   * Finds the far corner of a box around the region that only this point dominates, and returns the box's volume.
   * A member that is worse in just one objective walls the region off in that objective.
   */
  private enclose(at: readonly number[], without: number): number {
    const { coordinates, corner, size } = this
    for (let i = 0; i < size; i++) corner[i] = REFERENCE
    for (let slot = 0; slot < this.count; slot++) {
      if (slot === without) continue
      let worseIn = -1
      let worseCount = 0
      for (let i = 0; i < size && worseCount < 2; i++) {
        if (coordinates[slot * size + i] <= at[i]) continue
        worseIn = i
        worseCount++
      }
      if (worseCount === 0) return 0
      if (worseCount === 1) corner[worseIn] = Math.min(corner[worseIn], coordinates[slot * size + worseIn])
    }
    let volume = 1
    for (let i = 0; i < size; i++) volume *= Math.max(corner[i] - at[i], 0)
    return volume
  }
}
