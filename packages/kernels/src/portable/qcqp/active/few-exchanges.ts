import { clamp } from '../../arrays.js'
import { type int, type Reals, reals } from '../../platform.js'
import type { DenseProgram } from '../dense-program.js'
import type { InertiaCorrection } from '../inertia-correction.js'
import type { NewtonSystem } from '../systems/newton-system.js'
import { PivotedSystem } from '../systems/pivoted.js'
import { RowSpaceSystem } from '../systems/row-space.js'
import { ActiveSet } from './active-set.js'
import { Events } from './events.js'

const EXACT = 2e-15
const MOST_WEIGHT = 1e4
/** Stand in for zero on the Newton matrix's diagonal, so that dependent rows and flat directions give a step. */
const PIVOTED_REGULARISATION = 1e-13
const CHOLESKY_REGULARISATION = 1e-8
/** Cholesky is the cheaper while it converges. Its regularisation shows as a gain below this factor, near the end. */
const SLOW_GAIN = 30.0
const NEAR_END = 1e-5
/** Unknowns up to which pivoting costs next to nothing, and up to which it is affordable. */
const ALWAYS_PIVOTED = 24
const MOST_PIVOTED = 300
/** What a violated row is credited with at first, in its norms. */
const FIRST_SLACK = 1e-3
/** A step may pass this many events, within this share of it. More would mostly have to be undone. */
const MOST_EVENTS = 3
const EVENT_SPAN = 0.5

/** For dense programs. A step stops at the first few limits that it meets or whose multipliers reach zero, and those join or leave. */
export class FewExchanges extends ActiveSet {
  private readonly pivoted: PivotedSystem
  private readonly events: Events = new Events(MOST_EVENTS)
  private wantsPivoting: boolean = false
  /** An inactive row's distance from its limit. If the row is violated, this is a credit that each step shrinks. */
  private readonly slacks: Reals

  constructor(program: DenseProgram, inertia: InertiaCorrection) {
    super(program, inertia, EXACT, MOST_WEIGHT)
    this.pivoted = new PivotedSystem(program)
    this.slacks = reals(program.rowCount)
  }

  override start(changes: int, mayShift: boolean): void {
    super.start(changes, mayShift)
    const { slacks } = this
    for (let i = 0; i < slacks.length; i++) slacks[i] = FIRST_SLACK * this.program.norms[i]
    this.wantsPivoting = this.inertia.system instanceof RowSpaceSystem
  }

  protected override factor(residual: number): NewtonSystem | null {
    const { inertia, pivoted } = this
    if (residual < NEAR_END && residual > this.lastResidual / SLOW_GAIN) this.wantsPivoting = true
    const pivots = this.setDiagonals(CHOLESKY_REGULARISATION) <= (this.wantsPivoting ? MOST_PIVOTED : ALWAYS_PIVOTED)
    if ((!pivots || this.program.isIndefinite) && !this.factorWithShift()) return null
    if (!pivots) return inertia.system
    this.setDiagonals(PIVOTED_REGULARISATION)
    pivoted.factor(this.multipliers, this.primalDiagonal, this.dualDiagonal)
    inertia.factorisations++
    return pivoted
  }

  protected override takeStep(): int {
    const { events } = this
    this.findEvents()
    const count = this.eventsToTake()
    this.move(count === 0 ? 1.0 : events.reaches[count - 1])
    for (let k = 0; k < count; k++) this.exchange(events.limits[k])
    return count
  }

  /** Limits are numbered by variable, and then by row. */
  private findEvents(): void {
    const { z, sides, isActive, step, multipliers, multiplierStep, boundMultipliers, gradient, slacks, events } = this
    const { size, firstLimit, firstEquality, lower, upper, values, norms, unit } = this.program
    const noise = EXACT * unit
    events.count = 0
    for (let j = 0; j < size; j++) {
      const side = sides[j]
      if (side === 0) {
        if (step[j] > upper[j] - z[j]) events.note(j, (upper[j] - z[j]) / step[j])
        else if (step[j] < lower[j] - z[j]) events.note(j, (lower[j] - z[j]) / step[j])
      } else if (gradient[j] * side > noise && lower[j] < upper[j])
        events.note(j, reachOfZero(boundMultipliers[j] * side, -gradient[j] * side))
    }
    for (let i = firstLimit; i < firstEquality; i++) {
      if (values[i] < 0) slacks[i] = -values[i]
      const next = multipliers[i] + multiplierStep[i]
      if (isActive[i] === 1) {
        if (next * norms[i] < -noise) events.note(size + i, reachOfZero(multipliers[i], next))
      } else if (values[i] + this.slopes[i] + this.curvatures[i] > EXACT * norms[i]) {
        events.note(size + i, this.reachOfLimit(i))
      }
    }
  }

  /** The first, and those close behind it for as long as they leave the step a direction to move in. */
  private eventsToTake(): int {
    const { sides, isActive, events } = this
    const { size } = this.program
    let freedom = this.freedom
    for (let k = 0; k < events.count; k++) {
      const limit = events.limits[k]
      freedom += (limit < size ? sides[limit] : isActive[limit - size]) === 0 ? -1 : 1
      if (k > 0 && (events.reaches[k] > events.reaches[0] + EVENT_SPAN || freedom < 1)) return k
    }
    return events.count
  }

  private move(length: number): void {
    const { z, sides, step, multipliers, multiplierStep, boundMultipliers, gradient, slacks, slopes, curvatures } = this
    const { size, rowCount, firstLimit, firstEquality, lower, upper, values } = this.program
    for (let j = 0; j < size; j++) {
      z[j] = length === 1 && sides[j] !== 0 ? this.boundOf(j) : clamp(z[j] + length * step[j], lower[j], upper[j])
      if (sides[j] !== 0) boundMultipliers[j] -= length * (gradient[j] + boundMultipliers[j])
    }
    for (let i = firstLimit; i < rowCount; i++) {
      multipliers[i] += length * multiplierStep[i]
      if (i < firstEquality && multipliers[i] < 0) multipliers[i] = 0
      const slack = slacks[i] - length * (values[i] + slacks[i] + slopes[i] + length * curvatures[i])
      slacks[i] = slack < 0 ? 0.0 : slack
    }
  }

  private exchange(limit: int): void {
    const { z, sides, isActive } = this
    const row = limit - this.program.size
    if (row >= 0) {
      isActive[row] = 1 - isActive[row]
      this.multipliers[row] = 0
      this.slacks[row] = 0
    } else {
      sides[limit] = sides[limit] !== 0 ? 0 : this.step[limit] > 0 ? 1 : -1
      if (sides[limit] !== 0) z[limit] = this.boundOf(limit)
      this.boundMultipliers[limit] = 0
    }
  }

  /** The share of the step at which an inactive row uses up its slack: the root of a quadratic. */
  private reachOfLimit(i: int): number {
    const { values } = this.program
    const slack = this.slacks[i]
    const curvature = this.curvatures[i]
    const slope = this.slopes[i] + values[i] + slack
    const root = Math.sqrt(slope * slope + 4 * curvature * slack)
    return Math.min(slope > 0 ? (2 * slack) / (slope + root) : (root - slope) / (2 * curvature), 1 - 1e-12)
  }
}

/** The share of the way from `now` to `next` at which a multiplier reaches zero. */
function reachOfZero(now: number, next: number): number {
  return Math.max(now, 0) / (Math.max(now, 0) - next)
}
