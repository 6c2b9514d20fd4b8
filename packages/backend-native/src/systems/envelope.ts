import type { SparseRows } from '../sparse-rows.js'

/** A factor with more entries than this takes too long to be of use. */
const MOST_ENTRIES = 3e7

/** A diagonal plus outer products of sparse vectors, and its Cholesky factor, stored from each row's first entry on. */
export class Envelope {
  /** The variables that some vector couples to another, in an order that keeps rows short. */
  readonly order: Int32Array
  /** By variable: its place in the order, or −1. */
  readonly places: Int32Array
  private readonly firsts: Int32Array
  /** Entry (a, b) is at offsets[a] + b. */
  private readonly offsets: Float64Array
  private readonly entries: Float64Array
  private readonly packed: Float64Array

  constructor(size: number, sets: readonly SparseRows[]) {
    const neighbours = neighboursOf(size, sets)
    this.order = narrowOrder(neighbours)
    this.places = new Int32Array(size).fill(-1)
    for (const [a, j] of this.order.entries()) this.places[j] = a
    this.firsts = this.order.map((j, a) =>
      (neighbours.get(j) ?? []).reduce((first, k) => Math.min(first, this.places[k]), a),
    )
    this.offsets = new Float64Array(this.order.length)
    let count = 0
    for (const [a, first] of this.firsts.entries()) {
      this.offsets[a] = count - first
      count += a - first + 1
    }
    if (count > MOST_ENTRIES) throw new RangeError('its sparse rows are too entangled to factor')
    this.entries = new Float64Array(count)
    this.packed = new Float64Array(this.order.length)
  }

  clear(): void {
    this.entries.fill(0)
  }

  /** Adds weight · v vᵀ for one vector v, with its diagonal going to `diagonal`. An infinite diagonal holds a variable. */
  addOuterProduct({ starts, indices, values }: SparseRows, i: number, weight: number, diagonal: Float64Array): void {
    for (let p = starts[i]; p < starts[i + 1]; p++) {
      diagonal[indices[p]] += weight * values[p] * values[p]
      for (let q = starts[i]; q < p; q++) {
        const a = this.places[indices[p]]
        const b = this.places[indices[q]]
        this.entries[this.offsets[Math.max(a, b)] + Math.min(a, b)] += weight * values[p] * values[q]
      }
    }
  }

  /** Factors in place. The diagonal of the factor is stored inverted, so a held variable's is 0. */
  factor(diagonal: Float64Array): void {
    const { order, firsts, offsets, entries } = this
    for (let a = 0; a < order.length; a++) {
      const row = offsets[a]
      const own = diagonal[order[a]]
      let rest = own
      for (let b = firsts[a]; b < a; b++) {
        let sum = entries[row + b]
        for (let k = Math.max(firsts[a], firsts[b]); k < b; k++) sum -= entries[row + k] * entries[offsets[b] + k]
        entries[row + b] = sum * entries[offsets[b] + b]
        rest -= entries[row + b] ** 2
      }
      entries[row + a] = 1 / Math.sqrt(Math.max(rest, 1e-14 * own))
    }
  }

  /** x = L⁻¹ x on the coupled variables, which begin at `offset`. */
  forward(x: Float64Array, offset = 0): void {
    const { order, firsts, offsets, entries, packed } = this
    for (let a = 0; a < order.length; a++) {
      let sum = x[offset + order[a]]
      for (let b = firsts[a]; b < a; b++) sum -= entries[offsets[a] + b] * packed[b]
      packed[a] = x[offset + order[a]] = sum * entries[offsets[a] + a]
    }
  }

  /** x = L⁻ᵀ x on the coupled variables. */
  backward(x: Float64Array): void {
    const { order, firsts, offsets, entries } = this
    for (let a = order.length - 1; a >= 0; a--) {
      x[order[a]] *= entries[offsets[a] + a]
      for (let b = firsts[a]; b < a; b++) x[order[b]] -= entries[offsets[a] + b] * x[order[a]]
    }
  }
}

function neighboursOf(size: number, sets: readonly SparseRows[]): Map<number, number[]> {
  const lists = new Array<number[] | undefined>(size)
  for (const { count, starts, indices } of sets) {
    for (let i = 0; i < count; i++) {
      for (let p = starts[i]; p < starts[i + 1]; p++) {
        for (let q = starts[i]; q < starts[i + 1]; q++) {
          if (p === q) continue
          lists[indices[p]] ??= []
          lists[indices[p]]?.push(indices[q])
        }
      }
    }
  }
  const neighbours = new Map<number, number[]>()
  for (const [j, list] of lists.entries()) if (list) neighbours.set(j, list)
  return neighbours
}

/** Reverse breadth-first order (Cuthill and McKee), with the few variables that touch many others last. */
function narrowOrder(neighbours: Map<number, number[]>): Int32Array {
  const degreeOf = (j: number): number => neighbours.get(j)?.length ?? 0
  const byDegree = [...neighbours.keys()].sort((a, b) => degreeOf(a) - degreeOf(b))
  const most = 20 * degreeOf(byDegree[byDegree.length >> 1]) + 20
  const hubs = byDegree.filter((j) => degreeOf(j) > most)
  const seen = new Set(hubs)
  const order: number[] = []
  const visit = (j: number): void => {
    if (!seen.has(j)) order.push(j)
    seen.add(j)
  }
  let next = 0
  for (const root of byDegree) {
    for (visit(root); next < order.length; next++) for (const j of neighbours.get(order[next]) ?? []) visit(j)
  }
  return Int32Array.from(order.reverse().concat(hubs))
}
