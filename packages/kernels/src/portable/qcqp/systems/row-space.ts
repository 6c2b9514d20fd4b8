import { even } from '../../arrays.js'
import {
  addCombination,
  addGram,
  cholesky,
  copy,
  dot,
  gather,
  type Integers,
  type int,
  integers,
  multiply,
  type Reals,
  reals,
  solveCholesky,
  tail,
} from '../../platform.js'
import type { DenseProgram } from '../dense-program.js'
import { NewtonSystem } from './newton-system.js'

/**
 * For many variables and few dense vectors. The matrix is S + UᵀU, where S is diagonal and U holds the rows and
 * factors, so Woodbury's identity leaves C = I + U S⁻¹ Uᵀ, one row for each vector.
 *
 * Near a vertex S tends to 0 on about as many variables as U has rows, and dividing by it would lose them. Those stay
 * unknowns, in the small system S_b + U_bᵀ C⁻¹ U_b.
 */
export class RowSpaceSystem extends NewtonSystem {
  private readonly diagonal: Reals
  /** 1 / √S for the variables that are eliminated, and 0 for the rest. */
  private readonly inverseRoots: Reals
  private readonly everyVariable: Integers
  /** The variables that stay unknowns, by rising S. */
  private readonly basic: Integers
  private basicCount: int = 0
  private readonly rowRoots: Reals
  private readonly factorRoots: Reals
  /** Y = U / √S. The rows of J come first. */
  private whitened: Reals = reals(0)
  private rank: int = 0
  private readonly capacitance: Reals
  /** U_bᵀ, and the same times C⁻¹. */
  private readonly border: Reals
  private readonly solvedBorder: Reals
  private readonly reduced: Reals
  private readonly small: Reals
  private readonly basicStep: Reals
  /** The stride of the small matrices. */
  private readonly width: int

  constructor(private readonly program: DenseProgram) {
    super()
    const { stride, rowCount, factorOwners } = program
    const width = even(rowCount + factorOwners.length + 1)
    this.width = width
    this.capacitance = reals(width * width)
    this.border = reals(width * width)
    this.solvedBorder = reals(width * width)
    this.reduced = reals(width * width)
    this.small = reals(width)
    this.basicStep = reals(width)
    this.basic = integers(width)
    this.diagonal = reals(stride)
    this.inverseRoots = reals(stride)
    this.rowRoots = reals(rowCount)
    this.factorRoots = reals(factorOwners.length)
    this.everyVariable = integers(stride)
    for (let j = 0; j < stride; j++) this.everyVariable[j] = j
    this.work = (0.5 * width * width + 100) * stride
  }

  override factor(multipliers: Reals, primalDiagonal: Reals, dualDiagonal: Reals): boolean {
    const { program, rowRoots, factorRoots, capacitance, diagonal, width } = this
    const { size, stride } = program
    if (this.whitened.length === 0) this.whitened = reals(width * stride)
    for (let i = 0; i < rowRoots.length; i++) rowRoots[i] = 1 / Math.sqrt(dualDiagonal[i])
    for (let k = 0; k < factorRoots.length; k++) factorRoots[k] = Math.sqrt(multipliers[program.factorOwners[k]])
    program.diagonalOfHessian(diagonal, multipliers)
    for (let j = 0; j < size; j++) diagonal[j] += primalDiagonal[j]
    this.rank = this.gatherVectors(this.whitened, stride, 1, this.everyVariable, stride)
    this.chooseBasic()
    this.whiten()
    capacitance.fill(0)
    for (let k = 0; k < this.rank; k++) capacitance[k * width + k] = 1
    addGram(capacitance, width, this.whitened, this.rank, stride, stride)
    cholesky(capacitance, this.rank, width)
    this.factorBasicPart()
    return true
  }

  override solve(dualRhs: Reals, primalRhs: Reals, _tolerance: number): void {
    const { rowRoots, inverseRoots, small, basicStep, basic, basicCount, rank, width } = this
    const { stride, rowCount } = this.program
    for (let b = 0; b < basicCount; b++) basicStep[b] = dualRhs[basic[b]]
    for (let j = 0; j < stride; j++) dualRhs[j] *= inverseRoots[j]

    // w = C⁻¹ (Y dualRhs / √S − scaled primalRhs + U_b dz_b), with dz_b from the small system.
    multiply(small.fill(0), this.whitened, rank, stride, dualRhs)
    for (let i = 0, k = 0; i < rowCount; i++) {
      if (rowRoots[i] === 0) continue
      small[k] -= rowRoots[i] * primalRhs[i]
      k++
    }
    solveCholesky(this.capacitance, rank, width, small)
    for (let b = 0; b < basicCount; b++) basicStep[b] -= dot(this.border, b * width, small, 0, rank)
    solveCholesky(this.reduced, basicCount, width, basicStep)
    addCombination(small, this.solvedBorder, basicCount, width, basicStep)
    for (let i = 0, k = 0; i < rowCount; i++) primalRhs[i] = rowRoots[i] === 0 ? 0 : rowRoots[i] * small[k++]

    for (let k = 0; k < rank; k++) small[k] = -small[k]
    addCombination(dualRhs, this.whitened, rank, stride, small)
    for (let j = 0; j < stride; j++) dualRhs[j] *= inverseRoots[j]
    for (let b = 0; b < basicCount; b++) dualRhs[basic[b]] = basicStep[b]
  }

  /** Copies some columns of U, and returns its number of rows. */
  private gatherVectors(out: Reals, rowStep: int, columnStep: int, columns: Integers, count: int): int {
    const { rowRoots, factorRoots } = this
    const { jacobian, factors, stride } = this.program
    const rows = gather(out, rowStep, columnStep, jacobian, stride, rowRoots, rowRoots.length, columns, count)
    const rest = tail(out, rows * rowStep)
    return rows + gather(rest, rowStep, columnStep, factors, stride, factorRoots, factorRoots.length, columns, count)
  }

  /** Keeps the variables of least S, one more than U has rows, by insertion into a short sorted list. */
  private chooseBasic(): void {
    const { diagonal, basic, rank } = this
    let count = 0
    for (let j = 0; j < this.program.size; j++) {
      if (diagonal[j] === Infinity || (count > rank && diagonal[j] >= diagonal[basic[rank]])) continue
      let at = count > rank ? rank : count++
      for (; at > 0 && diagonal[basic[at - 1]] > diagonal[j]; at--) basic[at] = basic[at - 1]
      basic[at] = j
    }
    this.basicCount = count
  }

  private whiten(): void {
    const { inverseRoots, whitened } = this
    const { size, stride } = this.program
    for (let j = 0; j < size; j++) inverseRoots[j] = 1 / Math.sqrt(this.diagonal[j])
    for (let b = 0; b < this.basicCount; b++) inverseRoots[this.basic[b]] = 0
    for (let offset = 0; offset < this.rank * stride; offset += stride) {
      for (let j = 0; j < size; j++) whitened[offset + j] *= inverseRoots[j]
    }
  }

  private factorBasicPart(): void {
    const { border, solvedBorder, reduced, small, basicStep, basic, basicCount, rank, width } = this
    this.gatherVectors(border.fill(0), 1, width, basic, basicCount)
    for (let b = 0; b < basicCount; b++) {
      copy(small, 0, border, b * width, width)
      solveCholesky(this.capacitance, rank, width, small)
      copy(solvedBorder, b * width, small, 0, width)
      multiply(basicStep, border, b + 1, width, small)
      basicStep[b] += this.diagonal[basic[b]]
      copy(reduced, b * width, basicStep, 0, width)
    }
    cholesky(reduced, basicCount, width)
  }
}
