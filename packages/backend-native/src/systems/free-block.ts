import type { Workspace } from '@majorant/kernels'
import { even, type Program } from '../program.js'

/** Assembles dense matrices over the variables that are free to move. */
export class FreeBlock {
  /** The free variables are the first `count` of these. */
  readonly variables: Int32Array
  count = 0
  private readonly weights: Float64Array
  private readonly diagonal: Float64Array
  private readonly panel: Float64Array
  private readonly panelStride: number

  constructor(
    private readonly program: Program,
    workspace: Workspace,
    capacity: number,
  ) {
    this.panelStride = even(Math.max(program.denseRows, program.factorOwners.length))
    this.variables = workspace.integers(program.size)
    this.weights = workspace.scratch(program.factorOwners.length)
    this.diagonal = workspace.scratch(program.stride)
    this.panel = workspace.scratch(capacity * this.panelStride)
  }

  select(stiffness: Float64Array): void {
    let count = 0
    for (let j = 0; j < this.program.size; j++) if (stiffness[j] < Infinity) this.variables[count++] = j
    this.count = count
  }

  /** Adds the lower triangle of Σ multipliers_i H_i + diag(stiffness). */
  addHessian(matrix: Float64Array, stride: number, multipliers: Float64Array, stiffness: Float64Array): void {
    const { program, variables, count, weights, diagonal } = this
    for (let k = 0; k < weights.length; k++) weights[k] = Math.sqrt(multipliers[program.factorOwners[k]])
    this.addOuterProducts(matrix, stride, program.factors, weights.length, weights)
    program.diagonalOfHessian(diagonal, multipliers)
    for (let a = 0; a < count; a++) matrix[a * stride + a] += diagonal[variables[a]] + stiffness[variables[a]]
    const n = program.size - 1
    for (const { owner, matrix: dense } of program.denseTerms) {
      const weight = multipliers[owner]
      for (let a = 0; weight > 0 && a < count && variables[a] < n; a++) {
        for (let b = 0; b <= a; b++) matrix[a * stride + b] += weight * dense[variables[a] * n + variables[b]]
      }
    }
  }

  /** Adds the lower triangle of Σ roots_k² v_k v_kᵀ, over the rows v_k of `vectors`. */
  addOuterProducts(
    matrix: Float64Array,
    stride: number,
    vectors: Float64Array,
    rows: number,
    roots: Float64Array,
  ): void {
    const { panel, panelStride, count, program } = this
    const taken = program.kernels.gather(
      panel,
      1,
      panelStride,
      vectors,
      program.stride,
      roots,
      rows,
      this.variables,
      count,
    )
    if (taken % 2 === 1) for (let a = 0; a < count; a++) panel[a * panelStride + taken] = 0
    program.kernels.addGram(matrix, stride, panel, count, panelStride, even(taken))
  }
}
