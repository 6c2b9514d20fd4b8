import { even } from '../arrays.js'
import {
  addCombination,
  addDiagonalTerms,
  addRows,
  addScaled,
  copy,
  dot,
  type Integers,
  type int,
  integers,
  multiply,
  type Reals,
  reals,
  tail,
} from '../platform.js'
import { type Input, Part } from './input.js'
import type { Presolve } from './presolve.js'
import { Program } from './program.js'
import type { Survey } from './survey.js'
import { Terms } from './terms.js'

/** A program whose gradients, diagonals and factors are rows of dense matrices. */
export class DenseProgram extends Program {
  readonly jacobian: Reals
  /** At 0. */
  readonly gradients: Reals
  /** Empty if no row has one. */
  readonly diagonals: Reals
  /** By row: its multiple of the identity, as a Lipschitz bound has. */
  readonly identities: Reals
  readonly factors: Reals
  readonly factorOwners: Integers
  /** Dense curvatures, each `stride` by `stride`. */
  readonly matrices: Reals
  readonly matrixOwners: Integers

  /** Each factor and each matrix times the latest vector. */
  private readonly projections: Reals
  private readonly products: Reals
  private readonly rowScratch: Reals
  private readonly scratch: Reals

  constructor(input: Input, survey: Survey, presolve: Presolve) {
    super(input, survey, presolve, new Terms(input, presolve, false))
    const { rowCount } = input
    const stride = even(input.variables + 1)
    const { factorCount, denseCount } = survey
    this.jacobian = reals(rowCount * stride)
    this.gradients = reals(rowCount * stride)
    this.diagonals = reals(survey.hasDiagonals ? rowCount * stride : 0)
    this.identities = reals(rowCount)
    this.factors = reals(factorCount * stride)
    this.factorOwners = integers(factorCount)
    this.matrices = reals(denseCount * stride * stride)
    this.matrixOwners = integers(denseCount)
    this.projections = reals(factorCount)
    this.products = reals(denseCount * stride)
    this.rowScratch = reals(rowCount)
    this.scratch = reals(stride)
    this.read(input)
  }

  override evaluate(z: Reals): void {
    const { values, constants, jacobian, gradients, rowCount, stride, rowScratch, factorOwners, matrixOwners, terms } =
      this
    this.curvatureAlong(rowScratch, z)
    multiply(values, gradients, rowCount, stride, z)
    for (let i = 0; i < rowCount; i++) values[i] += constants[i] + rowScratch[i]

    if (this.diagonals.length > 0) addDiagonalTerms(jacobian, gradients, this.diagonals, rowCount, stride, z)
    else copy(jacobian, 0, gradients, 0, rowCount * stride)
    for (let i = 0; i < rowCount; i++)
      if (this.identities[i] !== 0) addScaled(jacobian, i * stride, this.identities[i], z, 0, this.size - 1)
    addRows(jacobian, factorOwners, this.factors, factorOwners.length, stride, this.projections)
    for (let k = 0; k < matrixOwners.length; k++)
      addScaled(jacobian, matrixOwners[k] * stride, 1, this.products, k * stride, stride)
    for (let i = 0; terms.count > 0 && i < rowCount; i++) terms.addProduct(jacobian, i * stride, 1, i, z)
  }

  override curvatureAlong(out: Reals, v: Reals): void {
    const { projections, products, factorOwners, matrixOwners, scratch, stride, rowCount, terms } = this
    if (this.diagonals.length > 0) {
      for (let j = 0; j < stride; j++) scratch[j] = 0.5 * v[j] * v[j]
      multiply(out, this.diagonals, rowCount, stride, scratch)
    } else out.fill(0)
    const halfSquare = 0.5 * dot(v, 0, v, 0, this.size - 1)
    for (let i = 0; i < rowCount; i++) out[i] += this.identities[i] * halfSquare
    multiply(projections, this.factors, factorOwners.length, stride, v)
    for (let k = 0; k < factorOwners.length; k++) out[factorOwners[k]] += 0.5 * projections[k] * projections[k]
    for (let k = 0; k < matrixOwners.length; k++) {
      // The matrix is symmetric, and a sum of its rows passes over the variables that do not move.
      products.fill(0, k * stride, (k + 1) * stride)
      addCombination(tail(products, k * stride), tail(this.matrices, k * stride * stride), this.size - 1, stride, v)
      out[matrixOwners[k]] += 0.5 * dot(products, k * stride, v, 0, stride)
    }
    for (let i = 0; terms.count > 0 && i < rowCount; i++) out[i] += terms.along(i, v)
  }

  override addRowHessiansTimes(out: Reals, weights: Reals, v: Reals): void {
    const { projections, factorOwners, matrixOwners, scratch, stride, terms } = this
    this.diagonalOfHessian(scratch, weights)
    for (let j = 0; j < stride; j++) out[j] += scratch[j] * v[j]
    for (let k = 0; k < factorOwners.length; k++) projections[k] *= weights[factorOwners[k]]
    addCombination(out, this.factors, factorOwners.length, stride, projections)
    for (let k = 0; k < matrixOwners.length; k++)
      addScaled(out, 0, weights[matrixOwners[k]], this.products, k * stride, stride)
    for (let i = 0; terms.count > 0 && i < this.rowCount; i++)
      if (weights[i] !== 0) terms.addProduct(out, 0, weights[i], i, v)
  }

  override slopesAlong(out: Reals, v: Reals): void {
    multiply(out, this.jacobian, this.rowCount, this.stride, v)
  }

  override addSlopes(out: Reals, weights: Reals): void {
    addCombination(out, this.jacobian, this.rowCount, this.stride, weights)
  }

  override rowLength(_row: int): int {
    return this.size
  }

  /** out = Σ weights_i · the diagonal term of H_i */
  diagonalOfHessian(out: Reals, weights: Reals): void {
    out.fill(dot(this.identities, 0, weights, 0, this.rowCount)).fill(0, this.size - 1)
    if (this.diagonals.length > 0) addCombination(out, this.diagonals, this.rowCount, this.stride, weights)
  }

  /** All curvature is diagonal, or in factors. */
  isDiagonalPlusLowRank(): boolean {
    return this.matrixOwners.length === 0 && this.terms.count === 0
  }

  private read(input: Input): void {
    const { stride } = this
    const n = input.variables
    let factor = 0
    let matrix = 0
    for (input.rewind(); input.next() && input.row < this.rowCount; ) {
      const { kind, row } = input
      if (kind === Part.Gradient) place(tail(this.gradients, row * stride), input)
      else if (kind === Part.Diagonal) place(tail(this.diagonals, row * stride), input)
      else if (kind === Part.Identity) this.identities[row] = input.value(0)
      else if (kind === Part.Factor) {
        place(tail(this.factors, factor * stride), input)
        this.factorOwners[factor++] = row
      } else if (kind === Part.Dense) {
        for (let i = 0; i < n; i++)
          copy(this.matrices, (matrix * stride + i) * stride, input.reals, input.valuesAt + i * n, n)
        this.matrixOwners[matrix++] = row
      }
    }
    for (let i = 0; i < this.objectiveCount; i++) this.gradients[i * stride + n] = -this.unit
  }
}

function place(out: Reals, input: Input): void {
  if (input.hasIndices) for (let k = 0; k < input.length; k++) out[input.index(k)] = input.value(k)
  else copy(out, 0, input.reals, input.valuesAt, input.length)
}
