import { clamp } from '../../arrays.js'
import { type int, type Reals, reals } from '../../platform.js'
import type { DenseProgram } from '../dense-program.js'
import type { InertiaCorrection } from '../inertia-correction.js'
import type { NewtonSystem } from '../systems/newton-system.js'
import { PivotedSystem } from '../systems/pivoted.js'
import { RowSpaceSystem } from '../systems/row-space.js'
import { ActiveSet } from './active-set.js'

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

/** For dense programs. A step stops where a limit is met or a multiplier reaches zero, and that one joins or leaves. */
export class SingleExchanges extends ActiveSet {
  private readonly pivoted: PivotedSystem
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
    const { z, sides, isActive, step, multipliers, multiplierStep, boundMultipliers, gradient, slacks } = this
    const { size, rowCount, firstLimit, firstEquality, lower, upper, values, norms, unit } = this.program
    let length = 1.0
    let event = -1
    for (let j = 0; j < size; j++) {
      let reach = 1.0
      if (sides[j] === 0 && step[j] !== 0) reach = ((step[j] > 0 ? upper[j] : lower[j]) - z[j]) / step[j]
      else if (sides[j] !== 0 && lower[j] < upper[j])
        reach = reachOfZero(boundMultipliers[j] * sides[j], -gradient[j] * sides[j], EXACT * unit)
      if (!(reach < length)) continue
      length = reach
      event = j
    }
    for (let i = firstLimit; i < firstEquality; i++) {
      if (values[i] < 0) slacks[i] = -values[i]
      const reach =
        isActive[i] === 1
          ? reachOfZero(multipliers[i], multipliers[i] + multiplierStep[i], (EXACT * unit) / norms[i])
          : this.reachOfLimit(i)
      if (!(reach < length)) continue
      length = reach
      event = size + i
    }

    for (let j = 0; j < size; j++) {
      z[j] = length === 1 && sides[j] !== 0 ? this.boundOf(j) : clamp(z[j] + length * step[j], lower[j], upper[j])
      if (sides[j] !== 0) boundMultipliers[j] -= length * (gradient[j] + boundMultipliers[j])
    }
    for (let i = firstLimit; i < rowCount; i++) {
      multipliers[i] += length * multiplierStep[i]
      if (i < firstEquality && multipliers[i] < 0) multipliers[i] = 0
      slacks[i] = Math.max(
        0,
        slacks[i] - length * (values[i] + slacks[i] + this.slopes[i] + length * this.curvatures[i]),
      )
    }
    if (event >= size) {
      isActive[event - size] = 1 - isActive[event - size]
      multipliers[event - size] = 0
      slacks[event - size] = 0
    } else if (event >= 0) {
      sides[event] = sides[event] !== 0 ? 0 : step[event] > 0 ? 1 : -1
      if (sides[event] !== 0) z[event] = this.boundOf(event)
      boundMultipliers[event] = 0
    }
    return event < 0 ? 0 : 1
  }

  /** The share of the step at which an inactive row uses up its slack: the root of a quadratic. */
  private reachOfLimit(i: int): number {
    const { values, norms } = this.program
    const slack = this.slacks[i]
    const curvature = this.curvatures[i]
    if (values[i] + this.slopes[i] + curvature <= EXACT * norms[i]) return Infinity
    const slope = this.slopes[i] + values[i] + slack
    const root = Math.sqrt(slope * slope + 4 * curvature * slack)
    return Math.min(slope > 0 ? (2 * slack) / (slope + root) : (root - slope) / (2 * curvature), 1 - 1e-12)
  }
}

/** The share of the way from `now` to `next` at which a multiplier reaches zero, unless it ends within `noise` of it. */
function reachOfZero(now: number, next: number, noise: number): number {
  return next >= -noise ? Infinity : Math.max(now, 0) / (Math.max(now, 0) - next)
}
