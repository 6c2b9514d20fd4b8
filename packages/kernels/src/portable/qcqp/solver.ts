import { least } from '../arrays.js'
import type { int } from '../platform.js'
import type { ActiveSet } from './active/active-set.js'
import { BlockExchanges } from './active/block-exchanges.js'
import { FewExchanges } from './active/few-exchanges.js'
import type { Answer } from './answer.js'
import type { DenseProgram } from './dense-program.js'
import { InertiaCorrection } from './inertia-correction.js'
import type { Input } from './input.js'
import { InteriorPoint } from './interior/interior-point.js'
import { Outcome } from './outcome.js'
import type { Presolve } from './presolve.js'
import type { Program } from './program.js'
import { SeparableDual } from './separable-dual.js'
import type { NewtonSystem } from './systems/newton-system.js'

/** The interior point hands over to the active set at the first of these errors, and again and again up to the last. */
const FIRST_HANDOVER = 1e-3
const FIRST_SPARSE_HANDOVER = 1e-6
const LAST_HANDOVER = 1e-10
const CHANGES_AFTER_HANDOVER = 8
/** Rounds of block exchanges that cost about as much as the interior point would. */
const MOST_EXCHANGES = 14
/** The same for a few at a time: from a good guess or with few free variables, from a poor guess, and with many free. */
const MOST_CHANGES = 25
const MOST_COLD_CHANGES = 4
const MOST_COSTLY_CHANGES = 3
const FEW_VARIABLES = 16
const MANY_VARIABLES = 150
/** With more rows, a poor guess is not worth trying. */
const FEW_ROWS = 10
/** Errors of an answer that is right, and of one that is worth having. */
const SOLVED = 1e-8
const USABLE = 1e-3
/** A warm start's multiplier is that of an active limit from this size on, in units. */
const LEAST_MULTIPLIER = 1e-9
const MOST_DUAL_ROWS = 500

/** Where the active set's guess came from. They are tried in this order. */
export enum Source {
  Start,
  SeparableDual,
  InteriorPoint,
  CautiousInteriorPoint,
}

enum Stage {
  /** Newton's method confirms a guess. */
  Confirm,
  /** The interior point makes one. */
  Interior,
  /** There is an answer, and Newton's method sees whether it can do without the shift. */
  Unshift,
}

/** Guesses the active set in ever costlier ways, until Newton's method confirms one. It works a step at a time. */
export class Solver {
  source: Source = Source.Start
  readonly inertia: InertiaCorrection
  private readonly set: ActiveSet
  private interior: InteriorPoint | null = null
  private stage: Stage = Stage.Confirm
  private handover: number = 0
  /** How the interior point last ended, and with what shift. */
  private ending: Outcome = Outcome.Running
  private interiorShift: number = 0

  /** `dense` is the program again, if it is a dense one. */
  constructor(
    private readonly program: Program,
    private readonly dense: DenseProgram | null,
    system: NewtonSystem,
    private readonly presolve: Presolve,
    private readonly answer: Answer,
  ) {
    const inertia = new InertiaCorrection(program, system)
    this.inertia = inertia
    this.set = activeSetFor(program, dense, inertia)
  }

  start(input: Input): void {
    if (input.isWarm) this.guessFromMultipliers(input)
    else this.guessAtOrigin()
    const changes = this.affordableChanges(input.isWarm)
    if (changes > 0) this.set.start(changes, true)
    else this.tryNextSource()
  }

  step(): Outcome {
    const { program, set, interior } = this
    if (this.stage === Stage.Interior && interior !== null) return this.stepInterior(interior)
    const outcome = set.iterate()
    if (outcome === Outcome.Running) return outcome
    if (outcome === Outcome.Solved) this.answer.take(set, program, this.presolve, 0)
    if (this.stage === Stage.Unshift) return Outcome.Solved
    if (outcome !== Outcome.Solved) return interior === null ? this.tryNextSource() : this.resumeInterior(interior)
    if (program.shift === 0 || set.isShiftTight) return outcome
    program.shift = 0
    set.start(CHANGES_AFTER_HANDOVER, false)
    this.stage = Stage.Unshift
    return Outcome.Running
  }

  private stepInterior(interior: InteriorPoint): Outcome {
    this.ending = interior.iterate(this.handover)
    if (this.ending === Outcome.Running || this.ending === Outcome.Infeasible) return this.ending
    if (!(interior.errors.worst <= USABLE)) return this.tryNextSource()
    this.interiorShift = this.program.shift
    interior.guess(this.set)
    this.set.start(CHANGES_AFTER_HANDOVER, true)
    this.stage = Stage.Confirm
    return Outcome.Running
  }

