import type { Workspace } from '@majorant/kernels'
import { even, type Program } from '../program.js'
import { FreeBlock } from './free-block.js'
import type { NewtonSystem } from './newton-system.js'

const MOST_UNKNOWNS = 300

/**
 * Solves the whole system by elimination with pivoting, which stays accurate when stiffness and softness are next to 0.
 * It is for an active set, where few variables are free and few rows count. Each `factor` serves one `solve`.
 */
export class PivotedSystem implements NewtonSystem {
  /** The most free variables and rows together. */
  readonly capacity: number
  private readonly block: FreeBlock
  private readonly matrix: Float64Array
  /** Brings each row that counts to the size of the objective's, so that pivots compare. */
  private readonly scales: Float64Array
  private readonly packed: Float64Array
  private readonly border: Float64Array
  private order = 0

  constructor(
    private readonly program: Program,
    workspace: Workspace,
  ) {
    this.capacity = program.hasSparseParts ? 0 : Math.min(program.size + program.rowCount, MOST_UNKNOWNS)
    this.block = new FreeBlock(program, workspace, Math.min(program.size, this.capacity))
    this.matrix = workspace.scratch(this.capacity * even(this.capacity))
    this.border = workspace.scratch(Math.ceil(this.capacity ** 2 / 4))
    this.scales = workspace.scratch(program.rowCount)
    this.packed = workspace.scratch(this.capacity)
  }

  factor(multipliers: Float64Array, stiffness: Float64Array, softness: Float64Array): void {
    const { program, block, matrix, scales, border } = this
    block.select(stiffness)
    const { count } = block
    for (let i = 0; i < scales.length; i++) scales[i] = softness[i] < Infinity ? program.unit / program.norms[i] : 0
    const rows = program.kernels.gather(
      border,
      count,
      1,
      program.jacobian,
      program.stride,
      scales,
      scales.length,
      block.variables,
      count,
    )
    const order = count + rows
    const stride = even(order)
    this.order = order
    matrix.fill(0, 0, order * stride)
    block.addHessian(matrix, stride, multipliers, stiffness)
    for (let a = 0; a < count; a++) for (let b = 0; b < a; b++) matrix[b * stride + a] = matrix[a * stride + b]
    for (let i = 0, a = count; i < scales.length; i++) {
      if (scales[i] === 0) continue
      for (let b = 0; b < count; b++) matrix[a * stride + b] = matrix[b * stride + a] = border[(a - count) * count + b]
      matrix[a * stride + a] = -softness[i] * scales[i] * scales[i]
      a++
    }
  }

  solve(force: Float64Array, shift: Float64Array): void {
    const { scales, packed, order } = this
    const { variables, count } = this.block
    for (let a = 0; a < count; a++) packed[a] = force[variables[a]]
    for (let i = 0, a = count; i < scales.length; i++) if (scales[i] !== 0) packed[a++] = scales[i] * shift[i]
    this.program.kernels.solvePivoted(this.matrix, order, even(order), packed)
    force.fill(0)
    for (let a = 0; a < count; a++) force[variables[a]] = packed[a]
    for (let i = 0, a = count; i < scales.length; i++) shift[i] = scales[i] === 0 ? 0 : scales[i] * packed[a++]
  }
}
