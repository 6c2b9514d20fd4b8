import type { Subproblem } from '../api/backend.js'
import type { SparseVector } from '../linalg/coefficients.js'
import type { Quadratic } from '../linalg/quadratic.js'
import type { SparseSymmetric } from '../linalg/sparse-symmetric.js'

/** A pivot that elimination has cut to this share of its diagonal entry is the round-off of 0. */
const NULL_PIVOT = 1e-12

/** The same subproblem for a backend that does not read `Curvature.sparse`. */
export function withoutSparseCurvature(subproblem: Subproblem): Subproblem {
  const rewrite = (row: Quadratic): Quadratic => {
    if (!row.curvature?.sparse) return row
    const { sparse, factors = [], ...rest } = row.curvature
    return { ...row, curvature: { ...rest, factors: factors.concat(asFactors(sparse)) } }
  }
  return {
    ...subproblem,
    objectives: subproblem.objectives.map(rewrite),
    constraints: subproblem.constraints.map(rewrite),
  }
}

/** Vectors f with Σ f fᵀ equal to a positive semidefinite matrix, by taking out one outer product for each variable. */
function asFactors({ rows, columns, values }: SparseSymmetric): SparseVector[] {
  const rest = new Map<number, Map<number, number>>()
  const add = (i: number, j: number, value: number): void => {
    const column = rest.get(j) ?? new Map<number, number>()
    rest.set(j, column.set(i, (column.get(i) ?? 0) + value))
  }
  for (let k = 0; k < values.length; k++) add(rows[k], columns[k], values[k])
  const diagonal = new Map(Array.from(rest, ([j, column]) => [j, column.get(j) ?? 0]))
  const factors: SparseVector[] = []
  for (const j of Int32Array.from(rest.keys()).sort()) {
    const column = rest.get(j) as Map<number, number>
    const pivot = column.get(j) ?? 0
    if (!(pivot > NULL_PIVOT * (diagonal.get(j) as number))) continue
    const indices = Int32Array.from(column.keys()).sort()
    const factor = Float64Array.from(indices, (i) => (column.get(i) as number) / Math.sqrt(pivot))
    for (let a = 1; a < indices.length; a++)
      for (let b = 1; b <= a; b++) add(indices[a], indices[b], -factor[a] * factor[b])
    factors.push({ indices, values: factor })
  }
  return factors
}