  /** After a guess that was not confirmed. The interior point itself may be the answer. */
  private resumeInterior(interior: InteriorPoint): Outcome {
    this.program.shift = this.interiorShift
    if (interior.errors.worst <= this.answer.error) this.answerWith(interior)
    if (this.ending !== Outcome.Solved || interior.errors.worst <= LAST_HANDOVER) return this.tryNextSource()
    this.handover = this.handover > FIRST_SPARSE_HANDOVER ? FIRST_SPARSE_HANDOVER : LAST_HANDOVER
    this.stage = Stage.Interior
    return Outcome.Running
  }

  private tryNextSource(): Outcome {
    const { program, dense, set, interior } = this
    if (this.answer.error <= SOLVED) return Outcome.Solved
    if (this.source === Source.CautiousInteriorPoint && interior !== null) return this.settle(interior)
    program.shift = 0
    if (this.source === Source.Start && dense !== null && prefersDual(dense) && new SeparableDual(dense, set).guess()) {
      this.source = Source.SeparableDual
      set.start(CHANGES_AFTER_HANDOVER, true)
      return Outcome.Running
    }
    this.source = this.source === Source.InteriorPoint ? Source.CautiousInteriorPoint : Source.InteriorPoint
    this.interior = new InteriorPoint(program, this.inertia, this.source === Source.CautiousInteriorPoint)
    this.handover = dense === null ? FIRST_SPARSE_HANDOVER : FIRST_HANDOVER
    this.stage = Stage.Interior
    return Outcome.Running
  }

  /** When all has been tried. Curvature of a huge condition leaves round-off in the gradient, but not in the rest. */
  private settle(interior: InteriorPoint): Outcome {
    if (this.answer.error <= USABLE) return Outcome.Inaccurate
    if (this.ending === Outcome.Unbounded) return Outcome.Unbounded
    const { primal, gap, worst } = interior.errors
    if (!(primal <= SOLVED && gap <= SOLVED * this.program.unit && worst < 1)) return Outcome.Stalled
    this.answerWith(interior)
    return Outcome.Inaccurate
  }

  private answerWith(interior: InteriorPoint): void {
    interior.guess(this.set)
    this.set.evaluate()
    this.answer.take(this.set, this.program, this.presolve, interior.errors.worst)
  }

  /** How many changes of the active set cost about as much as the interior point would. */
  private affordableChanges(isWarm: boolean): int {
    const { dense } = this
    if (dense === null) return MOST_EXCHANGES
    const { size } = dense
    let free = 0
    for (let j = 0; j < size; j++) if (this.set.sides[j] === 0) free++
    if (free > MANY_VARIABLES) return MOST_COSTLY_CHANGES
    if (dense.matrixOwners.length > 0 && size > 4 * free) return size
    if (isWarm || free <= FEW_VARIABLES) return MOST_CHANGES
    return dense.rowCount > FEW_ROWS ? 0 : MOST_COLD_CHANGES
  }

  /** The equalities' multipliers start from 0, so that those of dependent rows cannot drift from problem to problem. */
  private guessFromMultipliers(input: Input): void {
    const { multipliers, boundMultipliers, isActive, sides } = this.set
    const { size, firstEquality, norms, unit } = this.program
    const floor = LEAST_MULTIPLIER * unit
    this.presolve.readWarmStart(input, multipliers, boundMultipliers)
    multipliers.fill(0, firstEquality)
    for (let i = 0; i < firstEquality; i++) isActive[i] = multipliers[i] * norms[i] > floor ? 1 : 0
    for (let j = 0; j < size; j++) sides[j] = boundMultipliers[j] > floor ? 1 : boundMultipliers[j] < -floor ? -1 : 0
  }

  /** What holds at d = 0 is likely to hold at the solution. */
  private guessAtOrigin(): void {
    const { set } = this
    const { constants, objectiveCount, lower, upper, unit, size } = this.program
    let top = 0
    for (let i = 1; i < objectiveCount; i++) if (constants[i] > constants[top]) top = i
    set.isActive[top] = 1
    set.multipliers[top] = 1
    set.z[size - 1] = constants[top] / unit
    for (let j = 0; j < size; j++) {
      set.sides[j] = lower[j] === 0 ? -1 : upper[j] === 0 ? 1 : 0
      set.boundMultipliers[j] = unit * set.sides[j]
    }
  }
}

function activeSetFor(program: Program, dense: DenseProgram | null, inertia: InertiaCorrection): ActiveSet {
  if (dense === null) return new BlockExchanges(program, inertia)
  return new FewExchanges(dense, inertia)
}

/** With very few variables the active set is as quick, and with many rows the interior point is. */
function prefersDual(program: DenseProgram): boolean {
  return (
    program.size > FEW_VARIABLES &&
    program.rowCount <= least(2 * program.size, MOST_DUAL_ROWS) &&
    SeparableDual.suits(program)
  )
}
