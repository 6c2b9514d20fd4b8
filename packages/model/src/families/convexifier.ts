import type { Curvature } from '@majorant/core'
import { NegativePart } from '@majorant/surrogates/internal'
import { groupBy, rowsOf } from '../curvature/merge.js'
import { sideOf } from '../curvature/parts.js'
import { SemidefiniteTest } from '../curvature/semidefinite.js'
import { MOST_EIGENVALUES } from '../curvature/splitter.js'
import { rootOf, type Split } from '../curvature/terms.js'
import type { Batch } from './batch.js'
import { entryOf } from './column.js'
import { Hessians, type Squares, type Visit } from './hessians.js'
import type { Part } from './part.js'
import { CHUNK } from './program.js'

/** A group of coupled variables this small is always split as a whole. */
const SMALL_BLOCK = 12

/** The Hessians of all rows as positive − negative. */
export interface Sides {
  readonly positive: Float64Array
  readonly negative?: Float64Array
}

/**
 * Splits the Hessians of a batch's rows into positive and negative parts. Small groups of coupled variables are split
 * by their eigenvalues. A large one is kept whole if it is semidefinite, and is otherwise split element by element,
 * which keeps it sparse.
 */
export class Convexifier {
  private readonly hessians: Hessians
  /** The small groups, as places in the Jacobian. */
  private readonly blocks: Int32Array[] = []
  private readonly hasLargeBlocks: boolean = false
  private readonly splitter = new NegativePart()
  private test?: SemidefiniteTest

  /** `isConvex` says which rows are known to be. `exact` gives the Hessians in their own pattern. */
  constructor(
    private readonly batch: Batch,
    private readonly isConvex: readonly boolean[],
    private readonly isConstant: boolean,
    exact: () => Hessians,
  ) {
    if (isConvex.every(Boolean) || batch.parts.every(isOfOneVariable)) {
      this.hessians = exact()
      return
    }
    const groups = groupsOf(batch)
    const coupled = groups.reduce((count, { length }) => count + (length > 1 ? length : 0), 0)
    const isAffordable = batch.size === 1 && coupled <= (isConstant ? MOST_EIGENVALUES.once : MOST_EIGENVALUES.eachStep)
    this.blocks = groups.filter(({ length }) => isAffordable || length <= SMALL_BLOCK)
    this.hasLargeBlocks = this.blocks.length < groups.length
    this.hessians = new Hessians(
      batch,
      ({ type }) => (this.hasLargeBlocks ? type.triangle : type.nonzeros),
      this.blocks,
    )
  }

  sides(y: Float64Array, scale: Float64Array, squares?: Squares): Sides {
    const { hessians, hasLargeBlocks } = this
    if (!hasLargeBlocks && this.blocks.length === 0) return { positive: hessians.sum(y, squares) }
    const negative = new Float64Array(hessians.columns.length)
    const positive = hasLargeBlocks ? this.sumByElements(y, scale, squares, negative) : hessians.sum(y, squares)
    for (const block of this.blocks) this.splitBlock(block, positive, negative, scale)
    for (let row = 0; row < this.batch.size; row++)
      if (this.isConvex[row]) negative.fill(0, hessians.startOf(row), hessians.startOf(row + 1))
    for (let at = 0; at < positive.length; at++) positive[at] += negative[at]
    return { positive, negative }
  }

  splitOf(row: number, { positive, negative }: Sides, size: number): Split {
    const { hessians } = this
    const matrix = hessians.matrixOf(row, positive)
    const lower = negative && hessians.matrixOf(row, negative)
    if (!isDiagonal(matrix.rows, matrix.columns)) {
      const whole = (sparse: typeof matrix | undefined): Curvature | undefined =>
        sparse && hasNonzero(sparse.values) ? { sparse } : undefined
      return { curvature: whole(matrix), concavity: whole(lower) }
    }
    const side = (values: Float64Array, sign: number): Curvature | undefined => {
      const diagonal = sideOf({ indices: matrix.rows, values }, sign, size)
      return diagonal === undefined ? undefined : { diagonal }
    }
    return { curvature: side(matrix.values, 1), concavity: lower ? side(lower.values, 1) : side(matrix.values, -1) }
  }

