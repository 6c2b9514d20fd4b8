import { clamp, even } from '../arrays.js'
import {
  addCombination,
  addGram,
  cholesky,
  copy,
  gather,
  type Integers,
  type int,
  integers,
  type Reals,
  reals,
  solveCholesky,
} from '../platform.js'
import type { ActiveSet } from './active/active-set.js'
import type { DenseProgram } from './dense-program.js'

const MOST_ITERATIONS = 20
const MOST_HALVINGS = 5
/** From this relative error, the active set needs one more step. */
const HANDOVER = 1e-6
/** Keeps the Newton matrix definite where rows are dependent. */
const RIDGE = 1e-10
/** A row joins once its violation is this share of the largest error. */
const ENTRY = 0.5

/**
 * For subproblems whose curvature is all diagonal, as with Lipschitz surrogates. The Lagrangian is then least at a point
 * known in closed form, so the dual function φ(λ) is cheap, and projected Newton steps climb it in the space of the few
 * rows that count. It only makes a guess, which the active set confirms.
 */
export class SeparableDual {
  private readonly slope: Reals
  private readonly diagonal: Reals
  private readonly free: Integers
  private freeCount: int = 0
  /** 1 / norm for each row that may change its multiplier, and 0 for the others. */
  private readonly weights: Reals
  private readonly excesses: Reals
  private readonly whitened: Reals
  private readonly matrix: Reals
  private readonly ascent: Reals
  private readonly tilt: Reals
  private readonly target: Reals
  private readonly origin: Reals

  /** It needs objectives that curve in every variable, so that any blend of them has one minimum. */
  static suits(program: DenseProgram): boolean {
    const { diagonals, identities, objectiveCount, size, stride } = program
    if (program.factorOwners.length > 0 || !program.isDiagonalPlusLowRank()) return false
    for (let i = 0; i < objectiveCount; i++) {
      if (identities[i] > 0) continue
      if (diagonals.length === 0) return false
      for (let j = 0; j < size - 1; j++) if (!(diagonals[i * stride + j] > 0)) return false
    }
    return true
  }

  constructor(
    private readonly program: DenseProgram,
    private readonly set: ActiveSet,
  ) {
    const { stride, rowCount } = program
    this.slope = reals(stride)
    this.diagonal = reals(stride)
    this.free = integers(stride)
    this.weights = reals(rowCount)
    this.excesses = reals(rowCount)
    this.whitened = reals(rowCount * stride)
    this.matrix = reals(rowCount * even(rowCount))
    this.ascent = reals(rowCount)
    this.tilt = reals(rowCount)
    this.target = reals(rowCount)
    this.origin = reals(rowCount)
  }

  /** Leaves a guess in the active set, and says whether it is a good one. */
  guess(): boolean {
    const { multipliers } = this.set
    const { objectiveCount } = this.program
    multipliers.fill(0).fill(1.0 / objectiveCount, 0, objectiveCount)
    let height = this.minimiseLagrangian()
    for (let iteration = 0; iteration < MOST_ITERATIONS && height > -Infinity; iteration++) {
      if (this.chooseRows() <= HANDOVER) return this.handOver()
      this.findTarget()
      while (this.dropNegative()) this.findTarget()
      height = this.climb(height)
    }
    return false
  }

  /** Moves z to the Lagrangian's minimum over the box, and returns φ. */
  private minimiseLagrangian(): number {
    const { program, slope, diagonal, free } = this
    const { z, sides, multipliers } = this.set
    const { size, rowCount, lower, upper } = program
    addCombination(slope.fill(0), program.gradients, rowCount, program.stride, multipliers)
    program.diagonalOfHessian(diagonal, multipliers)
    let count = 0
    for (let j = 0; j < size - 1; j++) {
      const least = -slope[j] / diagonal[j]
      sides[j] = least <= lower[j] ? -1 : least >= upper[j] ? 1 : 0
      z[j] = clamp(least, lower[j], upper[j])
      if (sides[j] === 0) free[count++] = j
    }
    // With t among them, the Newton matrix is not singular along λ itself.
    free[count++] = size - 1
    diagonal[size - 1] = program.unit
    this.freeCount = count
    z[size - 1] = 0
    program.evaluate(z)
    return this.weighValues(rowCount)
  }

  private weighValues(count: int): number {
    const { values } = this.program
    let sum = 0.0
    for (let i = 0; i < count; i++) sum += this.set.multipliers[i] * values[i]
    return sum
  }

