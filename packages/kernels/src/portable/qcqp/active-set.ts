import { clamp } from '../arrays.js'
import { type Integers, type int, integers, maxNorm, type Reals, reals } from '../platform.js'
import type { InertiaCorrection } from './inertia-correction.js'
import { Outcome } from './outcome.js'
import type { Program } from './program.js'
import type { NewtonSystem } from './systems/newton-system.js'

/** Stand in for zero on the Newton matrix's diagonal, so that dependent rows and flat directions give a step. */
const PIVOTED_REGULARISATION = 1e-13
const CHOLESKY_REGULARISATION = 1e-8
/** Residuals that are as good as they get in small and in large problems, and those that will do once they stop falling. */
const EXACT = 2e-15
const EXACT_WHEN_SPARSE = 1e-12
const ACCEPTABLE = 1e-10
/** Newton steps in a row on one active set. */
const MOST_FULL_STEPS = 12
/** Unknowns up to which pivoting costs next to nothing, and up to which it is affordable. */
const ALWAYS_PIVOTED = 24
const MOST_PIVOTED = 300
/** Block exchanges go on while they are this few, or fall by this factor in two steps. */
const FEW_EXCHANGES = 4
const EXCHANGE_DECAY = 0.7

/**
 * Newton's method on the KKT equations of a guessed active set. From a good guess it ends in a few steps, at machine
 * precision. In a dense program a step stops where a constraint is met or a multiplier reaches zero, and that one joins
 * or leaves the set. In a sparse one, steps are whole and all that they get wrong change sides at once (the primal-dual
 * active set method of Hintermüller, Ito and Kunisch, 2002).
 */
export class ActiveSet {
  readonly z: Reals
  readonly multipliers: Reals
  /** Positive at an upper bound. */
  readonly boundMultipliers: Reals
  /** The Lagrangian's gradient at z, which the bounds must balance. */
  readonly gradient: Reals
  readonly isActive: Integers
  /** By variable: 1 at its upper bound, −1 at its lower one, 0 if free. */
  readonly sides: Integers
  /** The shift was found for the present set, so a smaller one would not do. */
  isShiftTight: boolean = false
  /** For dense programs, and whether it is to be used from the first step. */
  pivoted: NewtonSystem | null = null
  prefersPivoting: boolean = false

  private readonly step: Reals
  private readonly multiplierStep: Reals
  private readonly primalDiagonal: Reals
  private readonly dualDiagonal: Reals
  private readonly slopes: Reals
  private readonly curvatures: Reals
  /** An inactive row's distance from its limit. If the row is violated, this is a credit that each step shrinks. */
  private readonly slacks: Reals
  private readonly exact: number

  private changesLeft: int = 0
  private fullSteps: int = 0
  private lastResidual: number = Infinity
  private lastExchanges: number = Infinity
  private earlierExchanges: number = Infinity
  private wantsPivoting: boolean = false
  private mayShift: boolean = true

  constructor(
    private readonly program: Program,
    private readonly inertia: InertiaCorrection,
  ) {
    const { stride, rowCount } = program
    this.z = reals(stride)
    this.boundMultipliers = reals(stride)
    this.gradient = reals(stride)
    this.step = reals(stride)
    this.primalDiagonal = reals(stride)
    this.sides = integers(stride)
    this.isActive = integers(rowCount)
    this.multipliers = reals(rowCount)
    this.multiplierStep = reals(rowCount)
    this.dualDiagonal = reals(rowCount)
    this.slopes = reals(rowCount)
    this.curvatures = reals(rowCount)
    this.slacks = reals(rowCount)
    this.exact = inertia.system.regularisesItself ? EXACT_WHEN_SPARSE : EXACT
  }

  /** Starts from the guess in the public arrays. The set may change at most `changes` times. */
  start(changes: int, mayShift: boolean): void {
    const { lower, upper, size, rowCount, firstLimit, firstEquality, norms } = this.program
    const { z, sides, isActive, multipliers } = this
    for (let j = 0; j < size; j++) {
      if (lower[j] === upper[j] && sides[j] === 0) sides[j] = 1
      if (Math.abs(this.boundOf(j)) === Infinity) sides[j] = 0
      if (sides[j] === 0) this.boundMultipliers[j] = 0
      z[j] = clamp(z[j], lower[j], upper[j])
    }
    for (let i = 0; i < rowCount; i++) {
      if (i >= firstEquality) isActive[i] = 1
      else if (isActive[i] === 0 || multipliers[i] < 0) multipliers[i] = 0
      this.slacks[i] = 1e-3 * norms[i]
    }
    if (firstLimit === 1) {
      isActive[0] = 0
      multipliers[0] = 1
    }
    this.changesLeft = changes
    this.fullSteps = 0
    this.lastResidual = Infinity
    this.lastExchanges = Infinity
    this.earlierExchanges = Infinity
    this.wantsPivoting = this.prefersPivoting
    this.mayShift = mayShift
    this.isShiftTight = false
  }

