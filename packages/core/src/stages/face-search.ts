import { isFinitePoint, type Point } from '../run/evaluator.js'
import type { Run } from '../run/run.js'
import { feasibleSet, isFeasible } from '../step/aim.js'
import { sizeOf } from '../step/certificate.js'
import type { Proposal } from '../step/proposal.js'
import { restore } from '../step/restoration.js'
import { tellSurrogates } from '../step/trial.js'
import type { Face } from './face.js'

const MOST_HALVINGS = 20
/** A held objective that has risen at this share of the step rises from the present point itself. */
const NEAR_SHARE = 2 ** -12
const BISECTIONS = 30

/** A point to move to. Or else the functions that rise along the step, with a point where they do. */
export interface Finding {
  readonly point?: Point
  readonly risen: number[]
  /** They rise on this side only. */
  readonly isEdge?: boolean
}

/** Tries a step along a face on the true functions, and shortens it as they require. */
export function searchFace(run: Run, proposal: Proposal, face: Face): Promise<Finding> {
  return new FaceSearch(run, proposal, face).find()
}

class FaceSearch {
  constructor(
    private readonly run: Run,
    private readonly proposal: Proposal,
    private readonly face: Face,
  ) {}

  async find(): Promise<Finding> {
    const { run } = this
    const { expansion, targets, decrease } = this.proposal
    const constraints = feasibleSet(run)
    let longest: Point | undefined
    let laggards: number[] = []
    let isAtEdge = false
    for (let halvings = 0, share = 1; halvings < MOST_HALVINGS; halvings++, share /= 2) {
      const trial = await this.pointAt(share)
      if (!isFinitePoint(trial)) continue
      longest ??= trial
      const point = (await restore(run, constraints, trial)) ?? trial
      if (this.risenAt(point).length > 0) {
        const near = point === trial ? await this.pointAt(NEAR_SHARE * share) : undefined
        const edge = near && !isAtEdge && this.isFlat(near) ? await this.edgeBefore(share) : 0
        if (edge === 0) return (near && (await this.edgeHere(near, share))) ?? this.blame(trial, point)
        isAtEdge = true
        share = 2 * edge
        continue
      }
      const most = 0.05 * share * decrease
      laggards = targets.flatMap(({ index, level, weight }) =>
        point.values[index] - level > most * weight ? [index] : [],
      )
      if (!isFeasible(run, constraints, point, expansion.noise) || laggards.length > 0) continue
      if (point === trial) tellSurrogates(run, expansion, trial, 'accepted')
      return { point, risen: [] }
    }
    return { point: laggards.length > 0 ? longest : undefined, risen: laggards }
  }

  /** A hinge stays flat for a way and then rises. The share of the step at which it starts to, or 0 if it is no hinge. */
  private async edgeBefore(share: number): Promise<number> {
    let flat = NEAR_SHARE * share
    let risen = share
    for (let count = 0; count < BISECTIONS; count++) {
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
    const isEdge = risen.length > 0 && this.isFlat(await this.pointAt(-NEAR_SHARE * share))
    return isEdge ? { point: near, risen, isEdge } : undefined
  }

  /** Says what rises. Constraints that have strayed from the face are to blame too. */
  private blame(trial: Point, restored: Point): Finding {
    const { limits, equalities } = this.proposal.aim
    const constraints = limits.map(({ index }) => index).concat(equalities)
    const strayed = constraints.filter((index) => this.face.heldFunctions.has(index) && this.hasRisen(index, trial))
    return { point: trial, risen: [...strayed, ...this.risenAt(restored)] }
  }

  private isFlat(point: Point): boolean {
    return this.risenAt(point, 0).length === 0
  }

  private pointAt(share: number): Promise<Point> {
    const { frame, solution } = this.proposal
    return this.run.evaluator.evaluate(frame.pointAt(solution.step.map((entry) => share * entry)))
  }

  private risenAt(point: Point, leeway?: number): number[] {
    const { objectiveCount } = this.run.definition
    return [...this.face.heldFunctions].filter((index) => index < objectiveCount && this.hasRisen(index, point, leeway))
  }

  /** A held objective is flat only to within round-off, unless `leeway` is 0. */
  private hasRisen(index: number, { values }: Point, leeway = 1): boolean {
    const { current, expansion } = this.proposal
    const roundOff = 2 * expansion.noise[index] + 1e-18 * sizeOf(this.run, expansion, index)
    return !(values[index] <= current.values[index] + leeway * roundOff)
  }
}
