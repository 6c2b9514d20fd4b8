import { even } from '../../arrays.js'
import { cholesky, type Reals, reals, solveCholesky } from '../../platform.js'
import type { DenseProgram } from '../dense-program.js'
import { FreeBlock } from './free-block.js'
import { NewtonSystem } from './newton-system.js'

/** Eliminates dλ and factors the dense matrix H + Jᵀ dualDiagonal⁻¹ J. Best when the variables are few. */
export class VariableSpaceSystem extends NewtonSystem {
  private readonly block: FreeBlock
  private matrix: Reals = reals(0)
  private readonly weights: Reals
  private readonly rowScratch: Reals
  private readonly packed: Reals

  constructor(private readonly program: DenseProgram) {
    super()
    const { size, rowCount } = program
    this.block = new FreeBlock(program)
    this.weights = reals(rowCount)
    this.rowScratch = reals(rowCount)
    this.packed = reals(program.stride)
    this.correctors = 2
    this.work = 0.5 * size * size * (size + rowCount + program.factorOwners.length)
  }

  override factor(multipliers: Reals, primalDiagonal: Reals, dualDiagonal: Reals): boolean {
    if (this.matrix.length === 0) this.matrix = reals(this.program.size * this.program.stride)
    const { program, block, matrix, weights, rowScratch } = this
    block.select(primalDiagonal)
    const stride = even(block.count)
    for (let i = 0; i < weights.length; i++) {
      weights[i] = 1 / dualDiagonal[i]
      rowScratch[i] = Math.sqrt(weights[i])
    }
    matrix.fill(0, 0, block.count * stride)
    block.include(program.jacobian, program.rowCount, rowScratch)
    block.addHessian(matrix, stride, multipliers, primalDiagonal)
    return cholesky(matrix, block.count, stride)
  }

  override solve(dualRhs: Reals, primalRhs: Reals, _tolerance: number): void {
    const { program, weights, rowScratch, packed } = this
    const { variables, count } = this.block
    for (let i = 0; i < weights.length; i++) rowScratch[i] = weights[i] * primalRhs[i]
    program.addSlopes(dualRhs, rowScratch)
    for (let a = 0; a < count; a++) packed[a] = dualRhs[variables[a]]
    solveCholesky(this.matrix, count, even(count), packed)
    dualRhs.fill(0)
    for (let a = 0; a < count; a++) dualRhs[variables[a]] = packed[a]
    program.slopesAlong(rowScratch, dualRhs)
    for (let i = 0; i < weights.length; i++) primalRhs[i] = weights[i] * (rowScratch[i] - primalRhs[i])
  }
}
