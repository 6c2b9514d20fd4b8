import { clamp } from '../../arrays.js'
import { type int, type Reals, reals } from '../../platform.js'
import type { InertiaCorrection } from '../inertia-correction.js'
import type { Program } from '../program.js'
import type { CentralPath } from './central-path.js'
import type { Errors } from './errors.js'
import { Point } from './point.js'

/** Of the way to the boundary. */
const FRACTION = 0.99
const CAUTIOUS_FRACTION = 0.9
const CAUTIOUS_CENTRING = 0.25
/** The error of a linear solve, times the multipliers, may be this share of the gap. */
const SOLVE_SHARE = 0.01
/** Gondzio's correctors are for steps shorter than this, and pull products to within this factor of the centre. */
const SHORT_STEP = 0.8
const CENTRALITY = 10.0

/** The steps of the interior point: Newton's, toward a point of the central path. */
export class PredictorCorrector {
  step: Point
  /** The share of the step to take. */
  length: number = 0
  private spare: Point
  /** The change that the step should make in each slack · multiplier. */
  private readonly targets: Reals
  /** What each row's curvature is expected to add to it. */
  private readonly curvatures: Reals
  private readonly primalDiagonal: Reals
  private readonly dualDiagonal: Reals

  constructor(
    private readonly program: Program,
    private readonly inertia: InertiaCorrection,
    private readonly path: CentralPath,
    private readonly point: Point,
    private readonly errors: Errors,
  ) {
    this.step = new Point(program)
    this.spare = new Point(program)
    this.targets = reals(point.slacks.length)
    this.curvatures = reals(program.rowCount)
    this.primalDiagonal = reals(program.stride)
    this.dualDiagonal = reals(program.rowCount)
  }

  /** Says whether the shift would do as it was. */
  factor(): boolean {
    const { primalDiagonal, dualDiagonal, inertia, errors } = this
    const { slacks, duals } = this.point
    const { size, rowCount, firstLimit, firstEquality, lower, upper, norms, unit } = this.program
    for (let j = 0, below = rowCount, above = rowCount + size; j < size; j++, below++, above++) {
      primalDiagonal[j] =
        lower[j] === upper[j] ? Infinity : duals[below] / slacks[below] + duals[above] / slacks[above] + 1e-13 * unit
    }
    // Dependent equalities need some give. It fades with the error, and where large multipliers would magnify it.
    const give = inertia.system.regularisesItself
      ? 0.0
      : (clamp(1e-6 * errors.worst, 1e-11, 1e-8) * Math.min(1, 1e3 / errors.weight)) / unit
    for (let i = 0; i < rowCount; i++)
      dualDiagonal[i] = i < firstEquality ? slacks[i] / duals[i] : give * norms[i] * norms[i]
    if (firstLimit === 1) dualDiagonal[0] = Infinity
    return inertia.factor(duals, primalDiagonal, dualDiagonal, true)
  }

  /** Mehrotra's step. */
  findStep(): void {
    const { program, path, point, targets, curvatures } = this
    const { pairs, weights } = path
    const { gap } = this.errors
    this.aimAt(0)
    this.solve(Infinity)
    const reach = this.lengthAt(1)
    // The corrector aims at the centre that the predictor could reach, and makes up for the rows' curvature.
    const share = clamp(path.gapAfter(point, this.step, reach) / gap, 0.01, 1)
    const centre = (gap * share * share * share) / path.totalWeight
    // Where rows curve, a predictor that is cut short says little of the products at its end.
    const trust = program.isQp ? 1.0 : reach
    const { slacks, duals } = this.step
    for (let k = 0; k < pairs.length; k++)
      targets[pairs[k]] += centre * weights[pairs[k]] - trust * slacks[pairs[k]] * duals[pairs[k]]
    if (!program.isQp) program.curvatureAlong(curvatures, this.step.z)
    for (let i = 0; i < curvatures.length; i++) curvatures[i] *= reach * reach
    this.solve(this.tolerance())
    this.length = this.lengthAt(FRACTION)
    for (let count: int = 0; count < this.inertia.system.correctors && this.length < SHORT_STEP; count++) {
      if (!this.correctCentrality(centre)) break
    }
  }

