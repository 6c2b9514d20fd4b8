import type { SparseSymmetric } from '@majorant/core'
import { pool } from '../sparse.js'
import { forEachProduct } from './block-sum.js'
import type { HessianTerm } from './terms.js'

/** Adds up terms as a sparse matrix. Its pattern only grows, and keeps its index arrays while it does not. */
export class Assembly {
  private readonly places = new Map<number, number>()
  private readonly totals: number[] = []
  private rows = new Int32Array()
  private columns = new Int32Array()

  constructor(private readonly size: number) {}

  sum(terms: readonly HessianTerm[]): SparseSymmetric {
    const { places, totals, size } = this
    totals.fill(0)
    forEachProduct(terms, (row, column, value) => {
      const place = places.get(row * size + column)
      if (place === undefined) places.set(row * size + column, totals.push(value) - 1)
      else totals[place] += value
    })
    if (places.size > this.rows.length) {
      this.rows = Int32Array.from(places.keys(), (key) => Math.floor(key / size))
      this.columns = Int32Array.from(places.keys(), (key) => key % size)
    }
    const values = pool.zeros(totals.length)
    values.set(totals)
    return { rows: this.rows, columns: this.columns, values }
  }
}
