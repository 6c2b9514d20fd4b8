import type { Curvature, SparseVector } from '@majorant/core'
import { sortRange } from '../sparse.js'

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

/** The root of j's set in a union-find forest. It halves the path on the way. */
export function rootOf(parent: Int32Array, start: number): number {
  let j = start
  while (parent[j] !== j) j = parent[j] = parent[parent[j]]
  return j
}

/** Groups terms by union-find on their variables. The blocks hold on to `scratch`, which has room for every variable. */
export function blocksOf(terms: readonly HessianTerm[], scratch: Int32Array): Block[] {
  const parent = scratch
  for (let t = 0; t < terms.length; t++) {
    const { u, v } = terms[t]
    forget(parent, u.indices)
    if (v) forget(parent, v.indices)
  }
  const variables: number[] = []
  for (let t = 0; t < terms.length; t++) {
    const { u, v } = terms[t]
    join(parent, variables, u.indices, u.indices[0])
    if (v) join(parent, variables, v.indices, u.indices[0])
  }
  const sorted = new Int32Array(variables)
  sortRange(sorted, 0, sorted.length)
  const first = rootOf(parent, sorted[0])
  const blocks = variables.every((j) => rootOf(parent, j) === first)
    ? [{ terms, indices: sorted, position: scratch }]
    : separated(terms, sorted, parent)
  for (const { indices } of blocks) for (let k = 0; k < indices.length; k++) scratch[indices[k]] = k
  return blocks
}

function forget(parent: Int32Array, indices: Int32Array): void {
  for (let k = 0, { length } = indices; k < length; k++) parent[indices[k]] = -1
}

/** Puts some variables in the set of `anchor`, which has been met before or is the first of them. */
function join(parent: Int32Array, met: number[], indices: Int32Array, anchor: number): void {
  const root = parent[anchor] < 0 ? anchor : rootOf(parent, anchor)
  for (let k = 0, { length } = indices; k < length; k++) {
    const j = indices[k]
    if (parent[j] < 0) {
      parent[j] = root
      met.push(j)
    } else if (parent[j] !== root) parent[rootOf(parent, j)] = root
  }
}

function separated(terms: readonly HessianTerm[], variables: Int32Array, parent: Int32Array): Block[] {
  const groups = new Map<number, { terms: HessianTerm[]; members: number[] }>()
  for (let k = 0; k < variables.length; k++) {
    const root = rootOf(parent, variables[k])
    if (!groups.get(root)?.members.push(variables[k])) groups.set(root, { terms: [], members: [variables[k]] })
  }
  for (const term of terms) groups.get(rootOf(parent, term.u.indices[0]))?.terms.push(term)
  return [...groups.values()].map(({ terms, members }) => ({
    terms,
    indices: new Int32Array(members),
    position: parent,
  }))
}
