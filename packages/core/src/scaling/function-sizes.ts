import type { Extent } from '../models/extent.js'
import type { LocalModels } from '../models/local-models.js'

const PARAMETERS = {
  /** A size falls at most this much in one step, so that a slope that vanishes leaves a usable unit behind. */
  fastestFall: 1e-3,
  /** The least share of its terms that a size may be, so that their round-off stays well within the tolerance. */
  aboveNoise: 1e-7,
  /** The violation that counts as none, for a constraint of size 1 or more. */
  feasibility: 1e-9,
}

/** Writes a function's slope and noise, and its size in the place of the one before. */
export function noteExtent({ point, slopes, sizes, noise }: LocalModels, index: number, extent: Extent): void {
  const value = point.values[index]
  const slope = slopeOf(extent, value, sizes[index])
  slopes[index] = slope
  sizes[index] = sizeOf(slope, value, sizes[index])
  noise[index] = Number.EPSILON * (extent.terms + Math.abs(value))
}

/** The slope that counts, given the size `before`. One that only presses a variable against its bound may be infinite. */
function slopeOf({ slope, freeSlope, terms }: Extent, value: number, before: number): number {
  const most = before || 10 * Math.max(Math.abs(value), freeSlope) || slope
  return Math.max(freeSlope, Math.min(slope, Math.max(most, PARAMETERS.aboveNoise * terms)))
}

function sizeOf(slope: number, value: number, before: number): number {
  return slope > 0 ? Math.max(slope, PARAMETERS.fastestFall * before) : before || Math.abs(value) || 1
}

/** It is less for a function in small units, but a slope that vanishes does not take it to 0. */
export function toleranceOf(size: number, value: number, magnitude: number, firstSize: number): number {
  return (
    PARAMETERS.feasibility *
    Math.min(1, Math.max(size, Math.abs(value), 1e-3 * magnitude, 1e-12 * Math.min(1, firstSize)))
  )
}
