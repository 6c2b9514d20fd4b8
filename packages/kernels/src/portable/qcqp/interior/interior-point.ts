import { addScaled, copy, type int } from '../../platform.js'
import type { ActiveSet } from '../active/active-set.js'
import type { InertiaCorrection } from '../inertia-correction.js'
import { Outcome } from '../outcome.js'
import type { Program } from '../program.js'
import { CentralPath } from './central-path.js'
import { Errors } from './errors.js'
import { Point } from './point.js'
import { PredictorCorrector } from './predictor-corrector.js'

/**
 * Long chains of rows can have huge multipliers, and a start below them crawls. A start far above them leaves
 * degenerate ones huge, so it is made only once a few steps in a row have left this share of the rows' errors.
 */
const FIRST_MU = 0.1
const CAUTIOUS_FIRST_MU = 1.0
const MU_GROWTH = 1e7
const MOST_RESTARTS = 2
const CRAWL_STEPS = 4
const CRAWL = 0.4
/** Then the errors are worth about as much as the gap. Far less is no obstacle, and far more is a proof of infeasibility. */
const LEAST_UNEARNED = 0.05
const MOST_UNEARNED = 10.0
const MOST_ITERATIONS = 150
/** An error must fall by this factor within so many iterations. */
const PROGRESS = 0.8
const PATIENCE = 10
const CAUTIOUS_PATIENCE = 30
/** A cost this far past its natural size is on its way to −∞. */
const ENDLESS = 1e12

/** An infeasible primal-dual interior-point method. A cautious one takes short steps and no corrector. */
export class InteriorPoint {
  readonly errors: Errors
  private readonly point: Point
  private readonly path: CentralPath
  private readonly stepper: PredictorCorrector

  private iterations: int = 0
  /** The share of the linear rows' errors that the latest few steps have left. */
  private infeasibility: number = 1
  private restarts: int = 0
  private idle: int = 0
  /** When each last fell by enough to count as progress. */
  private markedError: number = Infinity
  private markedPrimal: number = Infinity
  private markedGap: number = Infinity

  constructor(
    private readonly program: Program,
    inertia: InertiaCorrection,
    private readonly isCautious: boolean,
  ) {
    const point = new Point(program)
    const errors = new Errors(program)
    const path = new CentralPath(program)
    path.start(point, isCautious ? CAUTIOUS_FIRST_MU : FIRST_MU)
    this.point = point
    this.errors = errors
    this.path = path
    this.stepper = new PredictorCorrector(program, inertia, path, point, errors)
  }

  /** One step, unless the error is within the tolerance. After that it may go on toward a smaller one. */
  iterate(tolerance: number): Outcome {
    const { point, errors, stepper } = this
    if (this.iterations > 0 && this.iterations % CRAWL_STEPS === 0) this.restartIfCrawling()
    errors.measure(point)
    if (errors.worst <= tolerance) return Outcome.Solved
    if (errors.provesInfeasible(point)) return Outcome.Infeasible
    if (errors.cost < -ENDLESS) return Outcome.Unbounded
    if (!this.noteProgress(tolerance)) return Outcome.Stalled
    if (!stepper.factor()) {
      // A larger shift makes it another problem.
      errors.measureGradient(point)
      this.forgetProgress()
    }
    if (this.isCautious) stepper.findCautiousStep()
    else stepper.findStep()
    const { length } = stepper
    this.infeasibility *= 1 - length
    const { z, slacks, duals } = stepper.step
    addScaled(point.z, 0, length, z, 0, z.length)
    addScaled(point.slacks, 0, length, slacks, 0, slacks.length)
    addScaled(point.duals, 0, length, duals, 0, duals.length)
    return Outcome.Running
  }

  /** Hands over the point, with a guess at what is active. */
  guess(set: ActiveSet): void {
    const { z, slacks, duals } = this.point
    const { size, stride, rowCount } = this.program
    copy(set.z, 0, z, 0, stride)
    for (let i = 0; i < rowCount; i++) {
      set.multipliers[i] = duals[i]
      set.isActive[i] = this.isActive(i) ? 1 : 0
    }
    for (let j = 0, below = rowCount, above = rowCount + size; j < size; j++, below++, above++) {
      const nearer = slacks[below] < slacks[above] ? below : above
      set.sides[j] = this.isActive(nearer) ? (nearer === above ? 1 : -1) : 0
      set.boundMultipliers[j] = duals[above] - duals[below]
    }
  }

  /** Tapia's indicator, which needs no scale: in the last step, the slack fell faster than the multiplier. */
  private isActive(p: int): boolean {
    const { slacks, duals } = this.point
    const { step } = this.stepper
    return slacks[p] < Infinity && step.slacks[p] * duals[p] < step.duals[p] * slacks[p]
  }

  private restartIfCrawling(): void {
    const share = this.errors.unearned / this.errors.gap
    if (
      this.restarts < MOST_RESTARTS &&
      this.infeasibility > CRAWL &&
      share > LEAST_UNEARNED &&
      share < MOST_UNEARNED
    ) {
      this.restarts++
      this.path.start(this.point, FIRST_MU * MU_GROWTH ** this.restarts)
      this.forgetProgress()
    }
    this.infeasibility = 1
  }

  /** Says whether it is worth going on. */
  private noteProgress(tolerance: number): boolean {
    const { worst, primal, gap, weight } = this.errors
    this.idle++
    const isClosing = gap < PROGRESS * this.markedGap && gap > tolerance * this.program.unit
    const isNearing = primal < PROGRESS * this.markedPrimal && primal > tolerance
    if (isClosing) this.markedGap = gap
    if (isNearing) this.markedPrimal = primal
    if (isClosing || isNearing || worst < PROGRESS * this.markedError) this.idle = 0
    if (worst < PROGRESS * this.markedError) this.markedError = worst
    this.iterations++
    const isStuck = this.idle > (this.isCautious ? CAUTIOUS_PATIENCE : PATIENCE) || this.iterations > MOST_ITERATIONS
    return !isStuck && worst < Infinity && weight < ENDLESS * ENDLESS
  }

  private forgetProgress(): void {
    this.idle = 0
    this.markedError = Infinity
    this.markedPrimal = Infinity
    this.markedGap = Infinity
  }
}
