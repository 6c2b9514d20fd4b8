import {
  addScaled,
  type Coefficients,
  isFiniteVector,
  type SparseVector,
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
    const [up, down] = [convex, sumOf(this.downward, size)].map((part) => part && entriesOf(part, size))
    const [parts, weights] = [this.exact.slice(), this.exactWeights.slice()]
    for (const [part, sign] of [
      [up, 1],
      [down, -1],
    ] as const) {
      for (const entries of part ?? []) {
        parts.push(entries)
        weights.push(sign)
      }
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

/** The entries of a curvature, as parts to add up, unless there are too many. */
function entriesOf({ diagonal, factors = [], dense, sparse }: Curvature, size: number): SparseSymmetric[] | undefined {
  const isLong = (factor: Coefficients): boolean =>
    storedValues(factor).length > Math.min(size / 2, PARAMETERS.mostDense)
  const long = factors.filter(isLong)
  const isDense = dense !== undefined || long.length > 0
  if (isDense && size > PARAMETERS.mostDense) return undefined
  const all = new Int32Array(size)
  for (let j = 0; j < size; j++) all[j] = j
  const parts: SparseSymmetric[] = []
  if (isDense) {
    const matrix = new Float64Array(size * size)
    addCurvature(matrix, 1, { factors: long, dense }, size)
    parts.push(lowerTriangle(all, (i, j) => matrix[i * size + j]))
  }
  parts.push({ rows: all, columns: all, values: diagonal as Float64Array })
  for (const factor of factors) {
    if (isLong(factor)) continue
    const { indices, values } = factor as SparseVector
    parts.push(lowerTriangle(indices, (a, b) => values[a] * values[b]))
  }
  if (sparse) parts.push(sparse)
  return parts
}

/** A block over some variables. `entry` takes places in their list. */
function lowerTriangle(variables: Int32Array, entry: (a: number, b: number) => number): SparseSymmetric {
  const count = (variables.length * (variables.length + 1)) / 2
  const block = { rows: new Int32Array(count), columns: new Int32Array(count), values: new Float64Array(count) }
  for (let a = 0, at = 0; a < variables.length; a++) {
    for (let b = 0; b <= a; b++, at++) {
      block.rows[at] = variables[a]
      block.columns[at] = variables[b]
      block.values[at] = entry(a, b)
    }
  }
  return block
}
