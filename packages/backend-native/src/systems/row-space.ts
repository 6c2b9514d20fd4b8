import type { Workspace } from '@majorant/kernels'
import { even, type Program } from '../program.js'
import { Envelope } from './envelope.js'
import type { NewtonSystem } from './newton-system.js'

/**
 * For many variables and few dense vectors. The matrix is S + UᵀU, where S is diagonal or sparse and U holds the dense
 * rows and factors, so Woodbury's identity leaves C = I + U S⁻¹ Uᵀ, one row for each vector.
 *
 * Near a vertex S tends to 0 on about as many variables as U has rows, and dividing by it would lose them. Those stay
 * unknowns, in the small system S_b + U_bᵀ C⁻¹ U_b.
 */
export class RowSpaceSystem implements NewtonSystem {
  private readonly envelope: Envelope
  private readonly diagonal: Float64Array
  /** 1 / √S for the variables that are eliminated on their own; 1 for coupled ones; 0 for the rest. */
  private readonly inverseRoots: Float64Array
  private readonly everyVariable: Int32Array
  /** The variables that stay unknowns, by rising S. */
  private readonly basic: Int32Array
  private basicCount = 0
  private readonly rowRoots: Float64Array
  private readonly factorRoots: Float64Array
  private readonly sparseWeights: Float64Array
  /** Y = U L⁻ᵀ, where S = L Lᵀ. The rows of J come first. */
  private readonly whitened: Float64Array
  private rank = 0
  private readonly capacitance: Float64Array
  /** U_bᵀ, and the same times C⁻¹. */
  private readonly border: Float64Array
  private readonly solvedBorder: Float64Array
  private readonly reduced: Float64Array
  private readonly small: Float64Array
  private readonly basicStep: Float64Array
  /** The stride of the small matrices. */
  private readonly width: number

  constructor(
    private readonly program: Program,
    workspace: Workspace,
  ) {
    const { size, stride, denseRows, factorOwners, sparseFactors, sparseJacobian } = program
    const width = even(denseRows + factorOwners.length + 1)
    this.width = width
    this.whitened = workspace.scratch(width * stride)
    this.capacitance = workspace.scratch(width * width)
    this.border = workspace.scratch(width * width)
    this.solvedBorder = workspace.scratch(width * width)
    this.reduced = workspace.scratch(width * width)
    this.small = workspace.scratch(width)
    this.basicStep = workspace.scratch(width)
    this.basic = workspace.integers(width)
    this.diagonal = workspace.scratch(stride)
    this.inverseRoots = workspace.zeros(stride)
    this.rowRoots = workspace.scratch(denseRows)
    this.factorRoots = workspace.scratch(factorOwners.length)
    this.sparseWeights = workspace.scratch(sparseJacobian.count)
    this.everyVariable = workspace.integers(stride)
    for (let j = 0; j < stride; j++) this.everyVariable[j] = j
    this.envelope = new Envelope(size, program.hasSparseParts ? [sparseFactors, sparseJacobian] : [])
  }

  factor(multipliers: Float64Array, stiffness: Float64Array, softness: Float64Array): void {
    const { program, rowRoots, factorRoots, capacitance, width } = this
    for (let i = 0; i < rowRoots.length; i++) rowRoots[i] = 1 / Math.sqrt(softness[i])
    for (let k = 0; k < factorRoots.length; k++) factorRoots[k] = Math.sqrt(multipliers[program.factorOwners[k]])
    this.factorSparsePart(multipliers, stiffness, softness)
    this.rank = this.gatherVectors(this.whitened, program.stride, 1, this.everyVariable, program.stride)
    this.chooseBasic()
    this.whiten()
    capacitance.fill(0)
    for (let k = 0; k < this.rank; k++) capacitance[k * width + k] = 1
    program.kernels.addGram(capacitance, width, this.whitened, this.rank, program.stride, program.stride)
    program.kernels.cholesky(capacitance, this.rank, width)
    this.factorBasicPart()
  }