  /** Gives the Hessians, and adds up the elements' negative parts. Those of one variable cancel each other first. */
  private sumByElements(
    y: Float64Array,
    scale: Float64Array,
    squares: Squares | undefined,
    negative: Float64Array,
  ): Float64Array {
    const { hessians, batch } = this
    const diagonal = hessians.sum(y, squares, undefined, batch.parts.filter(isOfOneVariable))
    const visit: Visit = (part, registers, outputs, from, count) => {
      const found = this.negativeParts(part, registers, outputs, from, count, scale)
      if (found)
        hessians.add(
          negative,
          part,
          found,
          outputs.map((_, p) => p * CHUNK),
          from,
          count,
        )
    }
    const values = hessians.sum(
      y,
      squares,
      visit,
      batch.parts.filter((part) => !isOfOneVariable(part)),
    )
    for (let at = 0; at < values.length; at++) {
      values[at] += diagonal[at]
      if (diagonal[at] < 0) negative[at] -= diagonal[at]
    }
    if (batch.size === 1 && !this.isConstant && hasNonzero(negative)) {
      this.test ??= new SemidefiniteTest(rowsOf(hessians), hessians.columns, batch.variables.length, false)
      if (this.test.passes(values)) negative.fill(0)
    }
    return values
  }

  /** The negative parts of a chunk of weighted elements, over their weights. Each input counts by its typical change. */
  private negativeParts(
    part: Part,
    registers: Float64Array,
    outputs: readonly number[],
    from: number,
    count: number,
    scale: Float64Array,
  ): Float64Array | undefined {
    const { curved } = part.type
    const n = curved.length
    const { matrix, units } = this.splitter.reserve(n)
    let found: Float64Array | undefined
    for (let k = 0; k < count; k++) {
      const sign = Math.sign(entryOf(part.weight, from + k))
      for (let i = 0, p = 0; i < n; i++) {
        const { slots } = part.inputs[curved[i]]
        units[i] = 0
        for (let s = 0; s < slots.length; s++)
          units[i] += Math.abs(entryOf(slots[s].weight, from + k)) * scale[slots[s].variables[from + k]]
        for (let j = 0; j <= i; j++) matrix[i * n + j] = sign * registers[outputs[p++] + k]
      }
      if (!this.splitter.extract(n)) continue
      found ??= new Float64Array(outputs.length * CHUNK)
      for (let i = 0, p = 0; i < n; i++) for (let j = 0; j <= i; j++) found[p++ * CHUNK + k] = sign * matrix[i * n + j]
    }
    return found
  }

  private splitBlock(block: Int32Array, values: Float64Array, negative: Float64Array, scale: Float64Array): void {
    const { starts } = this.hessians
    const n = block.length
    const { matrix, units } = this.splitter.reserve(n)
    for (let i = 0; i < n; i++) {
      units[i] = scale[this.batch.variables[block[i]]]
      for (let j = 0; j <= i; j++) matrix[i * n + j] = values[starts[block[i]] + j]
    }
    const isIndefinite = this.splitter.extract(n)
    for (let i = 0; i < n; i++)
      for (let j = 0; j <= i; j++) negative[starts[block[i]] + j] = isIndefinite ? matrix[i * n + j] : 0
  }
}

const isOfOneVariable = (part: Part): boolean => part.widthOf(part.type.curved) <= 1

/** The places in the Jacobian that elements curve in, grouped by union-find into those that are coupled. */
function groupsOf({ parts, variables }: Batch): Int32Array[] {
  const count = variables.length
  const parent = new Int32Array(count).fill(count)
  for (const part of parts) {
    const slots = part.type.curved.flatMap((input) => part.places[input])
    for (const places of slots) {
      for (let k = 0; k < part.size; k++) {
        if (parent[places[k]] === count) parent[places[k]] = places[k]
        parent[rootOf(parent, places[k])] = rootOf(parent, slots[0][k])
      }
    }
  }
  for (let j = 0; j < count; j++) if (parent[j] < count) parent[j] = rootOf(parent, j)
  const { order, ends } = groupBy(parent, count + 1)
  const groups: Int32Array[] = []
  for (let j = 0, from = 0; j < count; from = ends[j++]) if (ends[j] > from) groups.push(order.subarray(from, ends[j]))
  return groups
}

function isDiagonal(rows: Int32Array, columns: Int32Array): boolean {
  for (let k = 0; k < rows.length; k++) if (rows[k] !== columns[k]) return false
  return true
}

function hasNonzero(values: Float64Array): boolean {
  for (let k = 0; k < values.length; k++) if (values[k] !== 0) return true
  return false
}
