import { HEADER, Part } from './portable/qcqp/input.js'
import type { Qcqp, QcqpMultipliers, QcqpRow, SymmetricEntries, Vector } from './qcqp-types.js'
import type { Runtime } from './runtime.js'

/** Below this length a loop is quicker than `set`. */
const SHORT = 12

/** Writes problems into a runtime, in the form that portable/qcqp/input.ts reads. */
export class QcqpWriter {
  private reals: Float64Array = new Float64Array(0)
  private integers: Int32Array = new Int32Array(0)
  private realCount = 0
  private integerCount = 0
  private realRoom = 1 << 12
  private integerRoom = 1 << 10

  constructor(private readonly runtime: Runtime) {}

  /** What does not fit is only counted, and then all is written again with more room. */
  write(problem: Qcqp, warmStart: QcqpMultipliers | undefined): void {
    // Growing the memory empties the views.
    if (this.reals.length === 0) this.reserve()
    this.writeAll(problem, warmStart)
    if (this.realCount <= this.realRoom && this.integerCount <= this.integerRoom) return
    this.realRoom = Math.max(this.realRoom, Math.ceil(1.25 * this.realCount))
    this.integerRoom = Math.max(this.integerRoom, Math.ceil(1.25 * this.integerCount))
    this.reserve()
    this.writeAll(problem, warmStart)
  }

  private reserve(): void {
    const { runtime, realRoom, integerRoom } = this
    const reals = runtime.entry.inputReals(realRoom)
    this.integers = runtime.integers(runtime.entry.inputIntegers(integerRoom), integerRoom)
    this.reals = runtime.reals(reals, realRoom)
  }

  private writeAll(problem: Qcqp, warmStart: QcqpMultipliers | undefined): void {
    const { size, objectives, constraints, equalities, indefinite } = problem
    const { integers } = this
    integers[0] = size
    integers[1] = objectives.length
    integers[2] = constraints.length
    integers[3] = equalities.length
    integers[4] = warmStart ? 1 : 0
    this.integerCount = HEADER
    this.realCount = 0
    this.putReals(problem.lower)
    this.putReals(problem.upper)
    const rowCount = objectives.length + constraints.length + equalities.length
    this.realCount += rowCount
    if (warmStart) {
      this.putReals(warmStart.objectives)
      this.putReals(warmStart.constraints)
      this.putReals(warmStart.equalities)
      this.putReals(warmStart.bounds)
    }
    this.realCount = 3 * size + 2 * rowCount
    this.putRows(objectives, 2 * size, true)
    this.putRows(constraints, 2 * size + objectives.length, true)
    this.putRows(equalities, 2 * size + rowCount - equalities.length, false)
    if (indefinite) {
      this.open(Part.Gradient, 0, true)
      this.putEntries(indefinite)
    }
    this.open(Part.End, 0, false)
  }

  private putRows(rows: readonly QcqpRow[], constantsAt: number, mayCurve: boolean): void {
    for (let i = 0; i < rows.length; i++) {
      const { constant, gradient, curvature } = rows[i]
      this.reals[constantsAt + i] = constant
      this.putVector(Part.Gradient, gradient)
      if (!curvature || !mayCurve) continue
      const { diagonal, factors, dense, sparse } = curvature
      if (typeof diagonal === 'object') this.putVector(Part.Diagonal, diagonal)
      else if (diagonal) {
        this.open(Part.Identity, 1, false)
        this.reals[this.realCount++] = diagonal
      }
      if (factors) for (let k = 0; k < factors.length; k++) this.putVector(Part.Factor, factors[k])
      if (dense) this.putVector(Part.Dense, dense)
      if (sparse) this.putEntries(sparse)
    }
  }

  private putVector(kind: Part, vector: Vector): void {
    if (vector instanceof Float64Array) {
      this.open(kind, vector.length, false)
      this.putReals(vector)
    } else {
      this.open(kind, vector.values.length, true)
      this.putIntegers(vector.indices, vector.values.length)
      this.putReals(vector.values)
    }
  }

  private putEntries({ rows, columns, values }: SymmetricEntries): void {
    this.open(Part.Sparse, values.length, true)
    this.putIntegers(rows, values.length)
    this.putIntegers(columns, values.length)
    this.putReals(values)
  }

  private open(kind: Part, length: number, hasIndices: boolean): void {
    const { integers, integerCount } = this
    this.integerCount += 3
    if (this.integerCount > integers.length) return
    integers[integerCount] = kind
    integers[integerCount + 1] = length
    integers[integerCount + 2] = hasIndices ? 1 : 0
  }

  private putReals(values: Float64Array): void {
    const { reals, realCount } = this
    const { length } = values
    this.realCount += length
    if (this.realCount > reals.length) return
    if (length >= SHORT) reals.set(values, realCount)
    else for (let k = 0; k < length; k++) reals[realCount + k] = values[k]
  }

  private putIntegers(values: Int32Array, length: number): void {
    if (values.length !== length) throw new TypeError('A sparse vector or matrix needs an index for each value.')
    const { integers, integerCount } = this
    this.integerCount += length
    if (this.integerCount > integers.length) return
    if (length >= SHORT) integers.set(values, integerCount)
    else for (let k = 0; k < length; k++) integers[integerCount + k] = values[k]
  }
}
