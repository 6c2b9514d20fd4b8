import type { RunContext, SparseVector } from '@majorant/core'
import { merge } from '../curvature/merge.js'
import { type Column, maskOf } from './column.js'
import type { Part } from './part.js'

export interface AffineRow {
  readonly constant: number
  readonly linear: SparseVector
}

/** The gradients of a batch's rows at one point. */
export interface Jacobian {
  readonly values: Float64Array
  /** The rows in which some slope had no value. */
  readonly singular?: ReadonlySet<number>
}

/**
 * Functions that are evaluated together, each a row: an affine part plus elements. The first that is asked for its
 * value or gradient at a point works out those of all.
 */
export class Batch {
  /** The Jacobian's pattern: row i has the `variables` from starts[i] up to starts[i + 1]. */
  readonly starts: Int32Array
  readonly variables: Int32Array
  private readonly linear: Float64Array
  private readonly constants: Float64Array
  private readonly totals: Float64Array
  private readonly lost: Float64Array
  private valuePoint?: Float64Array
  private latest?: { point: Float64Array; jacobian: Jacobian }

  /** `scratch` has room for every variable. */
  constructor(
    rows: readonly AffineRow[],
    readonly parts: readonly Part[],
    scratch: Int32Array,
  ) {
    const affine = rows.reduce((count, { linear }) => count + linear.indices.length, 0)
    const count = parts.reduce((sum, part) => sum + part.size * part.widthOf(part.type.inputs), affine)
    const [owners, variables] = [new Int32Array(count), new Int32Array(count)]
    let at = 0
    for (let i = 0; i < rows.length; i++) {
      const { indices } = rows[i].linear
      for (let k = 0; k < indices.length; k++, at++) {
        owners[at] = i
        variables[at] = indices[k]
      }
    }
    for (const part of parts) {
      for (const slot of part.type.inputs.flatMap((input) => part.inputs[input].slots)) {
        owners.set(part.rows, at)
        variables.set(slot.variables, at)
        at += part.size
      }
    }
    const { starts, columns, places } = merge(owners, variables, rows.length, scratch)
    this.starts = starts
    this.variables = columns
    this.linear = new Float64Array(columns.length)
    at = 0
    for (const { linear } of rows)
      for (let k = 0; k < linear.values.length; k++) this.linear[places[at++]] = linear.values[k]
    for (const part of parts) {
      for (const input of part.type.inputs) {
        part.places[input] = part.inputs[input].slots.map((_, s) =>
          places.subarray(at + s * part.size, at + (s + 1) * part.size),
        )
        at += part.size * part.places[input].length
      }
    }
    this.constants = new Float64Array(rows.map(({ constant }) => constant))
    this.totals = new Float64Array(rows.length)
    this.lost = new Float64Array(rows.length)
  }

  get size(): number {
    return this.totals.length
  }

  value(row: number, x: Float64Array): number {
    if (x !== this.valuePoint) this.evaluate(x)
    return this.totals[row]
  }

  jacobian(y: Float64Array, run: RunContext): Jacobian {
    if (this.latest?.point !== y) this.latest = { point: y, jacobian: this.settled(this.slopes(y), y, run) }
    return this.latest.jacobian
  }

  /** What each addition rounds off is kept, or a long sum's noise would hide the last steps' gains. */
  private evaluate(x: Float64Array): void {
    const { totals, lost, starts, variables, linear } = this
    for (let i = 0; i < totals.length; i++) {
      totals[i] = this.constants[i]
      lost[i] = 0
      for (let at = starts[i]; at < starts[i + 1]; at++)
        if (linear[at] !== 0) accumulate(totals, lost, i, linear[at] * x[variables[at]])
    }
    for (const part of this.parts) {
      const { value } = part.type
      part.run(value, x, (registers, from, count) =>
        addValues(totals, lost, part, registers, value.outputs[0], from, count),
      )
    }
    for (let i = 0; i < totals.length; i++) if (Number.isFinite(totals[i])) totals[i] += lost[i]
    this.valuePoint = x
  }

  private slopes(y: Float64Array): Float64Array {
    const values = this.linear.slice()
    for (const part of this.parts) {
      const { gradient, inputs } = part.type
      part.run(gradient, y, (registers, from, count) => {
        for (let k = 0; k < inputs.length; k++) {
          const { slots } = part.inputs[inputs[k]]
          for (let s = 0; s < slots.length; s++)
            addSlopes(
              values,
              part.places[inputs[k]][s],
              part.weight,
              slots[s].weight,
              registers,
              gradient.outputs[k],
              from,
              count,
            )
        }
      })
    }
    return values
  }

  /** A slope of 0 · ∞ or 0 / 0, as of x √x or of a cone at 0, is taken from just within the bounds. */
  private settled(values: Float64Array, y: Float64Array, { lower, upper, scale }: RunContext): Jacobian {
    if (!values.includes(Number.NaN)) return { values }
    const inside = y.slice()
    for (const j of this.variables) {
      // Unequal steps, so that differences of variables leave 0 as well.
      const step = (1e-13 + 1e-12 * ((j * Math.SQRT2) % 1)) * Math.max(scale[j], Math.abs(y[j]))
      inside[j] = y[j] + step <= upper[j] ? y[j] + step : Math.max(lower[j], y[j] - step)
    }
    const nearby = this.slopes(inside)
    const singular = new Set<number>()
    for (let i = 0; i < this.size; i++) {
      for (let at = this.starts[i]; at < this.starts[i + 1]; at++) {
        if (!Number.isNaN(values[at])) continue
        const j = this.variables[at]
        values[at] = lower[j] === upper[j] ? 0 : nearby[at]
        singular.add(i)
      }
    }
    return { values, singular }
  }
}

/** Knuth's two-sum. */
function accumulate(totals: Float64Array, lost: Float64Array, row: number, term: number): void {
  const before = totals[row]
  const after = before + term
  const taken = after - before
  lost[row] += before - (after - taken) + (term - taken)
  totals[row] = after
}

function addValues(
  totals: Float64Array,
  lost: Float64Array,
  { rows, weight }: Part,
  registers: Float64Array,
  at: number,
  from: number,
  count: number,
): void {
  for (let k = 0, mask = maskOf(weight); k < count; k++)
    accumulate(totals, lost, rows[from + k], weight[(from + k) & mask] * registers[at + k])
}

function addSlopes(
  out: Float64Array,
  places: Int32Array,
  a: Column,
  b: Column,
  registers: Float64Array,
  at: number,
  from: number,
  count: number,
): void {
  for (let k = 0, i = maskOf(a), j = maskOf(b); k < count; k++) {
    const factor = a[(from + k) & i] * b[(from + k) & j]
    if (factor !== 0) out[places[from + k]] += factor * registers[at + k]
  }
}
