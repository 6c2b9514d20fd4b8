import type { SparseSymmetric, SparseVector } from '@majorant/core'
import type { HessianTerm } from './terms.js'

/** Adds up terms as a sparse matrix. Its pattern only grows, and keeps its index arrays while it does not. */
export class Assembly {
  private readonly places = new Map<number, number>()
  private readonly totals: number[] = []
  private rows = new Int32Array()
  private columns = new Int32Array()

  constructor(private readonly size: number) {}

  sum(terms: readonly HessianTerm[]): SparseSymmetric {
    const { places, size } = this
    this.totals.fill(0)
    for (const term of terms) {
      this.addLowerHalf(term, term.u, term.v ?? term.u)
      if (term.v) this.addLowerHalf(term, term.v, term.u)
    }
    if (places.size > this.rows.length) {
      this.rows = Int32Array.from(places.keys(), (key) => Math.floor(key / size))
      this.columns = Int32Array.from(places.keys(), (key) => key % size)
    }
    return { rows: this.rows, columns: this.columns, values: new Float64Array(this.totals) }
  }

  private addLowerHalf({ weight, matrix }: HessianTerm, u: SparseVector, { indices, values }: SparseVector): void {
    const { places, totals, size } = this
    for (let a = 0; a < u.indices.length; a++) {
      const row = u.indices[a]
      for (let b = 0; b < indices.length && indices[b] <= row; b++) {
        const given = matrix ? matrix[a * indices.length + b] : 1
        if (given === 0) continue
        const key = row * size + indices[b]
        let place = places.get(key)
        if (place === undefined) {
          place = totals.push(0) - 1
          places.set(key, place)
        }
        totals[place] += weight * u.values[a] * values[b] * given
      }
    }
  }
}
