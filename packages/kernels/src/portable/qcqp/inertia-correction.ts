import type { int, Reals } from '../platform.js'
import type { Program } from './program.js'
import type { NewtonSystem } from './systems/newton-system.js'

/** The shifts that are tried lie between this share of one that is sure to do, and that one. */
const LEAST_SHARE = 1e-5
/** The search ends when a shift that does is within this factor of one that does not. */
const PRECISION = 4.5

/**
 * Factors Newton systems. Where one has the wrong inertia, it raises the program's shift by bisection, just far enough
 * to make the problem convex along the steps that are allowed (Wächter and Biegler, 2006, section 3.1).
 */
export class InertiaCorrection {
  factorisations: int = 0
  /** With this shift, W + shift · I is positive definite. */
  private readonly sufficient: number

  constructor(
    private readonly program: Program,
    readonly system: NewtonSystem,
  ) {
    this.sufficient = program.isIndefinite ? 1.01 * program.terms.spectralBound(program.rowCount, program.size) : 0
  }

  /** Says whether the shift would do as it was. If not and `mayShift`, the system is factored with a larger one. */
  factor(multipliers: Reals, primalDiagonal: Reals, dualDiagonal: Reals, mayShift: boolean): boolean {
    const { program, system, sufficient } = this
    this.factorisations++
    if (system.factor(multipliers, primalDiagonal, dualDiagonal) || program.shift >= sufficient) return true
    if (!mayShift) return false
    let low = Math.max(program.shift, LEAST_SHARE * sufficient)
    let high = sufficient
    // A shift that has been found once is seldom far short, and must not creep up in small steps.
    let trial = program.shift > 0 ? Math.min(PRECISION * low, high) : Math.sqrt(low * high)
    do {
      program.shift = trial
      this.factorisations++
      if (system.factor(multipliers, primalDiagonal, dualDiagonal) || trial === sufficient) high = trial
      else low = trial
      trial = high > PRECISION * low ? Math.sqrt(low * high) : high
    } while (trial !== program.shift)
    return false
  }
}
