import type { Coefficients, Curvature, SparseSymmetric, SparseVector } from '@majorant/core'
import { forEachEntry, scaledSlope, sumSymmetric } from '@majorant/core/plugin'
import { compact, type SparseSum, times } from '../sparse.js'
import { entriesOf, sparseSum } from './block-sum.js'
import { type HessianTerm, isDiagonal, type Split } from './terms.js'

/** Past this many factors, those of at most `SHORT` entries are cheaper as entries of one sparse matrix. */
const MANY_FACTORS = 100
const SHORT = 8

/** Gathers the positive and negative parts of a Hessian. Diagonal entries of both signs cancel. */
export class Parts {
  private dense?: Float64Array
  private readonly matrices: SparseSymmetric[] = []
  private readonly positive: Coefficients[] = []
  private readonly negative: Coefficients[] = []
  private readonly diagonalIndices: number[] = []
  private readonly diagonalValues: number[] = []

  constructor(
    private readonly size: number,
    private readonly sum: SparseSum,
  ) {}

  /** Adds weight · u uᵀ. */
  addSquare(weight: number, { indices, values }: SparseVector): void {
    if (indices.length === 1) this.addDiagonal(indices[0], weight * values[0] ** 2)
    else if (indices.length > 1) {
      const side = weight > 0 ? this.positive : this.negative
      side.push(compact({ indices, values: times(Math.sqrt(Math.abs(weight)), values) }, this.size))
    }
  }

  /** Adds a square, or a product as a difference of squares: u vᵀ + v uᵀ = ((u + v)² − (u − v)²) / 2. */
  addTerm(term: HessianTerm, scale?: Float64Array): void {
    const { weight, u, v } = term
    if (!v) this.addSquare(weight, u)
    else if (isDiagonal(term)) this.addDiagonal(u.indices[0], 2 * weight * u.values[0] * v.values[0])
    else {
      // The squares are least when u and v are equally long.
      const balance = scale ? Math.sqrt(scaledSlope(v, scale) / scaledSlope(u, scale)) : 1
      if (!(balance > 0 && balance < Infinity)) return
      for (const sign of [1, -1]) {
        this.sum.add(balance, u)
        this.sum.add(sign / balance, v)
        this.addSquare((sign * weight) / 2, this.sum.take())
      }
    }
  }

  /** Adds a positive semidefinite block on the variables `indices`. */
  addSemidefinite(block: Float64Array | SparseSymmetric, indices: Int32Array): void {
    const n = indices.length
    if (block instanceof Float64Array && 2 * n > this.size && !this.dense) {
      this.dense = n === this.size ? withOwnBuffer(block) : spread(block, indices, this.size)
      return
    }
    const entries = block instanceof Float64Array ? entriesOf(block, n) : block
    for (let k = 0; k < entries.values.length; k++) {
      entries.rows[k] = indices[entries.rows[k]]
      entries.columns[k] = indices[entries.columns[k]]
    }
    this.matrices.push(entries)
  }

  addSplit({ curvature, concavity }: Split): void {
    this.dense ??= curvature?.dense
    for (const factor of curvature?.factors ?? []) this.positive.push(factor)
    for (const factor of concavity?.factors ?? []) this.negative.push(factor)
    if (typeof curvature?.diagonal === 'object') forEachEntry(curvature.diagonal, (d, j) => this.addDiagonal(j, d))
    if (typeof concavity?.diagonal === 'object') forEachEntry(concavity.diagonal, (d, j) => this.addDiagonal(j, -d))
  }

  finish(): Split {
    for (let k = 0; k < this.diagonalIndices.length; k++)
      this.sum.addEntry(this.diagonalIndices[k], this.diagonalValues[k])
    const diagonal = this.diagonalIndices.length > 0 ? this.sum.take() : undefined
    return {
      curvature: curvatureOf(diagonal && sideOf(diagonal, 1, this.size), this.positive, this.matrices, this.dense),
      concavity: curvatureOf(diagonal && sideOf(diagonal, -1, this.size), this.negative, []),
    }
  }

  private addDiagonal(index: number, value: number): void {
    this.diagonalIndices.push(index)
    this.diagonalValues.push(value)
  }
}

/** The part of a diagonal that has one sign. */
export function sideOf({ indices, values }: SparseVector, sign: number, size: number): Curvature['diagonal'] {
  let [hasAny, isLevel] = [false, true]
  for (let k = 0; k < values.length; k++) {
    if (sign * values[k] > 0) hasAny = true
    if (values[k] !== values[0]) isLevel = false
  }
  if (!hasAny) return undefined
  if (isLevel && values.length === size) return sign * values[0]
  const side = new Float64Array(values.length)
  for (let k = 0; k < values.length; k++) side[k] = Math.max(0, sign * values[k])
  return compact({ indices, values: side }, size)
}

function curvatureOf(
  diagonal: Curvature['diagonal'],
  factors: Coefficients[],
  matrices: SparseSymmetric[],
  dense?: Float64Array,
): Curvature | undefined {
  const isShort = (factor: Coefficients): factor is SparseVector => 'indices' in factor && factor.values.length <= SHORT
  const short = factors.length > MANY_FACTORS ? factors.filter(isShort) : []
  const kept = short.length > 0 ? factors.filter((factor) => !isShort(factor)) : factors
  if (short.length > 0) matrices.push(sparseSum(short.map((u) => ({ weight: 1, u }))))
  const sparse = matrices.length > 1 ? sumSymmetric(matrices) : matrices.at(0)
  if (diagonal === undefined && kept.length === 0 && !dense && !sparse) return undefined
  return { diagonal, factors: kept.length > 0 ? kept : undefined, dense, sparse }
}

/** A backend may be handed this very matrix. */
function withOwnBuffer(block: Float64Array): Float64Array {
  return block.length > 8 && block.buffer.byteLength > block.byteLength ? block.slice() : block
}

function spread(block: Float64Array, indices: Int32Array, size: number): Float64Array {
  const n = indices.length
  const whole = new Float64Array(size * size)
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) whole[indices[i] * size + indices[j]] = block[i * n + j]
  return whole
}