  solve(force: Float64Array, shift: Float64Array): void {
    const {
      program,
      envelope,
      rowRoots,
      sparseWeights,
      inverseRoots,
      small,
      basicStep,
      basic,
      basicCount,
      rank,
      width,
    } = this
    const { kernels, stride, denseRows, sparseJacobian } = program
    for (let i = 0; i < sparseWeights.length; i++)
      sparseJacobian.addTo(force, sparseWeights[i] * shift[denseRows + i], i)
    for (let b = 0; b < basicCount; b++) basicStep[b] = force[basic[b]]
    for (let j = 0; j < stride; j++) force[j] *= inverseRoots[j]
    envelope.forward(force)

    // w = C⁻¹ (Y L⁻¹ force − scaled shift + U_b dz_b), with dz_b from the small system.
    kernels.multiply(small.fill(0), this.whitened, rank, stride, force)
    for (let i = 0, k = 0; i < denseRows; i++) if (rowRoots[i] !== 0) small[k++] -= rowRoots[i] * shift[i]
    kernels.solveCholesky(this.capacitance, rank, width, small)
    for (let b = 0; b < basicCount; b++)
      for (let k = 0; k < rank; k++) basicStep[b] -= this.border[b * width + k] * small[k]
    kernels.solveCholesky(this.reduced, basicCount, width, basicStep)
    kernels.addCombination(small, this.solvedBorder, basicCount, width, basicStep)
    for (let i = 0, k = 0; i < denseRows; i++) shift[i] = rowRoots[i] === 0 ? 0 : rowRoots[i] * small[k++]

    for (let k = 0; k < rank; k++) small[k] = -small[k]
    kernels.addCombination(force, this.whitened, rank, stride, small)
    envelope.backward(force)
    for (let j = 0; j < stride; j++) force[j] *= inverseRoots[j]
    for (let b = 0; b < basicCount; b++) force[basic[b]] = basicStep[b]
    for (let i = 0; i < sparseWeights.length; i++)
      shift[denseRows + i] = sparseWeights[i] * (sparseJacobian.times(i, force) - shift[denseRows + i])
  }

  private factorSparsePart(multipliers: Float64Array, stiffness: Float64Array, softness: Float64Array): void {
    const { program, envelope, diagonal, sparseWeights } = this
    const { sparseFactors, sparseOwners, sparseJacobian, denseRows } = program
    program.diagonalOfHessian(diagonal, multipliers)
    for (let j = 0; j < program.size; j++) diagonal[j] += stiffness[j]
    envelope.clear()
    for (let k = 0; k < sparseFactors.count; k++)
      envelope.addOuterProduct(sparseFactors, k, multipliers[sparseOwners[k]], diagonal)
    for (let i = 0; i < sparseJacobian.count; i++) {
      sparseWeights[i] = 1 / softness[denseRows + i]
      envelope.addOuterProduct(sparseJacobian, i, sparseWeights[i], diagonal)
    }
    envelope.factor(diagonal)
  }

  /** Copies some columns of U, and returns its number of rows. */
  private gatherVectors(
    out: Float64Array,
    rowStep: number,
    columnStep: number,
    columns: Int32Array,
    count: number,
  ): number {
    const { kernels, jacobian, factors, stride } = this.program
    const rows = kernels.gather(
      out,
      rowStep,
      columnStep,
      jacobian,
      stride,
      this.rowRoots,
      this.rowRoots.length,
      columns,
      count,
    )
    const rest = out.subarray(rows * rowStep)
    return (
      rows +
      kernels.gather(
        rest,
        rowStep,
        columnStep,
        factors,
        stride,
        this.factorRoots,
        this.factorRoots.length,
        columns,
        count,
      )
    )
  }

  /** Keeps the uncoupled variables of least S, one more than U has rows, by insertion into a short sorted list. */
  private chooseBasic(): void {
    const { diagonal, basic, rank } = this
    let count = 0
    for (let j = 0; j < this.program.size; j++) {
      if (
        this.envelope.places[j] >= 0 ||
        diagonal[j] === Infinity ||
        (count > rank && diagonal[j] >= diagonal[basic[rank]])
      )
        continue
      let at = count > rank ? rank : count++
      for (; at > 0 && diagonal[basic[at - 1]] > diagonal[j]; at--) basic[at] = basic[at - 1]
      basic[at] = j
    }
    this.basicCount = count
  }

  private whiten(): void {
    const { envelope, inverseRoots, whitened } = this
    const { size, stride } = this.program
    for (let j = 0; j < size; j++) inverseRoots[j] = envelope.places[j] >= 0 ? 1 : 1 / Math.sqrt(this.diagonal[j])
    for (let b = 0; b < this.basicCount; b++) inverseRoots[this.basic[b]] = 0
    for (let offset = 0; offset < this.rank * stride; offset += stride) {
      for (let j = 0; j < size; j++) whitened[offset + j] *= inverseRoots[j]
      envelope.forward(whitened, offset)
    }
  }

  private factorBasicPart(): void {
    const { border, solvedBorder, reduced, small, basic, basicCount, rank, width } = this
    const { kernels } = this.program
    this.gatherVectors(border.fill(0), 1, width, basic, basicCount)
    for (let b = 0; b < basicCount; b++) {
      for (let k = 0; k < width; k++) small[k] = border[b * width + k]
      kernels.solveCholesky(this.capacitance, rank, width, small)
      solvedBorder.set(small, b * width)
      kernels.multiply(this.basicStep, border, b + 1, width, small)
      this.basicStep[b] += this.diagonal[basic[b]]
      reduced.set(this.basicStep, b * width)
    }
    kernels.cholesky(reduced, basicCount, width)
  }
}
