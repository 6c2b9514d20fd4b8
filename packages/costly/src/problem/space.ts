import type { ProblemView, Surrogate } from '@majorant/core'
import type { AllowedValues } from '@majorant/discrete'
import { adaptive } from '@majorant/surrogates'
import { squaredDistance } from '../vectors.js'
import { freeVariables } from './black-boxes.js'

/** A range this many times the size of the start is a stand-in for no bound, and is not sampled whole. */
const VAST = 1e4

/**
 * The variables' box. Distances and models use unit coordinates u, in which the free variables run from 0 to 1. Where
 * a bound is missing, that range lies around the start, and points may leave it.
 */
export class Space {
  readonly lower: Float64Array
  readonly upper: Float64Array
  /** The entry of x for each entry of u. */
  readonly free: readonly number[]
  /** The entries of u that are not discrete. */
  readonly continuous: readonly number[]
  readonly origin: Float64Array
  readonly width: Float64Array

  constructor(
    view: ProblemView,
    readonly grid?: AllowedValues,
  ) {
    const { lower, upper, start } = view
    this.lower = lower
    this.upper = upper
    this.free = freeVariables(view)
    this.continuous = this.free.flatMap((j, k) => (grid?.indices.includes(j) ? [] : [k]))
    const reach = (j: number): number => {
      const size = Math.abs(start[j]) || 1
      return upper[j] - lower[j] > VAST * Math.max(size, 1) ? 2 * size : Infinity
    }
    this.origin = Float64Array.from(this.free, (j) => Math.max(lower[j], start[j] - reach(j)))
    this.width = Float64Array.from(this.free, (j, k) => Math.min(upper[j], start[j] + reach(j)) - this.origin[k])
  }

  get size(): number {
    return this.free.length
  }

  toUnit(x: ArrayLike<number>): Float64Array {
    const u = new Float64Array(this.size)
    for (let k = 0; k < u.length; k++) u[k] = (x[this.free[k]] - this.origin[k]) / this.width[k]
    return u
  }

  /** The nearest allowed point to u. */
  fromUnit(u: ArrayLike<number>): Float64Array {
    return this.moved(this.lower, (k) => this.origin[k] + u[k] * this.width[k])
  }

  /** The nearest allowed point to x plus a step in unit coordinates. Entries that do not move keep their bits. */
  step(x: Float64Array, step: ArrayLike<number>, multiple = 1): Float64Array {
    return this.moved(x, (k) => x[this.free[k]] + multiple * step[k] * this.width[k])
  }

  nearest(x: Float64Array): Float64Array {
    return this.moved(x, (k) => x[this.free[k]])
  }

  /** The unit vector along entry k of u. */
  axis(k: number): Float64Array {
    const axis = new Float64Array(this.size)
    axis[k] = 1
    return axis
  }

  /** The points with one discrete entry moved to an adjacent value. */
  neighbours(x: Float64Array): Float64Array[] {
    return this.grid?.neighbours(Array.from(x)).map((neighbour) => Float64Array.from(neighbour)) ?? []
  }

  /** The bounds, with the discrete entries fixed at those of x. */
  continuousAround(x: Float64Array): { lower: Float64Array; upper: Float64Array } {
    const [lower, upper] = [this.lower.slice(), this.upper.slice()]
    for (const j of this.grid?.indices ?? []) lower[j] = upper[j] = x[j]
    return { lower, upper }
  }

  /** y ↦ |y − x|² in unit coordinates, as an objective. */
  squaredDistanceFrom(x: Float64Array): Surrogate {
    const centre = this.toUnit(x)
    const gradient = (y: Float64Array): Float64Array => {
      const slopes = new Float64Array(x.length)
      for (const [k, j] of this.free.entries()) slopes[j] = (2 * (y[j] - x[j])) / this.width[k] ** 2
      return slopes
    }
    return adaptive({ value: (y) => squaredDistance(this.toUnit(y), centre), gradient })
  }

  /** Adding 0 turns −0, which JSON would lose, into 0. */
  private moved(from: Float64Array, entry: (k: number) => number): Float64Array {
    const x = from.slice()
    for (let k = 0; k < this.size; k++) {
      const j = this.free[k]
      x[j] = Math.min(Math.max(entry(k), this.lower[j]), this.upper[j]) + 0
    }
    return this.grid ? Float64Array.from(this.grid.nearest(x)) : x
  }
}
