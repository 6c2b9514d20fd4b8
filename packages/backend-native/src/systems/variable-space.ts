import type { Workspace } from '@majorant/kernels'
import { even, type Program } from '../program.js'
import { FreeBlock } from './free-block.js'
import type { NewtonSystem } from './newton-system.js'

/** Eliminates dλ and factors the dense matrix H + Jᵀ softness⁻¹ J. Best when the variables are few. */
export class VariableSpaceSystem implements NewtonSystem {
  private readonly block: FreeBlock
  private readonly matrix: Float64Array
  private readonly weights: Float64Array
  private readonly rowScratch: Float64Array
  private readonly packed: Float64Array

  constructor(
    private readonly program: Program,
    workspace: Workspace,
  ) {
    this.block = new FreeBlock(program, workspace, program.size)
    this.matrix = workspace.scratch(program.size * program.stride)
    this.weights = workspace.scratch(program.rowCount)
    this.rowScratch = workspace.scratch(program.rowCount)
    this.packed = workspace.scratch(program.stride)
  }

  factor(multipliers: Float64Array, stiffness: Float64Array, softness: Float64Array): void {
    const { program, block, matrix, weights, rowScratch } = this
    block.select(stiffness)
    const stride = even(block.count)
    for (let i = 0; i < weights.length; i++) {
      weights[i] = 1 / softness[i]
      rowScratch[i] = Math.sqrt(weights[i])
    }
    matrix.fill(0, 0, block.count * stride)
    block.addHessian(matrix, stride, multipliers, stiffness)
    block.addOuterProducts(matrix, stride, program.jacobian, program.rowCount, rowScratch)
    program.kernels.cholesky(matrix, block.count, stride)
  }

  solve(force: Float64Array, shift: Float64Array): void {
    const { program, weights, rowScratch, packed } = this
    const { variables, count } = this.block
    for (let i = 0; i < weights.length; i++) rowScratch[i] = weights[i] * shift[i]
    program.addSlopes(force, rowScratch)
    for (let a = 0; a < count; a++) packed[a] = force[variables[a]]
    program.kernels.solveCholesky(this.matrix, count, even(count), packed)
    force.fill(0)
    for (let a = 0; a < count; a++) force[variables[a]] = packed[a]
    program.slopesAlong(rowScratch, force)
    for (let i = 0; i < weights.length; i++) shift[i] = weights[i] * (rowScratch[i] - shift[i])
  }
}
