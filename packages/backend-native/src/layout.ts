import type { Coefficients, Quadratic, SparseVector, Subproblem } from '@majorant/core'

/** Up to this many variables, dense arithmetic beats any bookkeeping of sparsity. */
const ALWAYS_DENSE = 160
/** A sparse vector with more entries than this would fill a sparse factor, and is better kept as a dense one. */
const MOST_SPARSE_ENTRIES = 24

export interface OwnedFactor<V> {
  /** The row's place in `rows`. */
  readonly owner: number
  readonly vector: V
}

/** Which of a subproblem's vectors are stored densely. */
export interface Layout {
  /** The objectives, the other dense rows, and then the sparse ones. */
  readonly rows: Quadratic[]
  /** Each row's place among the objectives, constraints and equalities, one after another. */
  readonly origins: number[]
  readonly denseRows: number
  readonly denseFactors: OwnedFactor<Coefficients>[]
  readonly sparseFactors: OwnedFactor<SparseVector>[]
  /** The gradients of the sparse rows at 0, with a place for every variable that their curvature touches. */
  readonly sparseGradients: SparseVector[]
}

export function layoutOf({ size, objectives, constraints, equalities }: Subproblem): Layout {
  const all: Quadratic[] = objectives.concat(constraints, equalities)
  const isAllDense = size <= ALWAYS_DENSE || all.some(({ curvature }) => curvature?.dense)
  const gradients = all.map((row, i) => (isAllDense || i < objectives.length ? undefined : paddedGradient(row)))
  const origins: number[] = []
  for (let i = 0; i < all.length; i++) if (!gradients[i]) origins.push(i)
  const denseRows = origins.length
  for (let i = 0; i < all.length; i++) if (gradients[i]) origins.push(i)

  const rows = origins.map((i) => all[i])
  const sparseGradients = gradients.filter((gradient) => gradient !== undefined)
  const layout: Layout = { rows, origins, denseRows, denseFactors: [], sparseFactors: [], sparseGradients }
  for (let owner = 0; owner < rows.length; owner++) {
    const { curvature } = rows[owner]
    for (const vector of curvature?.factors ?? []) {
      if (!isAllDense && isShort(vector)) layout.sparseFactors.push({ owner, vector })
      else layout.denseFactors.push({ owner, vector })
    }
    if (owner < denseRows || !curvature?.diagonal) continue
    const { indices, values } = curvature.diagonal as SparseVector
    for (const [k, j] of indices.entries()) {
      layout.sparseFactors.push({
        owner,
        vector: { indices: Int32Array.of(j), values: Float64Array.of(Math.sqrt(values[k])) },
      })
    }
  }
  return layout
}

function isShort(vector: Coefficients | number): vector is SparseVector {
  return typeof vector === 'object' && 'indices' in vector && vector.indices.length <= MOST_SPARSE_ENTRIES
}

function paddedGradient({ gradient, curvature }: Quadratic): SparseVector | undefined {
  const parts = [...(curvature?.diagonal ? [curvature.diagonal] : []), ...(curvature?.factors ?? [])]
  if (!isShort(gradient) || !parts.every(isShort)) return undefined
  if (parts.length === 0) return gradient
  const indices = Int32Array.from(new Set([gradient, ...parts].flatMap((part) => [...part.indices]))).sort()
  const values = Float64Array.from(indices, (j) => gradient.values[gradient.indices.indexOf(j)] ?? 0)
  return indices.length <= MOST_SPARSE_ENTRIES ? { indices, values } : undefined
}
