import { accumulate } from '../arrays.js'
import { type Integers, type int, integers, maxNorm, type Reals, reals } from '../platform.js'
import { type Input, Part } from './input.js'
import type { Presolve } from './presolve.js'

/** The outer product of a factor this short has hardly more entries than the factor would add to the Newton matrix. */
export const SHORT_FACTOR: int = 4

/**
 * Curvature entry by entry, grouped by the row that owns it: vᵀ H v / 2 = Σ values[k] · v[rows[k]] · v[columns[k]].
 * So a diagonal entry is stored halved. The owner after the last row is the indefinite matrix.
 */
export class Terms {
  readonly starts: Integers
  rows: Integers = integers(0)
  columns: Integers = integers(0)
  values: Reals = reals(0)
  count: int = 0

  /** Takes the sparse parts, and if `takesAll`, every other curvature but long factors. */
  constructor(input: Input, presolve: Presolve, takesAll: boolean) {
    this.starts = integers(presolve.rowCount + 2)
    // The first pass finds no room, and only counts.
    for (let pass = 0; pass < 2; pass++) {
      this.count = 0
      for (input.rewind(); input.next(); ) {
        const owner = presolve.places[input.row]
        if (owner < 0 || !(takesAll || input.kind === Part.Sparse)) continue
        const before = this.count
        this.addPart(input)
        if (pass === 0) this.starts[owner + 1] += this.count - before
      }
      if (pass === 1 || accumulate(this.starts) === 0) break
      this.rows = integers(this.count)
      this.columns = integers(this.count)
      this.values = reals(this.count)
    }
  }

  /** vᵀ H v / 2 */
  along(owner: int, v: Reals): number {
    const { rows, columns, values } = this
    let sum = 0.0
    for (let k = this.starts[owner], end = this.starts[owner + 1]; k < end; k++)
      sum += values[k] * v[rows[k]] * v[columns[k]]
    return sum
  }

  /** out += weight · H v, where the variables of `out` begin at `offset`. */
  addProduct(out: Reals, offset: int, weight: number, owner: int, v: Reals): void {
    const { rows, columns, values } = this
    for (let k = this.starts[owner], end = this.starts[owner + 1]; k < end; k++) {
      const entry = weight * values[k]
      out[offset + rows[k]] += entry * v[columns[k]]
      out[offset + columns[k]] += entry * v[rows[k]]
    }
  }

  /** Gershgorin's bound on the magnitudes of H's eigenvalues. */
  spectralBound(owner: int, size: int): number {
    const sums = reals(size)
    for (let k = this.starts[owner]; k < this.starts[owner + 1]; k++) {
      sums[this.rows[k]] += Math.abs(this.values[k])
      sums[this.columns[k]] += Math.abs(this.values[k])
    }
    return maxNorm(sums, 0, size)
  }

  private addPart(input: Input): void {
    const { kind, length, variables } = input
    if (kind === Part.Sparse) {
      for (let k = 0; k < length; k++) this.add(input.index(k), input.column(k), input.value(k))
    } else if (kind === Part.Identity) {
      for (let j = 0; j < variables; j++) this.add(j, j, input.value(0))
    } else if (kind === Part.Diagonal) {
      for (let k = 0; k < length; k++)
        if (input.isInPattern(k)) this.add(input.index(k), input.index(k), input.value(k))
    } else if (kind === Part.Dense) {
      for (let i = 0; i < variables; i++) {
        for (let j = 0, k = i * variables; j <= i; j++, k++) if (input.isInPattern(k)) this.add(i, j, input.value(k))
      }
    } else if (kind === Part.Factor && length <= SHORT_FACTOR) {
      for (let a = 0; a < length; a++) {
        for (let b = 0; b <= a; b++) this.add(input.index(a), input.index(b), input.value(a) * input.value(b))
      }
    }
  }

  private add(row: int, column: int, value: number): void {
    const { count } = this
    this.count++
    if (count >= this.values.length) return
    this.rows[count] = row
    this.columns[count] = column
    this.values[count] = row === column ? value / 2 : value
  }
}
