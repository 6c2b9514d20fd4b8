import {
  addScaled,
  type Coefficients,
  forEachEntry,
  isFiniteVector,
  scaled,
  storedValues,
} from '../linalg/coefficients.js'
import { addCurvature, type Curvature } from '../linalg/quadratic.js'
import { type SparseSymmetric, sumSymmetric } from '../linalg/sparse-symmetric.js'
import type { LocalModel } from '../models/local-models.js'

const PARAMETERS = {
  /** A factor or a dense matrix over more variables than this is not multiplied out. */
  mostDense: 400,
}

/** The part of the Lagrangian's Hessian that a subproblem's rows do not carry, in one of two forms. */
export interface LagrangianHessian {
  /** Its convex part, which every term can take on. */
  readonly convex?: Curvature
  /** All of it, for a backend that can convexify it. */
  readonly indefinite?: SparseSymmetric
}

/** Adds up Σ multiplier · Hessian in one pass over the functions. */
export class HessianSum {
  private readonly upward: WeightedCurvature[] = []
  private readonly downward: WeightedCurvature[] = []
  private readonly exact: SparseSymmetric[] = []
  private readonly exactWeights: number[] = []

  constructor(private readonly size: number) {}

  add(
    { curvature, concavity, hessian }: Pick<LocalModel, 'curvature' | 'concavity' | 'hessian'>,
    multiplier: number,
  ): void {
    if (hessian && isFiniteVector(hessian.values)) {
      this.exact.push(hessian)
      this.exactWeights.push(multiplier)
    }
    if (multiplier === 0) return
    const weight = Math.abs(multiplier)
    const [convex, concave] = multiplier > 0 ? [curvature, concavity] : [concavity, curvature]
    if (convex) this.upward.push({ curvature: convex, weight })
    if (concave) this.downward.push({ curvature: concave, weight })
  }

  total(allowsIndefinite: boolean): LagrangianHessian {
    const { size } = this
    const convex = sumOf(this.upward, size)
    if (!allowsIndefinite) return { convex }
    const [up, down] = [convex, sumOf(this.downward, size)].map((part) => part && asSymmetric(part, size))
    const [parts, weights] = [this.exact.slice(), this.exactWeights.slice()]
    for (const [part, sign] of [
      [up, 1],
      [down, -1],
    ] as const) {
      if (!part) continue
      parts.push(part)
      weights.push(sign)
    }
    const indefinite = parts.length > 0 ? sumSymmetric(parts, weights) : undefined
    return {
      convex: up ? undefined : convex,
      indefinite: indefinite && isFiniteVector(indefinite.values) ? indefinite : undefined,
    }
  }
}

interface WeightedCurvature {
  readonly curvature: Curvature
  readonly weight: number
}

function sumOf(parts: readonly WeightedCurvature[], size: number): Curvature | undefined {
  if (parts.length === 0) return undefined
  const diagonal = new Float64Array(size)
  const factors: Coefficients[] = []
  let dense: Float64Array | undefined
  for (const { curvature, weight } of parts) {
    const own = curvature.diagonal
    if (own) addScaled(diagonal, weight, typeof own === 'number' ? new Float64Array(size).fill(own) : own)
    for (const factor of curvature.factors ?? []) factors.push(scaled(factor, Math.sqrt(weight)))
    if (!curvature.dense) continue
    dense ??= new Float64Array(size * size)
    addScaled(dense, weight, curvature.dense)
  }
  const sparse = parts.filter(({ curvature }) => curvature.sparse)
  return {
    diagonal,
    factors,
    dense,
    sparse:
      sparse.length > 0
        ? sumSymmetric(
            sparse.map(({ curvature }) => curvature.sparse as SparseSymmetric),
            sparse.map(({ weight }) => weight),
          )
        : undefined,
  }
}

/** The entries of a curvature, unless there are too many. */
function asSymmetric({ diagonal, factors = [], dense, sparse }: Curvature, size: number): SparseSymmetric | undefined {
  const isLong = (factor: Coefficients): boolean =>
    storedValues(factor).length > Math.min(size / 2, PARAMETERS.mostDense)
  const long = factors.filter(isLong)
  const [rows, columns, values]: number[][] = [[], [], []]
  const push = (i: number, j: number, value: number): void => {
    rows.push(i)
    columns.push(j)
    values.push(value)
  }
  if (dense || long.length > 0) {
    if (size > PARAMETERS.mostDense) return undefined
    const matrix = new Float64Array(size * size)
    addCurvature(matrix, 1, { factors: long, dense }, size)
    for (let i = 0; i < size; i++) for (let j = 0; j <= i; j++) push(i, j, matrix[i * size + j])
  }
  forEachEntry(diagonal as Float64Array, (value, j) => push(j, j, value))
  for (const factor of factors)
    if (!isLong(factor)) forEachEntry(factor, (a, i) => forEachEntry(factor, (b, j) => j <= i && push(i, j, a * b)))
  const entries = { rows: Int32Array.from(rows), columns: Int32Array.from(columns), values: Float64Array.from(values) }
  return sparse ? sumSymmetric([entries, sparse]) : entries
}
