import type { SparseVector } from '@majorant/core'
import type { Block, HessianTerm } from './terms.js'

/** Cholesky raises the diagonal by this share, so that round-off does not fail a singular semidefinite matrix. */
const HAIR = 1e-12

/**
 * A block's Hessian, stored in each row from the first nonzero to the diagonal. A Cholesky factor fits in the same
 * room, so a chain of 10,000 variables costs no more a variable than a chain of ten.
 */
export class Envelope {
  /** About the multiplications that adding up and factorising take. */
  readonly cost: number = 0
  /** The entries that it stores. */
  readonly length: number = 0
  private readonly first: Int32Array
  /** Entry (i, j) is at origin[i] + j. */
  private readonly origin: number[] = []
  private sum?: Float64Array

  constructor(private readonly block: Block) {
    const { indices, position, terms } = block
    this.first = indices.map((_, i) => i)
    for (const { u, v = u } of terms) {
      this.widen(u, position[v.indices[0]])
      if (v !== u) this.widen(v, position[u.indices[0]])
      this.cost += (u.indices.length * v.indices.length) / 2
    }
    for (let i = 0; i < indices.length; i++) {
      this.origin.push(this.length - this.first[i])
      this.length += i - this.first[i] + 1
      // A long row among short ones, as closes a ring, meets little in each of them.
      const width = i - this.first[i] + 1
      this.cost += (width * Math.min(width, this.length / (i + 1))) / 2
    }
  }

  /** The matrix in full, with each of the block's variables at `places` among `size`. */
  toDense(places: ArrayLike<number>, size: number): Float64Array {
    const entries = this.entries()
    const dense = new Float64Array(size * size)
    for (let i = 0; i < this.first.length; i++) {
      for (let j = this.first[i]; j <= i; j++) {
        dense[places[i] * size + places[j]] = dense[places[j] * size + places[i]] = entries[this.origin[i] + j]
      }
    }
    return dense
  }

  /** The Cholesky factor, stored as the matrix is, if the matrix is positive semidefinite. */
  cholesky(): Float64Array | undefined {
    const { first, origin } = this
    const entries = this.entries()
    const factor = new Float64Array(this.length)
    for (let i = 0; i < first.length; i++) {
      const row = origin[i]
      for (let j = first[i]; j <= i; j++) {
        const other = origin[j]
        let rest = entries[row + j] * (j === i ? 1 + HAIR : 1)
        for (let k = Math.max(first[i], first[j]); k < j; k++) rest -= factor[row + k] * factor[other + k]
        if (j < i) factor[row + j] = rest === 0 ? 0 : rest / factor[other + j]
        else if (rest >= 0 && rest < Infinity) factor[row + j] = Math.sqrt(rest)
        else return undefined
      }
    }
    return factor
  }

  /** The nonzero columns of a Cholesky factor, over the problem's variables. */
  columnsOf(factor: Float64Array): SparseVector[] {
    const columns = Array.from(this.first, () => ({ rows: [] as number[], values: [] as number[] }))
    for (let i = 0; i < columns.length; i++) {
      for (let j = this.first[i]; j <= i; j++) {
        const entry = factor[this.origin[i] + j]
        if (entry === 0) continue
        columns[j].rows.push(this.block.indices[i])
        columns[j].values.push(entry)
      }
    }
    return columns
      .filter(({ rows }) => rows.length > 0)
      .map(({ rows, values }) => ({ indices: new Int32Array(rows), values: new Float64Array(values) }))
  }

  private widen({ indices }: SparseVector, column: number): void {
    for (let k = 0; k < indices.length; k++) {
      const i = this.block.position[indices[k]]
      if (column < this.first[i]) this.first[i] = column
    }
  }

  private entries(): Float64Array {
    if (this.sum) return this.sum
    this.sum = new Float64Array(this.length)
    for (const term of this.block.terms) {
      this.addLowerHalf(this.sum, term, term.u, term.v ?? term.u)
      if (term.v) this.addLowerHalf(this.sum, term, term.v, term.u)
    }
    return this.sum
  }

  private addLowerHalf(sum: Float64Array, { weight, matrix }: HessianTerm, u: SparseVector, v: SparseVector): void {
    const { position } = this.block
    const { indices, values } = v
    for (let a = 0; a < u.indices.length; a++) {
      const variable = u.indices[a]
      const row = this.origin[position[variable]]
      const multiple = weight * u.values[a]
      for (let b = 0; b < indices.length && indices[b] <= variable; b++) {
        sum[row + position[indices[b]]] += multiple * values[b] * (matrix ? matrix[a * indices.length + b] : 1)
      }
    }
  }
}