  /** One Newton step. Once it is `Solved`, the public arrays hold the solution. */
  iterate(): Outcome {
    this.evaluate()
    const residual = this.residual()
    const { lastResidual } = this
    if (residual <= this.exact || (residual <= ACCEPTABLE && residual > lastResidual / 4)) return Outcome.Solved
    if (!(residual < Infinity) || this.fullSteps > MOST_FULL_STEPS) return Outcome.Stalled
    const isSparse = this.pivoted === null
    // A sparse step is refined, so a set whose equations it leaves unmet has no solution.
    if (isSparse && this.fullSteps > 1 && residual > lastResidual / 2) return Outcome.Stalled
    // Cholesky is the cheaper while it converges. Its regularisation shows as slow progress near the end.
    if (residual < 1e-5 && residual > lastResidual / 30) this.wantsPivoting = true
    if (!this.findStep(residual)) return Outcome.Stalled

    const changes = isSparse ? this.exchange() : this.advance()
    this.lastResidual = changes === 0 ? residual : Infinity
    this.fullSteps = changes === 0 ? this.fullSteps + 1 : 0
    if (changes === 0) return Outcome.Running
    const isSettling =
      changes <= FEW_EXCHANGES || changes <= Math.min(this.lastExchanges, EXCHANGE_DECAY * this.earlierExchanges)
    this.earlierExchanges = this.lastExchanges
    this.lastExchanges = changes
    this.isShiftTight = false
    this.changesLeft--
    return isSettling && this.changesLeft >= 0 ? Outcome.Running : Outcome.Stalled
  }

  evaluate(): void {
    this.program.evaluate(this.z)
    this.program.lagrangianGradient(this.gradient, this.multipliers, this.z)
  }

  private boundOf(j: int): number {
    return this.sides[j] > 0 ? this.program.upper[j] : this.program.lower[j]
  }

  /** The largest relative error in the KKT conditions. */
  private residual(): number {
    const { values, constants, norms, unit, size, rowCount, objectiveCount, firstLimit, lower, upper } = this.program
    const { z, sides, gradient, isActive, multipliers } = this
    const length = Math.max(1, maxNorm(z, 0, size - 1))
    let primal = 0.0
    let weight = unit * (1 + firstLimit)
    for (let i = firstLimit; i < rowCount; i++) {
      const error = isActive[i] === 1 ? Math.abs(values[i]) : values[i]
      const reach = i < objectiveCount ? Math.max(length, Math.abs(z[size - 1])) : length
      primal = Math.max(primal, error / (norms[i] * reach + Math.abs(constants[i])))
      weight += Math.abs(multipliers[i]) * norms[i]
    }
    let dual = 0.0
    for (let j = 0; j < size; j++) {
      if (sides[j] === 0) dual = Math.max(dual, Math.abs(gradient[j]))
      else if (lower[j] < upper[j]) dual = Math.max(dual, gradient[j] * sides[j])
      if (sides[j] !== 0 && z[j] !== this.boundOf(j)) primal = Math.max(primal, 1)
    }
    return Math.max(primal, dual / Math.min(weight, (this.pivoted === null ? 1e2 : 1e4) * unit))
  }