  /** A plain Newton step, which keeps well away from the boundary. */
  findCautiousStep(): void {
    const { totalWeight } = this.path
    this.aimAt(totalWeight > 0 ? (CAUTIOUS_CENTRING * this.errors.gap) / totalWeight : 0.0)
    this.solve(this.tolerance())
    this.length = this.lengthAt(CAUTIOUS_FRACTION)
  }

  /** Gondzio (1996): corrects the products that a longer step would leave far from the centre. Says whether that paid. */
  private correctCentrality(centre: number): boolean {
    const { point, step, targets, length } = this
    const { pairs, weights } = this.path
    const aim = Math.min(1, 1.5 * length + 0.2)
    for (let k = 0; k < pairs.length; k++) {
      const p = pairs[k]
      const product = (point.slacks[p] + aim * step.slacks[p]) * (point.duals[p] + aim * step.duals[p])
      const highest = CENTRALITY * centre * weights[p]
      targets[p] +=
        clamp(clamp(product, (centre * weights[p]) / CENTRALITY, highest) - product, -highest, Infinity) / aim
    }
    this.step = this.spare
    this.solve(this.tolerance())
    this.length = Math.max(length, this.lengthAt(FRACTION))
    if (this.length > length) this.spare = step
    else this.step = step
    return this.length > length + 0.03
  }

  private lengthAt(fraction: number): number {
    return Math.min(1, fraction * this.path.reach(this.point, this.step))
  }

  private tolerance(): number {
    const { worst, gap, weight } = this.errors
    return clamp(Math.min(1e-3 * worst, (SOLVE_SHARE * gap) / (weight * this.program.unit)), 1e-13, 1e-6)
  }

  private aimAt(mu: number): void {
    const { targets } = this
    const { pairs, weights } = this.path
    const { slacks, duals } = this.point
    for (let k = 0; k < pairs.length; k++)
      targets[pairs[k]] = mu * weights[pairs[k]] - slacks[pairs[k]] * duals[pairs[k]]
    this.curvatures.fill(0)
  }

  /** The slacks' steps and the bounds' multipliers are eliminated, and found afterwards. */
  private solve(tolerance: number): void {
    const { targets, curvatures } = this
    const { slacks, duals } = this.point
    const { gradient } = this.errors
    const { pairs } = this.path
    const { size, rowCount, firstLimit, firstEquality, values } = this.program
    const step = this.step.z
    const slackStep = this.step.slacks
    const dualStep = this.step.duals
    const firstBound = firstEquality - firstLimit
    const uppers = rowCount + size
    for (let j = 0; j < size; j++) step[j] = -gradient[j]
    for (let k = firstBound; k < pairs.length; k++) {
      const p = pairs[k]
      if (p < uppers) step[p - rowCount] += targets[p] / slacks[p]
      else step[p - uppers] -= targets[p] / slacks[p]
    }
    dualStep[0] = 0
    for (let i = firstLimit; i < firstEquality; i++)
      dualStep[i] = -values[i] - slacks[i] - curvatures[i] - targets[i] / duals[i]
    for (let i = firstEquality; i < rowCount; i++) dualStep[i] = -values[i]
    this.inertia.system.solve(step, dualStep, tolerance)
    for (let i = firstLimit; i < firstEquality; i++) slackStep[i] = (targets[i] - slacks[i] * dualStep[i]) / duals[i]
    for (let k = firstBound; k < pairs.length; k++) {
      const p = pairs[k]
      slackStep[p] = p < uppers ? step[p - rowCount] : -step[p - uppers]
      dualStep[p] = (targets[p] - duals[p] * slackStep[p]) / slacks[p]
    }
  }
}
