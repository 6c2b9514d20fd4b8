import { type int, type Reals, reals } from '../platform.js'
import type { Analysis } from './analysis.js'

/** A pivot below this share of the terms that made it is round-off, and is raised to the second share. */
const LOST = 1e-15
const RAISED = 1e-13

/**
 * The factorisation L D Lᵀ of a symmetric matrix, without pivoting. That is safe in any order for a quasi-definite matrix
 * (Vanderbei, 1995), whose first `positives` unknowns have a positive definite block, and whose others a negative
 * definite one.
 */
export abstract class Ldl {
  /** In the last factorisation. By Sylvester's law, it is the number of negative eigenvalues. */
  negativePivots: int = 0
  /** No pivot had the wrong sign, round-off aside. */
  hasExpectedSigns: boolean = true
  /** L, with D⁻¹ on its diagonal. */
  protected readonly panels: Reals
  private readonly permuted: Reals

  constructor(
    readonly analysis: Analysis,
    private readonly positives: int,
  ) {
    this.panels = reals(analysis.panelStarts[analysis.supernodeCount])
    this.permuted = reals(analysis.size)
  }

  /**
   * Factors the matrix that has `values` at the pattern's entries, plus a diagonal. If it is known to be quasi-definite,
   * a pivot of the wrong sign can only be round-off, and is mended.
   */
  factor(values: Reals, diagonal: Reals, isQuasiDefinite: boolean): void {
    const { panels } = this
    const { slots } = this.analysis
    panels.fill(0)
    for (let k = 0, count = slots.length; k < count; k++) panels[slots[k]] += values[k]
    this.negativePivots = 0
    this.hasExpectedSigns = true
    this.eliminate(diagonal, isQuasiDefinite)
  }

  /** out = (L D Lᵀ)⁻¹ rhs. They may be the same array. */
  solve(out: Reals, rhs: Reals): void {
    const { permuted } = this
    const { size } = this.analysis
    const { order } = this.analysis.tree
    for (let j = 0; j < size; j++) permuted[j] = rhs[order[j]]
    this.substituteForward(permuted)
    this.substituteBackward(permuted)
    for (let j = 0; j < size; j++) out[order[j]] = permuted[j]
  }

  /** The panels hold the matrix but for `diagonal`, which is in the given order. */
  protected abstract eliminate(diagonal: Reals, isQuasiDefinite: boolean): void
  /** x = L⁻¹ x */
  protected abstract substituteForward(x: Reals): void
  /** x = L⁻ᵀ D⁻¹ x */
  protected abstract substituteBackward(x: Reals): void

  /** Counts a column's pivot, and returns the one to use. `magnitude` is the sum of those that went into it. */
  protected accept(column: int, pivot: number, magnitude: number, isQuasiDefinite: boolean): number {
    const sign = this.analysis.tree.order[column] < this.positives ? 1.0 : -1.0
    const accepted = sign * pivot > LOST * magnitude ? pivot : this.mended(sign, pivot, magnitude, isQuasiDefinite)
    if (accepted < 0) this.negativePivots++
    return accepted
  }

  private mended(sign: number, pivot: number, magnitude: number, isQuasiDefinite: boolean): number {
    const isLost = Math.abs(pivot) <= RAISED * magnitude && magnitude < Infinity
    if (!isLost) this.hasExpectedSigns = false
    if (!isLost && !isQuasiDefinite) return pivot
    return sign * Math.max(Math.max(RAISED * magnitude, Math.abs(pivot)), 1e-300)
  }
}
