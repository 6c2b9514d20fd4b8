import type { int, Reals } from '../../platform.js'

/**
 * The linear system of a Newton step on the KKT conditions, at the program's latest point:
 *
 *     (H + diag(primalDiagonal)) dz + Jᵀ dλ = dualRhs,     J dz − diag(dualDiagonal) dλ = primalRhs,
 *
 * where H is the Lagrangian's Hessian. An infinite entry on a diagonal holds a variable still, or leaves a row out.
 */
export abstract class NewtonSystem {
  /** It takes zeros on the diagonals. Any other system needs them raised by the caller. */
  regularisesItself: boolean = false
  /** Multiplications in one factorisation, roughly. */
  work: number = 0
  /** How many further solves an interior point may spend on lengthening one step. */
  correctors: int = 0

  /** Says whether H is positive semidefinite along the steps that the diagonals allow. */
  abstract factor(multipliers: Reals, primalDiagonal: Reals, dualDiagonal: Reals): boolean
  /** Overwrites dualRhs with dz, and primalRhs with dλ. A system that refines stops at this relative residual. */
  abstract solve(dualRhs: Reals, primalRhs: Reals, tolerance: number): void
}
