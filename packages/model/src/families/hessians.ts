import type { SparseSymmetric } from '@majorant/core'
import { merge, rowsOf } from '../curvature/merge.js'
import type { Batch } from './batch.js'
import { type Column, maskOf } from './column.js'
import type { Pairs } from './element-type.js'
import type { Input } from './family.js'
import type { Part } from './part.js'

/** For the parts that are squares: their inputs, with `GRAM` and `RESIDUAL` among them. */
export type Squares = ReadonlyMap<Part, readonly Input[]>

/** What one entry of an element's Hessian adds for one pair of slots, member by member. */
interface Contribution {
  readonly pair: number
  readonly weights: readonly [Column, Column]
  /** The places in the Jacobian of the two slots' variables. */
  readonly ends: readonly [Int32Array, Int32Array]
  readonly isMirrored: boolean
  places: Int32Array
}

/**
 * The Hessians of a batch's rows, as one lower triangle with a fixed pattern. Its rows and columns are the places of
 * the Jacobian, so each function has a block of its own on the diagonal.
 */
export class Hessians {
  readonly starts: Int32Array
  readonly columns: Int32Array
  private readonly contributions = new Map<Part, Contribution[]>()
  private readonly variables: readonly [rows: Int32Array, columns: Int32Array]
  private readonly patterns: Omit<SparseSymmetric, 'values'>[] = []

  /** Each of `blocks` is a list of places in the Jacobian, among which every entry is stored. */
  constructor(
    private readonly batch: Batch,
    readonly pairsOf: (part: Part) => Pairs,
    blocks: readonly Int32Array[] = [],
  ) {
    let count = blocks.reduce((sum, { length }) => sum + (length * (length + 1)) / 2, 0)
    for (const part of batch.parts) {
      const contributions = contributionsOf(part, pairsOf(part))
      this.contributions.set(part, contributions)
      count += part.size * contributions.length
    }
    const [rows, columns] = [new Int32Array(count), new Int32Array(count)]
    const all = [...this.contributions.values()].flat()
    let at = 0
    for (const {
      ends: [a, b],
    } of all)
      at = putLower(rows, columns, at, a, b)
    for (const block of blocks) {
      for (let i = 0; i < block.length; i++) {
        for (let j = 0; j <= i; j++, at++) {
          rows[at] = block[i]
          columns[at] = block[j]
        }
      }
    }
    const order = batch.variables.length
    const merged = merge(rows, columns, order, new Int32Array(order))
    at = 0
    for (const contribution of all) {
      contribution.places = merged.places.subarray(at, at + contribution.ends[0].length)
      at += contribution.places.length
    }
    this.starts = merged.starts
    this.columns = merged.columns
    this.variables = [relabelled(rowsOf(merged), batch.variables), relabelled(merged.columns.slice(), batch.variables)]
  }

  /** Where a row's entries begin. They end where the next row's begin. */
  startOf(row: number): number {
    return this.starts[this.batch.starts[row]]
  }

  /** One row's part of all the values. Its index arrays are the same at every call. */
  matrixOf(row: number, values: Float64Array): SparseSymmetric {
    const [from, to] = [this.startOf(row), this.startOf(row + 1)]
    this.patterns[row] ??= { rows: this.variables[0].subarray(from, to), columns: this.variables[1].subarray(from, to) }
    const { rows, columns } = this.patterns[row]
    return { rows, columns, values: values.subarray(from, to) }
  }

  /** The entries at y. `visit` sees each chunk of element Hessians, before their weights. */
  sum(y: Float64Array, squares?: Squares, visit?: Visit, parts: readonly Part[] = this.batch.parts): Float64Array {
    const values = new Float64Array(this.columns.length)
    for (const part of parts) {
      forEachChunk(part, this.pairsOf(part), y, squares, (registers, outputs, from, count) => {
        this.add(values, part, registers, outputs, from, count)
        visit?.(part, registers, outputs, from, count)
      })
    }
    return values
  }

  /** Adds a chunk of element matrices, each times its weight. */
  add(
    values: Float64Array,
    part: Part,
    registers: Float64Array,
    outputs: readonly number[],
    from: number,
    count: number,
  ): void {
    const contributions = this.contributions.get(part) as Contribution[]
    for (let c = 0; c < contributions.length; c++)
      addEntries(values, contributions[c], part.weight, registers, outputs[contributions[c].pair], from, count)
  }
}

export type Visit = (
  part: Part,
  registers: Float64Array,
  outputs: readonly number[],
  from: number,
  count: number,
) => void

/** Works out a part's element Hessians. One that is infinite, as of x^1.5 at 0, is left to the safety term. */
export function forEachChunk(
  part: Part,
  pairs: Pairs,
  y: Float64Array,
  squares: Squares | undefined,
  take: (registers: Float64Array, outputs: readonly number[], from: number, count: number) => void,
): void {
  const inputs = squares?.get(part)
  const program = part.type.hessian(pairs, inputs !== undefined)
  const { outputs } = program
  const takeFinite = (registers: Float64Array, from: number, count: number): void => {
    for (let p = 0; p < outputs.length; p++)
      if (!isFiniteRun(registers, outputs[p], count)) clearInfinite(registers, outputs, outputs[p], count)
    take(registers, outputs, from, count)
  }
  part.run(program, y, takeFinite, inputs)
}

export function contributionsOf(part: Part, pairs: Pairs): Contribution[] {
  return pairs.flatMap(([a, b], pair) =>
    part.inputs[a].slots.flatMap((first, s) =>
      part.inputs[b].slots.slice(0, a === b ? s + 1 : undefined).map((second, t) => ({
        pair,
        weights: [first.weight, second.weight] as const,
        ends: [part.places[a][s], part.places[b][t]] as const,
        isMirrored: a !== b || s !== t,
        places: part.places[a][s],
      })),
    ),
  )
}

function addEntries(
  values: Float64Array,
  contribution: Contribution,
  weight: Column,
  registers: Float64Array,
  at: number,
  from: number,
  count: number,
): void {
  const { places, weights, ends, isMirrored } = contribution
  const a = weights[0]
  const b = weights[1]
  const first = ends[0]
  const second = ends[1]
  for (let k = from, w = maskOf(weight), i = maskOf(a), j = maskOf(b); k < from + count; k++) {
    // Where two slots hold the same variable, the entry and its mirror image both fall on the diagonal.
    const copies = isMirrored && first[k] === second[k] ? 2 : 1
    values[places[k]] += copies * weight[k & w] * a[k & i] * b[k & j] * registers[at + k - from]
  }
}

function isFiniteRun(registers: Float64Array, at: number, count: number): boolean {
  let sum = 0
  for (let k = at; k < at + count; k++) sum += registers[k]
  return sum - sum === 0
}

function clearInfinite(registers: Float64Array, outputs: readonly number[], at: number, count: number): void {
  for (let k = 0; k < count; k++)
    if (!Number.isFinite(registers[at + k])) for (let p = 0; p < outputs.length; p++) registers[outputs[p] + k] = 0
}

function putLower(rows: Int32Array, columns: Int32Array, at: number, a: Int32Array, b: Int32Array): number {
  for (let k = 0; k < a.length; k++) {
    rows[at + k] = Math.max(a[k], b[k])
    columns[at + k] = Math.min(a[k], b[k])
  }
  return at + a.length
}

function relabelled(places: Int32Array, labels: Int32Array): Int32Array {
  for (let k = 0; k < places.length; k++) places[k] = labels[places[k]]
  return places
}
