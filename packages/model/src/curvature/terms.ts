import type { Curvature, SparseVector } from '@majorant/core'

/** weight times u uᵀ; with `v`, times u vᵀ + v uᵀ; with `matrix`, times diag(u) matrix diag(u) on u's variables. */
export interface HessianTerm {
  readonly weight: number
  readonly u: SparseVector
  readonly v?: SparseVector
  readonly matrix?: Float64Array
  /** It is a positive square, of a row of the Jacobian in least squares. */
  readonly isResidual?: boolean
}

/** A Hessian as curvature − concavity. */
export interface Split {
  readonly curvature?: Curvature
  readonly concavity?: Curvature
}

/** Terms that share no variable with any others. */
export interface Block {
  readonly terms: readonly HessianTerm[]
  /** Its variables, in order. */
  readonly indices: Int32Array
  /** For each of its variables, the place in `indices`. */
  readonly position: Int32Array
}

export function isDiagonal({ u, v, matrix }: HessianTerm): boolean {
  return !matrix && u.indices.length === 1 && (!v || (v.indices.length === 1 && v.indices[0] === u.indices[0]))
}

export function isSquare({ v, matrix }: HessianTerm): boolean {
  return !v && !matrix
}

export function widthOf({ u, v }: HessianTerm): number {
  return u.indices.length + (v?.indices.length ?? 0)
}

/** Groups terms by union-find on their variables. The blocks hold on to `scratch`, which has room for every variable. */
export function blocksOf(terms: readonly HessianTerm[], scratch: Int32Array): Block[] {
  const parent = scratch
  const variables: number[] = []
  const forEachVariable = (visit: (j: number, term: HessianTerm) => void): void => {
    for (const term of terms) {
      const { u, v } = term
      for (let k = 0; k < u.indices.length; k++) visit(u.indices[k], term)
      if (v) for (let k = 0; k < v.indices.length; k++) visit(v.indices[k], term)
    }
  }
  const rootOf = (start: number): number => {
    let j = start
    while (parent[j] !== j) j = parent[j] = parent[parent[j]]
    return j
  }
  forEachVariable((j) => {
    parent[j] = -1
  })
  forEachVariable((j, { u }) => {
    if (parent[j] < 0) {
      parent[j] = j
      variables.push(j)
    }
    parent[rootOf(j)] = rootOf(u.indices[0])
  })
  const groups = new Map<number, { terms: HessianTerm[]; members: number[] }>()
  for (const j of Int32Array.from(variables).sort()) {
    const group = groups.get(rootOf(j))
    if (group) group.members.push(j)
    else groups.set(rootOf(j), { terms: [], members: [j] })
  }
  for (const term of terms) groups.get(rootOf(term.u.indices[0]))?.terms.push(term)
  return Array.from(groups.values(), ({ terms, members }) => {
    for (let k = 0; k < members.length; k++) scratch[members[k]] = k
    return { terms, indices: new Int32Array(members), position: scratch }
  })
}
