import { even } from '../../arrays.js'
import { gather, type int, type Reals, reals, solvePivoted } from '../../platform.js'
import type { DenseProgram } from '../dense-program.js'
import { FreeBlock } from './free-block.js'
import { NewtonSystem } from './newton-system.js'

/**
 * Solves the whole system by elimination with pivoting, which stays accurate when both diagonals are next to 0. It is
 * for an active set, where few variables are free and few rows count. Each `factor` serves one `solve`, and tells
 * nothing of the inertia.
 */
export class PivotedSystem extends NewtonSystem {
  private readonly block: FreeBlock
  private matrix: Reals = reals(0)
  private border: Reals = reals(0)
  private packed: Reals = reals(0)
  /** Brings each row that counts to the size of the objective's, so that pivots compare. */
  private readonly scales: Reals
  private order: int = 0

  constructor(private readonly program: DenseProgram) {
    super()
    this.block = new FreeBlock(program)
    this.scales = reals(program.rowCount)
  }

  override factor(multipliers: Reals, primalDiagonal: Reals, dualDiagonal: Reals): boolean {
    const { program, block, scales } = this
    const { rowCount } = program
    block.select(primalDiagonal)
    const { count } = block
    let order = count
    for (let i = 0; i < rowCount; i++) {
      scales[i] = dualDiagonal[i] < Infinity ? program.unit / program.norms[i] : 0
      if (scales[i] !== 0) order++
    }
    this.resize(order)
    const { matrix, border } = this
    const stride = even(order)
    gather(border, count, 1, program.jacobian, program.stride, scales, rowCount, block.variables, count)
    matrix.fill(0, 0, order * stride)
    block.addHessian(matrix, stride, multipliers, primalDiagonal)
    for (let a = 0; a < count; a++) for (let b = 0; b < a; b++) matrix[b * stride + a] = matrix[a * stride + b]
    for (let i = 0, a = count; i < rowCount; i++) {
      if (scales[i] === 0) continue
      for (let b = 0; b < count; b++) {
        matrix[a * stride + b] = border[(a - count) * count + b]
        matrix[b * stride + a] = border[(a - count) * count + b]
      }
      matrix[a * stride + a] = -dualDiagonal[i] * scales[i] * scales[i]
      a++
    }
    return true
  }

  override solve(dualRhs: Reals, primalRhs: Reals, _tolerance: number): void {
    const { scales, packed, order } = this
    const { variables, count } = this.block
    for (let a = 0; a < count; a++) packed[a] = dualRhs[variables[a]]
    for (let i = 0, a = count; i < scales.length; i++) if (scales[i] !== 0) packed[a++] = scales[i] * primalRhs[i]
    solvePivoted(this.matrix, order, even(order), packed)
    dualRhs.fill(0)
    for (let a = 0; a < count; a++) dualRhs[variables[a]] = packed[a]
    for (let i = 0, a = count; i < scales.length; i++) primalRhs[i] = scales[i] === 0 ? 0 : scales[i] * packed[a++]
  }

  private resize(order: int): void {
    this.order = order
    if (order <= this.packed.length) return
    const capacity = even(order + (order >> 2) + 4)
    this.matrix = reals(capacity * capacity)
    this.border = reals((capacity * capacity) >> 2)
    this.packed = reals(capacity)
  }
}
