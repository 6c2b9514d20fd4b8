import type { Workspace } from '@majorant/kernels'
import type { Program } from './program.js'
import type { NewtonSystem } from './systems/newton-system.js'
import { PivotedSystem } from './systems/pivoted.js'
import { VariableSpaceSystem } from './systems/variable-space.js'

/** Stands in for zero on the Newton matrix's diagonal, so that dependent rows and flat directions give a step. */
const REGULARISATION = { pivoted: 1e-13, general: 1e-8 }
/** Residuals that are as good as they get, and those that will do once they stop falling. */
const EXACT = 2e-15
const ACCEPTABLE = 1e-10
/** Newton steps in a row on one active set. */
const MOST_FULL_STEPS = 12
/** Up to this many unknowns, pivoting costs next to nothing. */
const ALWAYS_PIVOTED = 24

/**
 * Newton's method on the KKT equations of a guessed active set. A step stops where a constraint is met or a multiplier
 * reaches zero, and that one joins or leaves the set. From a good guess it ends in a few steps, at machine precision.
 */
export class ActiveSet {
  readonly z: Float64Array
  readonly multipliers: Float64Array
  /** Positive at an upper bound. */
  readonly boundMultipliers: Float64Array
  /** The Lagrangian's gradient at z, which the bounds must balance. */
  readonly gradient: Float64Array
  readonly isActive: Int32Array
  /** By variable: 1 at its upper bound, −1 at its lower one, 0 if free. */
  readonly sides: Int32Array

  private readonly pivoted: PivotedSystem

  private readonly step: Float64Array
  private readonly multiplierStep: Float64Array
  private readonly stiffness: Float64Array
  private readonly softness: Float64Array
  private readonly slopes: Float64Array
  private readonly bends: Float64Array
  /** An inactive row's distance from its limit. If the row is violated, this is a credit that each step shrinks. */
  private readonly slacks: Float64Array

  constructor(
    private readonly program: Program,
    private readonly general: NewtonSystem,
    workspace: Workspace,
  ) {
    const { stride, rowCount } = program
    this.pivoted = new PivotedSystem(program, workspace)
    this.z = workspace.zeros(stride)
    this.boundMultipliers = workspace.zeros(stride)
    this.gradient = workspace.scratch(stride)
    this.step = workspace.zeros(stride)
    this.stiffness = workspace.scratch(stride)
    this.sides = workspace.integers(stride)
    this.isActive = workspace.integers(rowCount)
    this.multipliers = workspace.zeros(rowCount)
    this.multiplierStep = workspace.scratch(rowCount)
    this.softness = workspace.scratch(rowCount)
    this.slopes = workspace.scratch(rowCount)
    this.bends = workspace.scratch(rowCount)
    this.slacks = workspace.zeros(rowCount)
  }

  /** From the guess in the public arrays, with at most `changes` changes of the set. Says whether they hold a solution. */
  solve(changes: number): boolean {
    let previous = Infinity
    let left = changes
    let wantsPivoting = !(this.general instanceof VariableSpaceSystem)
    this.settleGuess()
    for (let fullSteps = 0; fullSteps <= MOST_FULL_STEPS; ) {
      this.evaluate()
      const residual = this.residual()
      if (residual <= EXACT || (residual <= ACCEPTABLE && residual > previous / 4)) return true
      if (!(residual < Infinity)) return false
      // Cholesky is the cheaper while it converges. Its regularisation shows as slow progress near the end.
      wantsPivoting ||= residual < 1e-5 && residual > previous / 30
      this.findStep(wantsPivoting)
      const isFull = this.advance()
      if (!isFull && left-- === 0) return false
      previous = isFull ? residual : Infinity
      fullSteps = isFull ? fullSteps + 1 : 0
    }
    return false
  }

  evaluate(): void {
    this.program.evaluate(this.z)
    this.program.lagrangianGradient(this.gradient, this.multipliers)
  }

  private settleGuess(): void {
    const { lower, upper, size, rowCount, isEquality } = this.program
    const { z, sides, isActive, multipliers } = this
    for (let j = 0; j < size; j++) {
      if (lower[j] === upper[j]) sides[j] ||= 1
      if (Math.abs(sides[j] > 0 ? upper[j] : lower[j]) === Infinity) sides[j] = 0
      if (sides[j] === 0) this.boundMultipliers[j] = 0
      z[j] = Math.min(Math.max(z[j], lower[j]), upper[j])
    }
    for (let i = 0; i < rowCount; i++) {
      isActive[i] ||= isEquality[i]
      multipliers[i] = isEquality[i] ? multipliers[i] : isActive[i] * Math.max(multipliers[i], 0)
      this.slacks[i] = 1e-3 * this.program.norms[i]
    }
  }

  /** The largest relative error in the KKT conditions. */
  private residual(): number {
    const { values, norms, unit, size, rowCount, lower, upper, layout } = this.program
    const { z, sides, gradient, isActive, multipliers } = this
    let primal = 0
    let force = unit
    let length = 1
    for (let j = 0; j < size; j++) length = Math.max(length, Math.abs(z[j]))
    for (let i = 0; i < rowCount; i++) {
      const error = isActive[i] ? Math.abs(values[i]) : values[i]
      primal = Math.max(primal, error / (norms[i] * length + Math.abs(layout.rows[i].constant)))
      force += Math.abs(multipliers[i]) * norms[i]
    }
    let dual = 0
    for (let j = 0; j < size; j++) {
      if (sides[j] === 0) dual = Math.max(dual, Math.abs(gradient[j]))
      else if (lower[j] < upper[j]) dual = Math.max(dual, sides[j] * gradient[j])
      if (sides[j] !== 0 && z[j] !== (sides[j] > 0 ? upper[j] : lower[j])) primal = Math.max(primal, 1)
    }
    return Math.max(primal, dual / Math.min(force, 1e4 * unit))
  }

