import type { Space } from '../problem/space.js'
import type { Site } from '../study.js'
import { squaredDistance } from '../vectors.js'

/** Sites weigh as the inverse of this power of their squared distance, so the nearest few decide. */
const POWER = 3
/** Keeps the weight finite at a site. */
const SOFTENING = 1e-20

/** A smooth function that is positive where calls are expected to fail. */
export interface FailureModel {
  value(x: Float64Array): number
  gradient(x: Float64Array): Float64Array
}

/**
 * The logarithm of the weight of the failed sites over that of the good ones. It is positive nearer to failures,
 * however those are scattered.
 */
export class FailureOdds implements FailureModel {
  constructor(
    private readonly space: Space,
    private readonly good: readonly Site[],
    private readonly failed: readonly Site[],
  ) {}

  value(x: Float64Array): number {
    const u = this.space.toUnit(x)
    return Math.log(weigh(u, this.failed).total / weigh(u, this.good).total)
  }

  gradient(x: Float64Array): Float64Array {
    const { free, width } = this.space
    const u = this.space.toUnit(x)
    const [failed, good] = [this.failed, this.good].map((sites) => weigh(u, sites, new Float64Array(u.length)))
    const gradient = new Float64Array(x.length)
    for (const [k, j] of free.entries()) {
      gradient[j] = (failed.slopes[k] / failed.total - good.slopes[k] / good.total) / width[k]
    }
    return gradient
  }
}

/** The sum of the sites' weights at u. Its gradient is added to `slopes`, if that has room. */
function weigh(u: Float64Array, sites: readonly Site[], slopes = new Float64Array(0)) {
  let total = 0
  for (const site of sites) {
    const inverse = 1 / (squaredDistance(u, site.u) + SOFTENING)
    let weight = 1
    for (let power = 0; power < POWER; power++) weight *= inverse
    total += weight
    for (let k = 0; k < slopes.length; k++) slopes[k] -= 2 * POWER * weight * inverse * (u[k] - site.u[k])
  }
  return { total, slopes }
}
