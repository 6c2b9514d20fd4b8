import type { Coefficients, Curvature, SparseVector } from '@majorant/core'
import { forEachEntry, scaledSlope } from '@majorant/core/plugin'
import { compact, type SparseSum, times } from '../sparse.js'
import { type HessianTerm, isDiagonal, type Split } from './terms.js'

/** Gathers the positive and negative parts of a Hessian. Diagonal entries of both signs cancel. */
export class Parts {
  dense?: Float64Array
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
      curvature: curvatureOf(diagonal && this.sideOf(diagonal, 1), this.positive, this.dense),
      concavity: curvatureOf(diagonal && this.sideOf(diagonal, -1), this.negative),
    }
  }

  private addDiagonal(index: number, value: number): void {
    this.diagonalIndices.push(index)
    this.diagonalValues.push(value)
  }

  private sideOf({ indices, values }: SparseVector, sign: number): Curvature['diagonal'] {
    if (!values.some((entry) => sign * entry > 0)) return undefined
    if (values.length === this.size && values.every((entry) => entry === values[0])) return sign * values[0]
    return compact({ indices, values: values.map((entry) => Math.max(0, sign * entry)) }, this.size)
  }
}

function curvatureOf(
  diagonal: Curvature['diagonal'],
  factors: Coefficients[],
  dense?: Float64Array,
): Curvature | undefined {
  if (diagonal === undefined && factors.length === 0 && !dense) return undefined
  return { diagonal, factors: factors.length > 0 ? factors : undefined, dense }
}
