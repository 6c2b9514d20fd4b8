import type { Coefficients, Quadratic, Subproblem } from '@majorant/core'
import { addCurvatureTimes, dot, maxNorm, storedValues } from '@majorant/core/plugin'
import type { Kernels, Workspace } from '@majorant/kernels'
import type { Layout } from './layout.js'
import { NO_ROWS, SparseRows } from './sparse-rows.js'

export const even = (count: number): number => count + (count % 2)

/** A row's dense curvature, and its product with the latest vector. */
interface DenseTerm {
  readonly owner: number
  readonly matrix: Float64Array
  readonly product: Float64Array
}

/**
 * The subproblem in epigraph form, in the workspace: minimise unit · t over z = (d, t), with each row c_i(z) at most 0
 * or equal to 0. Vectors over the variables are `stride` long, with zeros after t.
 */
export class Program {
  readonly kernels: Kernels
  /** Variables, t included. */
  readonly size: number
  readonly stride: number
  readonly rowCount: number
  readonly objectiveCount: number
  readonly denseRows: number
  /** The size of the objective rows' slopes, in which t is measured. */
  readonly unit: number
  /** The size of each row's slope. Tolerances are relative to it, so the rows' units do not matter. */
  readonly norms: Float64Array
  readonly isEquality: Int32Array
  readonly lower: Float64Array
  readonly upper: Float64Array

  /** At the point last evaluated. */
  readonly values: Float64Array
  readonly jacobian: Float64Array
  readonly sparseJacobian: SparseRows

  /** The dense rows' gradients at 0. */
  readonly gradients: Float64Array
  readonly diagonals: Float64Array | undefined
  readonly factors: Float64Array
  readonly factorOwners: Int32Array
  readonly sparseFactors: SparseRows
  readonly sparseOwners: number[]
  readonly denseTerms: DenseTerm[] = []

  /** Each factor times the latest vector. */
  private readonly projections: Float64Array
  private readonly sparseProjections: Float64Array
  private readonly rowScratch: Float64Array
  private readonly scratch: Float64Array

  constructor(
    subproblem: Subproblem,
    readonly layout: Layout,
    workspace: Workspace,
  ) {
    const { rows, origins, denseRows, denseFactors, sparseFactors, sparseGradients } = layout
    const n = subproblem.size
    const stride = even(n + 1)
    this.kernels = workspace.kernels
    this.size = n + 1
    this.stride = stride
    this.rowCount = rows.length
    this.objectiveCount = subproblem.objectives.length
    this.denseRows = denseRows
    this.gradients = workspace.zeros(denseRows * stride)
    this.factors = workspace.zeros(denseFactors.length * stride)
    this.diagonals = rows.some(({ curvature }, i) => i < denseRows && curvature?.diagonal)
      ? workspace.zeros(denseRows * stride)
      : undefined
    this.jacobian = workspace.scratch(denseRows * stride)
    this.factorOwners = workspace.integers(denseFactors.length)
    this.projections = workspace.scratch(denseFactors.length)
    this.sparseProjections = workspace.scratch(sparseFactors.length)
    this.norms = workspace.scratch(rows.length)
    this.values = workspace.scratch(rows.length)
    this.rowScratch = workspace.scratch(rows.length)
    this.isEquality = workspace.integers(rows.length)
    this.scratch = workspace.zeros(stride)
    this.lower = workspace.scratch(n + 1).fill(-Infinity)
    this.upper = workspace.scratch(n + 1).fill(Infinity)
    this.lower.set(subproblem.lower)
    this.upper.set(subproblem.upper)

    let unit = 0
    for (let i = 0; i < rows.length; i++) {
      const { gradient, curvature } = rows[i]
      this.norms[i] = normOf(rows[i])
      this.isEquality[i] = origins[i] >= rows.length - subproblem.equalities.length ? 1 : 0
      if (i < this.objectiveCount) unit = Math.max(unit, this.norms[i])
      if (i >= denseRows) continue
      place(this.gradients, i * stride, gradient)
      if (typeof curvature?.diagonal === 'number') this.diagonals?.fill(curvature.diagonal, i * stride, i * stride + n)
      else if (curvature?.diagonal && this.diagonals) place(this.diagonals, i * stride, curvature.diagonal)
      if (curvature?.dense) this.denseTerms.push({ owner: i, matrix: curvature.dense, product: workspace.scratch(n) })
    }
    this.unit = unit || 1
    for (let i = 0; i < rows.length; i++) this.norms[i] = i < this.objectiveCount ? this.unit : this.norms[i] || 1
    for (let i = 0; i < this.objectiveCount; i++) this.gradients[i * stride + n] = -this.unit
    for (let k = 0; k < denseFactors.length; k++) {
      this.factorOwners[k] = denseFactors[k].owner
      place(this.factors, k * stride, denseFactors[k].vector)
    }
    this.sparseOwners = sparseFactors.map(({ owner }) => owner)
    this.sparseFactors = sparseFactors.length > 0 ? new SparseRows(sparseFactors.map(({ vector }) => vector)) : NO_ROWS
    this.sparseJacobian = sparseGradients.length > 0 ? new SparseRows(sparseGradients) : NO_ROWS
  }

  get hasSparseParts(): boolean {
    return this.sparseFactors.count + this.sparseJacobian.count > 0
  }

