import { even } from '../../arrays.js'
import { addGram, gather, type Integers, type int, integers, type Reals, reals, tail } from '../../platform.js'
import type { DenseProgram } from '../dense-program.js'

/** Assembles dense matrices over the variables that are free to move. */
export class FreeBlock {
  /** The free variables are the first `count` of these. */
  readonly variables: Integers
  count: int = 0
  /** By variable: its place among the free ones, or −1. */
  private readonly places: Integers
  private readonly weights: Reals
  private readonly diagonal: Reals
  /** Vectors whose outer products are to be added, one a column. */
  private panel: Reals = reals(0)
  private readonly panelStride: int
  /** The panel's columns that are in use. */
  private taken: int = 0

  constructor(private readonly program: DenseProgram) {
    this.panelStride = even(program.rowCount + program.factorOwners.length)
    this.variables = integers(program.size)
    this.places = integers(program.size)
    this.weights = reals(program.factorOwners.length)
    this.diagonal = reals(program.stride)
  }

  select(primalDiagonal: Reals): void {
    let count = 0
    for (let j = 0; j < this.program.size; j++) {
      this.places[j] = primalDiagonal[j] < Infinity ? count : -1
      if (primalDiagonal[j] < Infinity) this.variables[count++] = j
    }
    this.count = count
    this.taken = 0
  }

  /** Adds the lower triangle of the Lagrangian's Hessian + diag(primalDiagonal), and of what was included. */
  addHessian(matrix: Reals, stride: int, multipliers: Reals, primalDiagonal: Reals): void {
    const { program, variables, count, weights, diagonal } = this
    const { matrices, matrixOwners, shift, size } = program
    for (let k = 0; k < weights.length; k++) weights[k] = Math.sqrt(multipliers[program.factorOwners[k]])
    this.include(program.factors, weights.length, weights)
    this.addOuterProducts(matrix, stride)
    program.diagonalOfHessian(diagonal, multipliers)
    for (let a = 0; a < count; a++) {
      const j = variables[a]
      matrix[a * stride + a] += diagonal[j] + primalDiagonal[j] + (j < size - 1 ? shift : 0)
    }
    for (let k = 0; k < matrixOwners.length; k++) {
      const weight = multipliers[matrixOwners[k]]
      for (let a = 0; weight > 0 && a < count; a++) {
        const row = (k * program.stride + variables[a]) * program.stride
        for (let b = 0; b <= a; b++) matrix[a * stride + b] += weight * matrices[row + variables[b]]
      }
    }
    if (program.terms.count > 0) this.addTerms(matrix, stride, multipliers)
  }

  /** Sets aside Σ roots_k² v_k v_kᵀ, over the rows v_k of `vectors`. One long product is quicker than two short ones. */
  include(vectors: Reals, rows: int, roots: Reals): void {
    const { panelStride, count, variables } = this
    if (rows === 0 || count === 0) return
    if (this.panel.length < count * panelStride) this.panel = reals((count + 8) * panelStride)
    const rest = tail(this.panel, this.taken)
    this.taken += gather(rest, 1, panelStride, vectors, this.program.stride, roots, rows, variables, count)
  }

  private addOuterProducts(matrix: Reals, stride: int): void {
    const { panel, panelStride, count, taken } = this
    if (taken % 2 === 1) for (let a = 0; a < count; a++) panel[a * panelStride + taken] = 0
    if (taken > 0) addGram(matrix, stride, panel, count, panelStride, even(taken))
  }

  private addTerms(matrix: Reals, stride: int, multipliers: Reals): void {
    const { places } = this
    const { rowCount } = this.program
    const { starts, rows, columns, values } = this.program.terms
    for (let owner = 0; owner <= rowCount; owner++) {
      const weight = owner < rowCount ? multipliers[owner] : 1.0
      for (let k = starts[owner]; weight !== 0 && k < starts[owner + 1]; k++) {
        const a = places[rows[k]]
        const b = places[columns[k]]
        if (a >= 0 && b >= 0)
          matrix[a > b ? a * stride + b : b * stride + a] += (a === b ? 2 * weight : weight) * values[k]
      }
    }
  }
}