  /** The Newton step, and what it does to the rows. It leaves the bounds' new multipliers, negated, in `gradient`. */
  private findStep(wantsPivoting: boolean): void {
    const { program, z, sides, isActive, step, multiplierStep, stiffness, softness, gradient, multipliers, slopes } =
      this
    const { size, rowCount, unit, norms, values, lower, upper } = program
    let unknowns = 0
    let isMoving = false
    for (let j = 0; j < size; j++) {
      step[j] = sides[j] === 0 ? 0 : (sides[j] > 0 ? upper[j] : lower[j]) - z[j]
      isMoving ||= step[j] !== 0
      if (sides[j] === 0) unknowns++
    }
    for (let i = 0; i < rowCount; i++) unknowns += isActive[i]
    const isSmall = unknowns <= (wantsPivoting ? this.pivoted.capacity : ALWAYS_PIVOTED)
    const tiny = isSmall ? REGULARISATION.pivoted : REGULARISATION.general

    // Held variables that are not yet on their bounds move there, and the others must make up for it.
    slopes.fill(0)
    if (isMoving) this.addEffectOfStep()
    for (let j = 0; j < size; j++) {
      stiffness[j] = sides[j] === 0 ? tiny * unit : Infinity
      step[j] = -gradient[j]
    }
    for (let i = 0; i < rowCount; i++) {
      softness[i] = isActive[i] ? (tiny * norms[i] * norms[i]) / unit : Infinity
      multiplierStep[i] = -values[i] - slopes[i]
    }
    const system = isSmall ? this.pivoted : this.general
    system.factor(multipliers, stiffness, softness)
    system.solve(step, multiplierStep)
    if (isMoving) {
      program.lagrangianGradient(gradient, multipliers)
      for (let j = 0; j < size; j++) if (sides[j] !== 0) step[j] = (sides[j] > 0 ? upper[j] : lower[j]) - z[j]
    }
    this.addEffectOfStep()
    program.addSlopes(gradient, multiplierStep)
  }

  private addEffectOfStep(): void {
    this.program.slopesAlong(this.slopes, this.step)
    this.program.bend(this.bends, this.step)
    this.program.addHessianTimes(this.gradient, this.multipliers, this.step)
  }

  /** Takes the step up to its first event, and changes the set for that. Says whether there was none. */
  private advance(): boolean {
    const { z, sides, isActive, step, multipliers, multiplierStep, boundMultipliers, gradient, slacks } = this
    const { size, rowCount, lower, upper, values, norms, unit, isEquality } = this.program
    let length = 1
    let event = -1
    for (let j = 0; j < size; j++) {
      let reach = Infinity
      if (sides[j] === 0) reach = step[j] === 0 ? Infinity : ((step[j] > 0 ? upper[j] : lower[j]) - z[j]) / step[j]
      else if (lower[j] < upper[j])
        reach = reachOfZero(sides[j] * boundMultipliers[j], -sides[j] * gradient[j], EXACT * unit)
      if (reach < length) [length, event] = [reach, j]
    }
    for (let i = 0; i < rowCount; i++) {
      if (isEquality[i]) continue
      if (values[i] < 0) slacks[i] = -values[i]
      const reach = isActive[i]
        ? reachOfZero(multipliers[i], multipliers[i] + multiplierStep[i], (EXACT * unit) / norms[i])
        : this.reachOfLimit(i)
      if (reach < length) [length, event] = [reach, size + i]
    }

    for (let j = 0; j < size; j++) {
      const isThere = length === 1 && sides[j] !== 0
      z[j] = isThere
        ? sides[j] > 0
          ? upper[j]
          : lower[j]
        : Math.min(Math.max(z[j] + length * step[j], lower[j]), upper[j])
      if (sides[j] !== 0) boundMultipliers[j] -= length * (gradient[j] + boundMultipliers[j])
    }
    for (let i = 0; i < rowCount; i++) {
      multipliers[i] += length * multiplierStep[i]
      if (!isEquality[i] && multipliers[i] < 0) multipliers[i] = 0
      slacks[i] = Math.max(0, slacks[i] - length * (values[i] + slacks[i] + this.slopes[i] + length * this.bends[i]))
    }
    if (event >= size) {
      isActive[event - size] ^= 1
      multipliers[event - size] = slacks[event - size] = 0
    } else if (event >= 0) {
      sides[event] = sides[event] === 0 ? Math.sign(step[event]) : 0
      if (sides[event] !== 0) z[event] = sides[event] > 0 ? upper[event] : lower[event]
      boundMultipliers[event] = 0
    }
    return event < 0
  }

  /** The share of the step at which an inactive row uses up its slack: the root of a quadratic. */
  private reachOfLimit(i: number): number {
    const { values, norms } = this.program
    const [slack, bend] = [this.slacks[i], this.bends[i]]
    if (values[i] + this.slopes[i] + bend <= EXACT * norms[i]) return Infinity
    const slope = this.slopes[i] + values[i] + slack
    const root = Math.sqrt(slope * slope + 4 * bend * slack)
    return Math.min(slope > 0 ? (2 * slack) / (slope + root) : (root - slope) / (2 * bend), 1 - 1e-12)
  }
}

/** The share of the way from `now` to `next` at which a multiplier reaches zero, unless it ends within `noise` of it. */
function reachOfZero(now: number, next: number, noise: number): number {
  return next >= -noise ? Infinity : Math.max(now, 0) / (Math.max(now, 0) - next)
}