  /** Sets `values` and the Jacobian. */
  evaluate(z: Float64Array): void {
    const { kernels, values, jacobian, gradients, denseRows, stride, rowScratch, layout } = this
    this.bend(rowScratch, z)
    kernels.multiply(values, gradients, denseRows, stride, z)
    for (let i = denseRows; i < this.rowCount; i++) values[i] = dot(layout.rows[i].gradient, z)
    for (let i = 0; i < this.rowCount; i++) values[i] += layout.rows[i].constant + rowScratch[i]

    if (this.diagonals) kernels.addDiagonalTerms(jacobian, gradients, this.diagonals, denseRows, stride, z)
    else jacobian.set(gradients)
    kernels.addRows(jacobian, this.factorOwners, this.factors, this.factorOwners.length, stride, this.projections)
    for (const { owner, product } of this.denseTerms)
      for (let j = 0; j < product.length; j++) jacobian[owner * stride + j] += product[j]
    if (this.sparseFactors.count > 0) this.addSparseSlopes()
  }

  /** out_i = vᵀ H_i v / 2 */
  bend(out: Float64Array, v: Float64Array): void {
    const { kernels, projections, factorOwners, scratch, stride } = this
    out.fill(0)
    if (this.diagonals) {
      for (let j = 0; j < stride; j++) scratch[j] = (v[j] * v[j]) / 2
      kernels.multiply(out, this.diagonals, this.denseRows, stride, scratch)
    }
    kernels.multiply(projections, this.factors, factorOwners.length, stride, v)
    for (let k = 0; k < factorOwners.length; k++) out[factorOwners[k]] += (projections[k] * projections[k]) / 2
    for (let k = 0; k < this.sparseFactors.count; k++) {
      this.sparseProjections[k] = this.sparseFactors.times(k, v)
      out[this.sparseOwners[k]] += this.sparseProjections[k] ** 2 / 2
    }
    for (const { owner, matrix, product } of this.denseTerms) {
      addCurvatureTimes(product.fill(0), 1, { dense: matrix }, v.subarray(0, product.length))
      out[owner] += dot(product, v) / 2
    }
  }

  /** out += Σ weights_i H_i v, for the v last given to `bend`. It may be called once for each. */
  addHessianTimes(out: Float64Array, weights: Float64Array, v: Float64Array): void {
    const { kernels, projections, factorOwners, scratch, stride } = this
    this.diagonalOfHessian(scratch, weights)
    for (let j = 0; j < stride; j++) out[j] += scratch[j] * v[j]
    for (let k = 0; k < factorOwners.length; k++) projections[k] *= weights[factorOwners[k]]
    kernels.addCombination(out, this.factors, factorOwners.length, stride, projections)
    for (let k = 0; k < this.sparseFactors.count; k++)
      this.sparseFactors.addTo(out, weights[this.sparseOwners[k]] * this.sparseProjections[k], k)
    for (const { owner, product } of this.denseTerms)
      for (let j = 0; j < product.length; j++) out[j] += weights[owner] * product[j]
  }

  /** out = Σ weights_i · the diagonal term of H_i */
  diagonalOfHessian(out: Float64Array, weights: Float64Array): void {
    out.fill(0)
    if (this.diagonals) this.kernels.addCombination(out, this.diagonals, this.denseRows, this.stride, weights)
  }

  /** out = J v */
  slopesAlong(out: Float64Array, v: Float64Array): void {
    this.kernels.multiply(out, this.jacobian, this.denseRows, this.stride, v)
    for (let i = 0; i < this.sparseJacobian.count; i++) out[this.denseRows + i] = this.sparseJacobian.times(i, v)
  }

  /** out += Jᵀ weights */
  addSlopes(out: Float64Array, weights: Float64Array): void {
    this.kernels.addCombination(out, this.jacobian, this.denseRows, this.stride, weights)
    for (let i = 0; i < this.sparseJacobian.count; i++) this.sparseJacobian.addTo(out, weights[this.denseRows + i], i)
  }

  /** The gradient of the Lagrangian, bounds aside. */
  lagrangianGradient(out: Float64Array, multipliers: Float64Array): void {
    out.fill(0)
    out[this.size - 1] = this.unit
    this.addSlopes(out, multipliers)
  }

  private addSparseSlopes(): void {
    const { sparseFactors, sparseOwners, sparseProjections, denseRows, layout } = this
    const { starts, indices, values } = this.sparseJacobian
    for (const [i, gradient] of layout.sparseGradients.entries()) values.set(gradient.values, starts[i])
    for (let k = 0; k < sparseFactors.count; k++) {
      const owner = sparseOwners[k]
      if (owner < denseRows) sparseFactors.addTo(this.jacobian, sparseProjections[k], k, owner * this.stride)
      else {
        for (let at = sparseFactors.starts[k], to = starts[owner - denseRows]; at < sparseFactors.starts[k + 1]; at++) {
          while (indices[to] !== sparseFactors.indices[at]) to++
          values[to] += sparseProjections[k] * sparseFactors.values[at]
        }
      }
    }
  }
}

function place(matrix: Float64Array, offset: number, vector: Coefficients): void {
  if (vector instanceof Float64Array) matrix.set(vector, offset)
  else for (let k = 0; k < vector.indices.length; k++) matrix[offset + vector.indices[k]] = vector.values[k]
}

/** A row's largest slope. Where that is next to nothing, its curvature sets the slope that it will have. */
function normOf({ gradient, curvature }: Quadratic): number {
  const slope = maxNorm(storedValues(gradient))
  if (!curvature || slope > 1e-3) return slope
  const { diagonal = 0, factors = [], dense } = curvature
  let bend = typeof diagonal === 'number' ? diagonal : maxNorm(storedValues(diagonal))
  for (const factor of factors) bend = Math.max(bend, maxNorm(storedValues(factor)) ** 2)
  if (dense) bend = Math.max(bend, maxNorm(dense))
  return slope > 0 ? Math.max(slope, Math.min(1e-3, 1e-6 * bend)) : bend
}