  /**
   * The Newton step, and what it does to the rows. It leaves the bounds' new multipliers, negated, in `gradient`.
   * It fails if the set needs a larger shift than it may have.
   */
  private findStep(residual: number): boolean {
    const { program, z, sides, step, multiplierStep, gradient, multipliers, slopes } = this
    const { size, rowCount, values } = program
    const system = this.factor()
    if (system === null) return false

    // Held variables that are not yet on their bounds move there, and the others must make up for it.
    let isMoving = false
    for (let j = 0; j < size; j++) {
      step[j] = sides[j] === 0 ? 0 : this.boundOf(j) - z[j]
      if (step[j] !== 0) isMoving = true
    }
    slopes.fill(0)
    if (isMoving) this.addEffectOfStep()
    for (let j = 0; j < size; j++) step[j] = -gradient[j]
    for (let i = 0; i < rowCount; i++) multiplierStep[i] = -values[i] - slopes[i]
    // Where rows curve, the step errs by the square of the residual, however well it is solved.
    const tolerance = program.isQp ? 0.0 : Math.min(1e-8, 1e-2 * residual * residual)
    system.solve(step, multiplierStep, Math.max(tolerance, 0.1 * this.exact))
    if (isMoving) {
      program.lagrangianGradient(gradient, multipliers, z)
      for (let j = 0; j < size; j++) if (sides[j] !== 0) step[j] = this.boundOf(j) - z[j]
    }
    this.addEffectOfStep()
    program.addSlopes(gradient, multiplierStep)
    return true
  }

  /** Returns the system that it has factored, if any. */
  private factor(): NewtonSystem | null {
    const { program, inertia, pivoted, multipliers, primalDiagonal, dualDiagonal } = this
    const { system } = inertia
    if (pivoted === null && program.isQp && this.fullSteps > 0) return system
    const unknowns = this.setDiagonals(system.regularisesItself ? 0 : CHOLESKY_REGULARISATION)
    const pivots = pivoted !== null && unknowns <= (this.wantsPivoting ? MOST_PIVOTED : ALWAYS_PIVOTED)
    if (
      (!pivots || program.isIndefinite) &&
      !inertia.factor(multipliers, primalDiagonal, dualDiagonal, this.mayShift)
    ) {
      if (!this.mayShift) return null
      this.isShiftTight = true
      this.fullSteps = 0
      program.lagrangianGradient(this.gradient, multipliers, this.z)
    }
    if (pivoted === null || !pivots) return system
    this.setDiagonals(PIVOTED_REGULARISATION)
    pivoted.factor(multipliers, primalDiagonal, dualDiagonal)
    inertia.factorisations++
    return pivoted
  }

  /** Returns the number of free variables and active rows. */
  private setDiagonals(regularisation: number): int {
    const { sides, isActive, primalDiagonal, dualDiagonal } = this
    const { size, rowCount, unit, norms } = this.program
    const perUnit = regularisation / unit
    let unknowns = 0
    for (let j = 0; j < size; j++) {
      primalDiagonal[j] = sides[j] === 0 ? regularisation * unit : Infinity
      if (sides[j] === 0) unknowns++
    }
    for (let i = 0; i < rowCount; i++) {
      dualDiagonal[i] = isActive[i] === 1 ? perUnit * norms[i] * norms[i] : Infinity
      unknowns += isActive[i]
    }
    return unknowns
  }

  private addEffectOfStep(): void {
    const { program, step, gradient } = this
    program.slopesAlong(this.slopes, step)
    program.curvatureAlong(this.curvatures, step)
    program.addRowHessiansTimes(gradient, this.multipliers, step)
    program.addIndefiniteTimes(gradient, step)
  }

  /** Takes the whole step. Limits that it passes join the set, and those that pull the wrong way leave. Returns how many. */
  private exchange(): int {
    const { z, sides, isActive, step, multipliers, multiplierStep, gradient, slopes, curvatures, exact } = this
    const { size, rowCount, firstLimit, firstEquality, lower, upper, values, norms, unit } = this.program
    let changes = 0
    for (let j = 0; j < size; j++) {
      const side = sides[j]
      const reached = side === 0 ? z[j] + step[j] : this.boundOf(j)
      if (side === 0) sides[j] = reached > upper[j] + 0.01 * exact ? 1 : reached < lower[j] - 0.01 * exact ? -1 : 0
      else if (lower[j] < upper[j] && gradient[j] * side > exact * unit) sides[j] = 0
      z[j] = clamp(reached, lower[j], upper[j])
      if (sides[j] !== side) changes++
    }
    for (let i = firstLimit; i < rowCount; i++) {
      multipliers[i] += multiplierStep[i]
      if (i >= firstEquality) continue
      const excess =
        isActive[i] === 1 ? (-multipliers[i] * norms[i]) / unit : (values[i] + slopes[i] + curvatures[i]) / norms[i]
      if (multipliers[i] < 0) multipliers[i] = 0
      if (excess <= exact) continue
      isActive[i] = 1 - isActive[i]
      changes++
    }
    return changes
  }

  /** Takes the step up to its first event, and changes the set for that. Returns the number of changes, 0 or 1. */
  private advance(): int {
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
