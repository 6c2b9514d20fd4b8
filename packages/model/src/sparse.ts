import type { Coefficients, SparseVector } from '@majorant/core'
import { VectorPool } from '@majorant/core/internal'

/** For vectors that last about a step. */
export const pool: VectorPool = new VectorPool()

export const NO_ENTRIES: SparseVector = { indices: new Int32Array(), values: new Float64Array() }

export function consecutive(first: number, length: number): Int32Array {
  const indices = new Int32Array(length)
  for (let k = 0; k < length; k++) indices[k] = first + k
  return indices
}

export function times(weight: number, values: Float64Array): Float64Array {
  if (weight === 1) return values
  const scaled = new Float64Array(values.length)
  for (let k = 0; k < values.length; k++) scaled[k] = values[k] === 0 ? 0 : weight * values[k]
  return scaled
}

export function weighted(weight: number, vector: Coefficients): Coefficients {
  if (vector instanceof Float64Array) return times(weight, vector)
  return { indices: vector.indices, values: times(weight, vector.values) }
}

/** A vector in the form that is quickest to use: dense when it has an entry for each of `size` variables. */
export function compact(vector: SparseVector, size: number): Coefficients {
  return vector.values.length === size ? vector.values : vector
}

/** A vector with an entry for each variable of `support`, which holds all its nonzeros. */
export function onSupport(vector: Coefficients, support: Int32Array): SparseVector {
  if (vector instanceof Float64Array && support.length === vector.length) return { indices: support, values: vector }
  const values = pool.zeros(support.length)
  if (vector instanceof Float64Array) for (let k = 0; k < support.length; k++) values[k] = vector[support[k]]
  else
    for (let k = 0, at = 0; k < support.length; k++)
      if (support[k] === vector.indices[at]) values[k] = vector.values[at++]
  return { indices: support, values }
}

/** The built-in sort is slow to start, and moves a short array's entries off the heap. */
export function sortRange(list: Int32Array, from: number, to: number): void {
  for (let k = from + 1; k < to; k++) {
    const entry = list[k]
    if (to - from > 24 && list[k - 1] > entry) return void list.subarray(from, to).sort()
    let at = k
    for (; at > from && list[at - 1] > entry; at--) list[at] = list[at - 1]
    list[at] = entry
  }
}

/** Adds up sparse vectors in time that does not depend on the number of variables. */
export class SparseSum {
  private readonly totals: Float64Array
  private readonly isTouched: Uint8Array
  private readonly touched: Int32Array
  private count = 0

  constructor(size: number) {
    this.totals = new Float64Array(size)
    this.isTouched = new Uint8Array(size)
    this.touched = new Int32Array(size)
  }

  addEntry(index: number, value: number): void {
    if (!this.isTouched[index]) {
      this.isTouched[index] = 1
      this.touched[this.count++] = index
    }
    this.totals[index] += value
  }

  add(weight: number, { indices, values }: SparseVector): void {
    for (let k = 0, { length } = indices; k < length; k++)
      if (values[k] !== 0) this.addEntry(indices[k], weight * values[k])
  }

  /** The sum so far. The next one starts from zero. */
  take(): SparseVector {
    sortRange(this.touched, 0, this.count)
    return this.moveTo(new Int32Array(this.count), new Float64Array(this.count))
  }

  /** The same for a sum that lasts about a step, and mostly has the indices of the `previous` one. */
  takeLike(previous: SparseVector | undefined): SparseVector {
    const { touched, count } = this
    sortRange(touched, 0, count)
    let isAlike = previous?.indices.length === count
    for (let k = 0; isAlike && k < count; k++) isAlike = (previous as SparseVector).indices[k] === touched[k]
    return this.moveTo(isAlike ? (previous as SparseVector).indices : new Int32Array(count), pool.zeros(count))
  }

  private moveTo(indices: Int32Array, values: Float64Array): SparseVector {
    const { touched, totals, isTouched, count } = this
    // Nothing follows the loop, or V8 would discard the code that it compiles during a first long one at each later exit.
    const sum = { indices, values }
    this.count = 0
    for (let k = 0; k < count; k++) {
      const j = touched[k]
      indices[k] = j
      values[k] = totals[j]
      totals[j] = 0
      isTouched[j] = 0
    }
    return sum
  }
}
