import { review } from '../../globalization/acceptance.js'
import { restore } from '../../globalization/restoration.js'
import type { Tools } from '../../globalization/tools.js'
import { isFinitePoint, type Point } from '../../models/local-models.js'
import { feasibleSet, isFeasible } from '../../subproblem/scalarization.js'
import type { TrialStep } from '../../subproblem/trial-step.js'
import type { Face } from './face.js'

const PARAMETERS = {
  mostHalvings: 20,
  /** A held objective that has risen at this share of the step rises from the present point itself. */
  nearShare: 2 ** -12,
  bisections: 30,
}

/** A point to move to. Or else the functions that rise along the step, with a point where they do. */
export interface Finding {
  readonly point?: Point
  readonly risen: number[]
  /** They rise on this side only. */
  readonly isEdge?: boolean
}

/** Tries a step along a face on the true functions, and shortens it as they require. */
export function searchFace(tools: Tools, step: TrialStep, face: Face): Promise<Finding> {
  return new FaceSearch(tools, step, face).find()
}

class FaceSearch {
  constructor(
    private readonly tools: Tools,
    private readonly step: TrialStep,
    private readonly face: Face,
  ) {}

  async find(): Promise<Finding> {
    const { tools } = this
    const { local, terms, decrease } = this.step
    const constraints = feasibleSet(tools.definition)
    let longest: Point | undefined
    let laggards: number[] = []
    let isAtEdge = false
    for (let halvings = 0, share = 1; halvings < PARAMETERS.mostHalvings; halvings++, share /= 2) {
      const trial = await this.pointAt(share)
      if (!isFinitePoint(trial)) continue
      longest ??= trial
      const point = (await restore(tools, constraints, trial, local)) ?? trial
      if (this.risenAt(point).length > 0) {
        const near = point === trial ? await this.pointAt(PARAMETERS.nearShare * share) : undefined
        const edge = near && !isAtEdge && this.isFlat(near) ? await this.edgeBefore(share) : 0
        if (edge === 0) return (near && (await this.edgeHere(near, share))) ?? this.blame(trial, point)
        isAtEdge = true
        share = 2 * edge
        continue
      }
      const most = 0.05 * share * decrease
      laggards = terms.flatMap(({ index, level, weight }) =>
        point.values[index] - level > most * weight ? [index] : [],
      )
      if (!isFeasible(constraints, point, local) || laggards.length > 0) continue
      if (point === trial) review(tools, local, trial, 'accepted')
      return { point, risen: [] }
    }
    return { point: laggards.length > 0 ? longest : undefined, risen: laggards }
  }

  /** A hinge stays flat for a way and then rises. The share of the step at which it starts to, or 0 if it is no hinge. */
  private async edgeBefore(share: number): Promise<number> {
    let flat = PARAMETERS.nearShare * share
    let risen = share
    for (let count = 0; count < PARAMETERS.bisections; count++) {
      const middle = (flat + risen) / 2
      if (this.isFlat(await this.pointAt(middle))) flat = middle
      else risen = middle
    }
    // Round-off alone keeps any function flat over a short enough way, but then it rises behind the point as well.
    return this.isFlat(await this.pointAt(-4 * flat)) || flat > share / 16 ? flat : 0
  }

  /** The edge that the present point is on, if objectives rise just ahead of it and none does behind. */
  private async edgeHere(near: Point, share: number): Promise<Finding | undefined> {
    const risen = this.risenAt(near, 0)
    const isEdge = risen.length > 0 && this.isFlat(await this.pointAt(-PARAMETERS.nearShare * share))
    return isEdge ? { point: near, risen, isEdge } : undefined
  }

  /** Says what rises. Constraints that have strayed from the face are to blame too. */
  private blame(trial: Point, restored: Point): Finding {
    const { inequalities, equalities } = this.step.scalarization
    const constraints = inequalities.map(({ index }) => index).concat(equalities)
    const strayed = constraints.filter((index) => this.face.heldFunctions.has(index) && this.hasRisen(index, trial))
    return { point: trial, risen: [...strayed, ...this.risenAt(restored)] }
  }

  private isFlat(point: Point): boolean {
    return this.risenAt(point, 0).length === 0
  }

  private pointAt(share: number): Promise<Point> {
    const { coordinates, solution } = this.step
    return this.tools.evaluator.evaluate(coordinates.pointAt(solution.step, share))
  }

  private risenAt(point: Point, leeway?: number): number[] {
    const { objectiveCount } = this.tools.definition
    return [...this.face.heldFunctions].filter((index) => index < objectiveCount && this.hasRisen(index, point, leeway))
  }

  /** A held objective is flat only to within round-off, unless `leeway` is 0. */
  private hasRisen(index: number, { values }: Point, leeway = 1): boolean {
    const { current, local } = this.step
    const roundOff = 2 * local.noise[index] + 1e-18 * this.face.sizes[index]
    return !(values[index] <= current.values[index] + leeway * roundOff)
  }
}
