import { clamp } from '../../arrays.js'
import { type Integers, type int, integers, maxNorm, type Reals, reals } from '../../platform.js'
import type { InertiaCorrection } from '../inertia-correction.js'
import { Outcome } from '../outcome.js'
import type { Program } from '../program.js'
import type { NewtonSystem } from '../systems/newton-system.js'

/** A residual that will do once it stops falling. */
const ACCEPTABLE = 1e-10
/** Newton steps in a row on one active set. */
const MOST_FULL_STEPS = 12
/** Changes of the set go on while they are this few at a time, or fall by this factor in two steps. */
const FEW_EXCHANGES = 4
const EXCHANGE_DECAY = 0.7

/** Newton's method on the KKT equations of a guessed active set. From a good guess it ends in a few steps, at machine precision. */
export abstract class ActiveSet {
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

  protected readonly step: Reals
  protected readonly multiplierStep: Reals
  protected readonly primalDiagonal: Reals
  protected readonly dualDiagonal: Reals
  protected readonly slopes: Reals
  protected readonly curvatures: Reals

  /** The free variables less the active rows, when the diagonals were last set. */
  protected freedom: int = 0

  private changesLeft: int = 0
  protected fullSteps: int = 0
  protected lastResidual: number = Infinity
  private lastExchanges: number = Infinity
  private earlierExchanges: number = Infinity
  private mayShift: boolean = true

  /** A residual of `exact` is as good as it gets. The gradient's is relative to the multipliers, up to `mostWeight` units. */
  constructor(
    protected readonly program: Program,
    protected readonly inertia: InertiaCorrection,
    protected readonly exact: number,
    private readonly mostWeight: number,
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
  }

  /** Starts from the guess in the public arrays. The set may change at most `changes` times. */
  start(changes: int, mayShift: boolean): void {
    const { lower, upper, size, rowCount, firstLimit, firstEquality } = this.program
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
    const system = this.factor(residual)
    if (system === null) return Outcome.Stalled
    this.findStep(system, residual)

    const changes = this.takeStep()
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

  /** The factored Newton system of the present set, or nothing if it is no use to go on. */
  protected abstract factor(residual: number): NewtonSystem | null
  /** Moves along the step, and returns how many limits have joined or left the set. */
  protected abstract takeStep(): int

  protected boundOf(j: int): number {
    return this.sides[j] > 0 ? this.program.upper[j] : this.program.lower[j]
  }

  /** The largest relative error in the KKT conditions. */
  private residual(): number {
    const { values, constants, norms, unit, size, rowCount, objectiveCount, firstLimit, lower, upper } = this.program
    const { z, sides, gradient, isActive, multipliers } = this
    const length = Math.max(1, maxNorm(z, 0, size - 1))
    const objectiveLength = Math.max(length, Math.abs(z[size - 1]))
    let primal = 0.0
    let weight = unit * (1 + firstLimit)
    for (let i = firstLimit; i < rowCount; i++) {
      const error = isActive[i] === 1 ? Math.abs(values[i]) : values[i]
      const reach = i < objectiveCount ? objectiveLength : length
      const scale = norms[i] * reach + Math.abs(constants[i])
      if (!(error <= primal * scale)) primal = Math.max(primal, error / scale)
      weight += Math.abs(multipliers[i]) * norms[i]
    }
    let dual = 0.0
    for (let j = 0; j < size; j++) {
      const error = sides[j] === 0 ? Math.abs(gradient[j]) : lower[j] < upper[j] ? gradient[j] * sides[j] : 0.0
      if (!(error <= dual)) dual = Math.max(dual, error)
      if (sides[j] !== 0 && z[j] !== this.boundOf(j)) primal = Math.max(primal, 1)
    }
    return Math.max(primal, dual / Math.min(weight, this.mostWeight * unit))
  }

  /** The Newton step, and what it does to the rows. It leaves the bounds' new multipliers, negated, in `gradient`. */
  private findStep(system: NewtonSystem, residual: number): void {
    const { program, z, sides, step, multiplierStep, gradient, multipliers, slopes } = this
    const { size, rowCount, values } = program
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
  }

  /** Factors the program's own system. It fails if the set needs a larger shift than it may have. */
  protected factorWithShift(): boolean {
    const { multipliers } = this
    if (this.inertia.factor(multipliers, this.primalDiagonal, this.dualDiagonal, this.mayShift)) return true
    if (!this.mayShift) return false
    this.isShiftTight = true
    this.fullSteps = 0
    this.program.lagrangianGradient(this.gradient, multipliers, this.z)
    return true
  }

  /** Returns the number of free variables and active rows. */
  protected setDiagonals(regularisation: number): int {
    const { sides, isActive, primalDiagonal, dualDiagonal } = this
    const { size, rowCount, unit, norms } = this.program
    const perUnit = regularisation / unit
    let free = 0
    let active = 0
    for (let j = 0; j < size; j++) {
      primalDiagonal[j] = sides[j] === 0 ? regularisation * unit : Infinity
      if (sides[j] === 0) free++
    }
    for (let i = 0; i < rowCount; i++) {
      dualDiagonal[i] = isActive[i] === 1 ? perUnit * norms[i] * norms[i] : Infinity
      active += isActive[i]
    }
    this.freedom = free - active
    return free + active
  }

  private addEffectOfStep(): void {
    const { program, step, gradient } = this
    program.slopesAlong(this.slopes, step)
    program.curvatureAlong(this.curvatures, step)
    program.addRowHessiansTimes(gradient, this.multipliers, step)
    program.addIndefiniteTimes(gradient, step)
  }
}
