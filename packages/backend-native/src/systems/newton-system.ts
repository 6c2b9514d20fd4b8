/**
 * The linear system of a Newton step on the KKT conditions, at the program's latest point:
 *
 *     (Σ multipliers_i H_i + diag(stiffness)) dz + Jᵀ dλ = force,     J dz − diag(softness) dλ = shift.
 *
 * An infinite stiffness holds a variable still, and an infinite softness leaves a row out.
 */
export interface NewtonSystem {
  factor(multipliers: Float64Array, stiffness: Float64Array, softness: Float64Array): void
  /** Overwrites force with dz, and shift with dλ. */
  solve(force: Float64Array, shift: Float64Array): void
}
