import { dot } from '@majorant/core/plugin'
import type { Space } from '../problem/space.js'
import type { Site } from '../study.js'
import { distance, invert } from '../vectors.js'
import type { FailureModel } from './failure-model.js'

const EDGE = {
  /** The kernel's length, in mean distances of the sites from the first. The longer, the flatter the edge. */
  length: 10,
  ridge: 1e-13,
  /** A site may lie this far inside its margin. */
  slack: 0.01,
  /** Failures that need more sites than this to set them apart are scattered, and have no edge. */
  mostSupport: { base: 30, perVariable: 3 },
  newtonSteps: 3,
}

/** Matérn's kernel of smoothness 5/2, and its derivative over r. */
const matern = (r: number): number => (1 + r + (r * r) / 3) * Math.exp(-r)
const maternSlope = (r: number): number => (-(1 + r) / 3) * Math.exp(-r)

/**
 * The edge of a failing region near some sites, by a support vector machine with a hard margin: the smoothest function
 * that is at least 1 where calls failed and at most −1 where they did not. It is a plane as far as the calls allow.
 */
export class FailureEdge implements FailureModel {
  private constructor(
    private readonly space: Space,
    private readonly length: number,
    private readonly support: readonly { readonly u: Float64Array; readonly weight: number }[],
  ) {}

  /** Undefined if the failures have no edge. */
  static between(space: Space, good: readonly Site[], failed: readonly Site[]): FailureEdge | undefined {
    const points = [...good, ...failed].map(({ u }) => u)
    const signs = points.map((_, i) => (i < good.length ? -1 : 1))
    const length = (EDGE.length * points.reduce((sum, u) => sum + distance(u, points[0]), 0)) / points.length
    const column = (k: number): number[] =>
      points.map((u, i) => signs[i] * signs[k] * matern(distance(u, points[k]) / length) + (i === k ? EDGE.ridge : 0))
    const { base, perVariable } = EDGE.mostSupport
    const multipliers = solveDual(points.length, column, base + perVariable * space.size)
    const support = multipliers?.flatMap((alpha, i) => (alpha > 0 ? { u: points[i], weight: signs[i] * alpha } : []))
    return support && new FailureEdge(space, length, support)
  }

  value(x: Float64Array): number {
    const at = this.space.toUnit(x)
    return this.support.reduce((sum, { u, weight }) => sum + weight * matern(distance(at, u) / this.length), 0)
  }

  gradient(x: Float64Array): Float64Array {
    const { space, length } = this
    const at = space.toUnit(x)
    const gradient = new Float64Array(x.length)
    for (const { u, weight } of this.support) {
      const slope = (weight * maternSlope(distance(at, u) / length)) / length ** 2
      for (const [k, j] of space.free.entries()) gradient[j] += (slope * (at[k] - u[k])) / space.width[k]
    }
    return gradient
  }

  /** A near point at which the value is `level`. Between −1 and 1, either outcome of a call narrows down the edge. */
  nearest(from: Float64Array, level: number): Float64Array {
    const { space } = this
    let x = from
    for (let steps = 0; steps < EDGE.newtonSteps; steps++) {
      const gradient = this.gradient(x)
      const slopes = Float64Array.from(space.free, (j, k) => gradient[j] * space.width[k])
      const multiple = (level - this.value(x)) / dot(slopes, slopes)
      if (Number.isFinite(multiple)) x = space.step(x, slopes, multiple)
    }
    return x
  }
}

/**
 * Minimises ½ αᵀQα − Σα over α ≥ 0 by Lawson and Hanson's active set method, given Q's columns. Undefined if that takes
 * more than `most` entries above 0, or leaves a site on the wrong side.
 */
function solveDual(size: number, column: (k: number) => number[], most: number): number[] | undefined {
  const alpha = new Array<number>(size).fill(0)
  const columns: number[][] = []
  let active: number[] = []
  for (let rounds = 0; rounds < 5 * most && active.length <= most; rounds++) {
    const margins = alpha.map((_, i) => active.reduce((sum, k) => sum + alpha[k] * columns[k][i], 0))
    const worst = margins.indexOf(Math.min(...margins))
    if (worst < 0 || margins[worst] > 1 - EDGE.slack || active.includes(worst))
      return margins[worst] > 0 ? alpha : undefined
    columns[worst] ??= column(worst)
    active.push(worst)
    for (let step = 0; step < 1 && active.length > 0; ) {
      const inverse = invert(active.map((i) => Float64Array.from(active, (k) => columns[k][i])))
      const target = inverse.map((row) => row.reduce((sum, entry) => sum + entry))
      const room = active.map((i, k) => (target[k] > 0 ? 1 : alpha[i] / (alpha[i] - target[k])))
      step = Math.min(...room)
      for (const [k, i] of active.entries())
        alpha[i] = step < 1 && room[k] === step ? 0 : alpha[i] + step * (target[k] - alpha[i])
      active = active.filter((i) => alpha[i] > 0)
    }
  }
  return undefined
}