  /** Takes the rows that have a multiplier and the most violated others, and returns the largest relative error. */
  private chooseRows(): number {
    const { excesses } = this
    const { values, norms, rowCount, objectiveCount } = this.program
    const level = this.weighValues(objectiveCount)
    let error = 0.0
    for (let i = 0; i < rowCount; i++) {
      excesses[i] = (values[i] - (i < objectiveCount ? level : 0.0)) / norms[i]
      error = Math.max(error, this.isAtZero(i) ? excesses[i] : Math.abs(excesses[i]))
    }
    for (let i = 0; i < rowCount; i++)
      this.weights[i] = !this.isAtZero(i) || excesses[i] > ENTRY * error ? 1 / norms[i] : 0
    return error
  }

  private isAtZero(row: int): boolean {
    return this.set.multipliers[row] === 0 && row < this.program.firstEquality
  }

  /** Newton's next λ: J D⁻¹ Jᵀ λ = c + rise · e on the free variables. e marks the objectives, and rise makes Σ alpha 1. */
  private findTarget(): void {
    const { program, weights, whitened, matrix, ascent, tilt, target, free, freeCount, slope } = this
    const { values, rowCount, objectiveCount } = program
    const length = even(freeCount)
    const rows = gather(whitened, length, 1, program.jacobian, program.stride, weights, rowCount, free, freeCount)
    for (let a = 0; a < freeCount; a++) slope[a] = 1 / Math.sqrt(this.diagonal[free[a]])
    for (let first = 0; first < rows * length; first += length) {
      for (let a = 0; a < freeCount; a++) whitened[first + a] *= slope[a]
      if (length > freeCount) whitened[first + freeCount] = 0
    }
    const width = even(rows)
    matrix.fill(0, 0, rows * width)
    addGram(matrix, width, whitened, rows, length, length)
    for (let k = 0; k < rows; k++) matrix[k * width + k] += RIDGE * (matrix[k * width + k] + 1 / program.unit)
    cholesky(matrix, rows, width)

    let objectives = 0
    for (let i = 0, k = 0; i < rowCount; i++) {
      if (weights[i] === 0) continue
      ascent[k] = weights[i] * values[i]
      tilt[k++] = i < objectiveCount ? weights[i] : 0
      if (i < objectiveCount) objectives++
    }
    solveCholesky(matrix, rows, width, ascent)
    solveCholesky(matrix, rows, width, tilt)
    let ascentSum = 0.0
    let tiltSum = 0.0
    for (let k = 0; k < objectives; k++) {
      ascentSum += ascent[k]
      tiltSum += tilt[k]
    }
    const rise = (program.unit - ascentSum) / tiltSum
    for (let i = 0, k = 0; i < rowCount; i++) {
      target[i] = weights[i] === 0 ? 0 : weights[i] * (ascent[k] + rise * tilt[k++])
    }
  }

  /** Leaves out the rows whose multiplier would be negative. Says whether there were any. */
  private dropNegative(): boolean {
    const { target, weights } = this
    let hasDropped = false
    for (let i = 0; i < target.length; i++) {
      if (!(target[i] < 0) || i >= this.program.firstEquality) continue
      weights[i] = 0
      hasDropped = true
    }
    return hasDropped
  }

  /** Halves the step toward the target until φ rises above `height`. Returns the new φ, or −∞ if it never does. */
  private climb(height: number): number {
    const { origin, target } = this
    const { multipliers } = this.set
    copy(origin, 0, multipliers, 0, origin.length)
    for (let halvings = 0, share = 1.0; halvings <= MOST_HALVINGS; halvings++, share /= 2) {
      for (let i = 0; i < target.length; i++) multipliers[i] = (1 - share) * origin[i] + share * target[i]
      const reached = this.minimiseLagrangian()
      if (reached > height) return reached
    }
    return -Infinity
  }

  private handOver(): boolean {
    const { program, set } = this
    const { size, rowCount, objectiveCount, unit } = program
    set.z[size - 1] = this.weighValues(objectiveCount) / unit
    for (let i = 0; i < rowCount; i++) set.isActive[i] = set.multipliers[i] > 0 ? 1 : 0
    for (let j = 0; j < size - 1; j++) set.boundMultipliers[j] = -this.slope[j] - this.diagonal[j] * set.z[j]
    return true
  }
}
