import type { Workspace } from '@majorant/kernels'
import type { ActiveSet } from './active-set.js'
import { even, type Program } from './program.js'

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
  private readonly slope: Float64Array
  private readonly diagonal: Float64Array
  private readonly free: Int32Array
  private freeCount = 0
  /** 1 / norm for each row that may change its multiplier, and 0 for the others. */
  private readonly weights: Float64Array
  private readonly excesses: Float64Array
  private readonly whitened: Float64Array
  private readonly matrix: Float64Array
  private readonly ascent: Float64Array
  private readonly tilt: Float64Array
  private readonly target: Float64Array
  private readonly origin: Float64Array

  /** It needs objectives that curve in every variable, so that any blend of them has one minimum. */
  static suits({
    diagonals,
    factorOwners,
    denseTerms,
    hasSparseParts,
    objectiveCount,
    size,
    stride,
  }: Program): boolean {
    if (!diagonals || factorOwners.length > 0 || denseTerms.length > 0 || hasSparseParts) return false
    for (let i = 0; i < objectiveCount; i++)
      for (let j = 0; j < size - 1; j++) if (!(diagonals[i * stride + j] > 0)) return false
    return true
  }

  constructor(
    private readonly program: Program,
    private readonly set: ActiveSet,
    workspace: Workspace,
  ) {
    const { stride, rowCount } = program
    this.slope = workspace.scratch(stride)
    this.diagonal = workspace.scratch(stride)
    this.free = workspace.integers(stride)
    this.weights = workspace.scratch(rowCount)
    this.excesses = workspace.scratch(rowCount)
    this.whitened = workspace.scratch(rowCount * stride)
    this.matrix = workspace.scratch(rowCount * even(rowCount))
    this.ascent = workspace.scratch(rowCount)
    this.tilt = workspace.scratch(rowCount)
    this.target = workspace.scratch(rowCount)
    this.origin = workspace.scratch(rowCount)
  }

  /** Leaves a guess in the active set, and says whether it is a good one. */
  guess(): boolean {
    const { multipliers } = this.set
    const { objectiveCount } = this.program
    multipliers.fill(0).fill(1 / objectiveCount, 0, objectiveCount)
    let height = this.minimiseLagrangian()
    for (let iteration = 0; iteration < MOST_ITERATIONS && height > -Infinity; iteration++) {
      if (this.chooseRows() <= HANDOVER) return this.handOver()
      do this.findTarget()
      while (this.dropNegative())
      height = this.climb(height)
    }
    return false
  }

  /** Moves z to the Lagrangian's minimum over the box, and returns φ. */
  private minimiseLagrangian(): number {
    const { program, slope, diagonal, free } = this
    const { z, sides, multipliers } = this.set
    const { size, rowCount, lower, upper } = program
    program.kernels.addCombination(slope.fill(0), program.gradients, rowCount, program.stride, multipliers)
    program.diagonalOfHessian(diagonal, multipliers)
    let count = 0
    for (let j = 0; j < size - 1; j++) {
      const least = -slope[j] / diagonal[j]
      sides[j] = least <= lower[j] ? -1 : least >= upper[j] ? 1 : 0
      z[j] = Math.min(Math.max(least, lower[j]), upper[j])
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

  private weighValues(count: number): number {
    const { values } = this.program
    let sum = 0
    for (let i = 0; i < count; i++) sum += this.set.multipliers[i] * values[i]
    return sum
  }

  /** Takes the rows that have a multiplier and the most violated others, and returns the largest relative error. */
  private chooseRows(): number {
    const { excesses } = this
    const { values, norms, rowCount, objectiveCount } = this.program
    const level = this.weighValues(objectiveCount)
    let error = 0
    for (let i = 0; i < rowCount; i++) {
      excesses[i] = (values[i] - (i < objectiveCount ? level : 0)) / norms[i]
      error = Math.max(error, this.isAtZero(i) ? excesses[i] : Math.abs(excesses[i]))
    }
    for (let i = 0; i < rowCount; i++)
      this.weights[i] = !this.isAtZero(i) || excesses[i] > ENTRY * error ? 1 / norms[i] : 0
    return error
  }

  private isAtZero(row: number): boolean {
    return this.set.multipliers[row] === 0 && !this.program.isEquality[row]
  }

  /** Newton's next λ: J D⁻¹ Jᵀ λ = c + rise · e on the free variables. e marks the objectives, and rise makes Σ alpha 1. */
  private findTarget(): void {
    const { program, weights, whitened, matrix, ascent, tilt, target, free, freeCount, slope } = this
    const { kernels, values, rowCount, objectiveCount } = program
    const length = even(freeCount)
    const rows = kernels.gather(
      whitened,
      length,
      1,
      program.jacobian,
      program.stride,
      weights,
      rowCount,
      free,
      freeCount,
    )
    for (let a = 0; a < freeCount; a++) slope[a] = 1 / Math.sqrt(this.diagonal[free[a]])
    for (let first = 0; first < rows * length; first += length) {
      for (let a = 0; a < freeCount; a++) whitened[first + a] *= slope[a]
      if (length > freeCount) whitened[first + freeCount] = 0
    }
    const width = even(rows)
    matrix.fill(0, 0, rows * width)
    kernels.addGram(matrix, width, whitened, rows, length, length)
    for (let k = 0; k < rows; k++) matrix[k * width + k] += RIDGE * (matrix[k * width + k] + 1 / program.unit)
    kernels.cholesky(matrix, rows, width)

    let objectives = 0
    for (let i = 0, k = 0; i < rowCount; i++) {
      if (weights[i] === 0) continue
      ascent[k] = weights[i] * values[i]
      tilt[k++] = i < objectiveCount ? weights[i] : 0
      if (i < objectiveCount) objectives++
    }
    kernels.solveCholesky(matrix, rows, width, ascent)
    kernels.solveCholesky(matrix, rows, width, tilt)
    let ascentSum = 0
    let tiltSum = 0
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
      if (!(target[i] < 0) || this.program.isEquality[i]) continue
      weights[i] = 0
      hasDropped = true
    }
    return hasDropped
  }

  /** Halves the step toward the target until φ rises above `height`. Returns the new φ, or −∞ if it never does. */
  private climb(height: number): number {
    const { origin, target } = this
    const { multipliers } = this.set
    origin.set(multipliers)
    for (let halvings = 0, share = 1; halvings <= MOST_HALVINGS; halvings++, share /= 2) {
      for (let i = 0; i < target.length; i++) multipliers[i] = (1 - share) * origin[i] + share * target[i]
      const reached = this.minimiseLagrangian()
      if (reached > height) return reached
    }
    return -Infinity
  }

  private handOver(): true {
    const { program, set } = this
    const { size, rowCount, objectiveCount, unit } = program
    set.z[size - 1] = this.weighValues(objectiveCount) / unit
    for (let i = 0; i < rowCount; i++) set.isActive[i] = set.multipliers[i] > 0 ? 1 : 0
    for (let j = 0; j < size - 1; j++) set.boundMultipliers[j] = -this.slope[j] - this.diagonal[j] * set.z[j]
    return true
  }
}
