import { filledIntegers, least } from '../arrays.js'
import { copy, type Integers, type int, integers, type Reals, reals } from '../platform.js'
import { type Input, Part } from './input.js'
import type { Presolve } from './presolve.js'
import { Program } from './program.js'
import type { Survey } from './survey.js'
import { SHORT_FACTOR, Terms } from './terms.js'

/** Sparse vectors, packed end to end. */
class SparseRows {
  readonly starts: Integers
  readonly indices: Integers
  readonly values: Reals
  count: int = 0

  constructor(rows: int, entries: int) {
    this.starts = integers(rows + 1)
    this.indices = integers(entries)
    this.values = reals(entries)
  }

  entryCount(): int {
    return this.starts[this.count]
  }

  open(): void {
    this.count++
    this.starts[this.count] = this.starts[this.count - 1]
  }

  /** Adds an entry to the row last opened, and returns its place. */
  append(index: int, value: number): int {
    const at = this.entryCount()
    this.indices[at] = index
    this.values[at] = value
    this.starts[this.count] = at + 1
    return at
  }

  /** row i · x */
  times(i: int, x: Reals): number {
    const { indices, values } = this
    let sum = 0.0
    for (let k = this.starts[i], end = this.starts[i + 1]; k < end; k++) sum += values[k] * x[indices[k]]
    return sum
  }

  /** out += Σ weights_i · row i */
  addCombination(out: Reals, weights: Reals): void {
    const { starts, indices, values, count } = this
    for (let i = 0; i < count; i++) {
      const weight = weights[i]
      if (weight !== 0) for (let k = starts[i], end = starts[i + 1]; k < end; k++) out[indices[k]] += weight * values[k]
    }
  }
}

/** A program stored entry by entry. Long factors stay vectors, since their outer products would be dense. */
export class SparseProgram extends Program {
  /** A row has a place for every variable that its curvature touches. */
  jacobian: SparseRows = new SparseRows(0, 0)
  factors: SparseRows = new SparseRows(0, 0)
  /** By row: its first factor. */
  readonly factorStarts: Integers
  /** The Jacobian's values at 0. */
  private gradients: Reals = reals(0)
  /** Each factor times the latest vector. */
  private readonly projections: Reals
  /** All zeros between calls. */
  private readonly scratch: Reals

  constructor(input: Input, survey: Survey, presolve: Presolve) {
    super(input, survey, presolve, new Terms(input, presolve, true))
    this.factorStarts = integers(presolve.rowCount + 1)
    this.projections = reals(survey.factorCount)
    this.scratch = reals(input.variables + 1)
    this.readFactors(input, presolve)
    this.readGradients(input, presolve)
  }

  override evaluate(z: Reals): void {
    const { terms, factors, factorStarts, gradients, scratch, constants } = this
    const { starts, indices, values } = this.jacobian
    for (let i = 0; i < this.rowCount; i++) {
      if (terms.starts[i] === terms.starts[i + 1] && factorStarts[i] === factorStarts[i + 1]) {
        this.values[i] = constants[i] + this.jacobian.times(i, z)
        continue
      }
      terms.addProduct(scratch, 0, 1, i, z)
      for (let f = factorStarts[i]; f < factorStarts[i + 1]; f++) {
        const projection = factors.times(f, z)
        for (let k = factors.starts[f], end = factors.starts[f + 1]; k < end; k++)
          scratch[factors.indices[k]] += projection * factors.values[k]
      }
      let sum = 0.0
      for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
        const j = indices[k]
        sum += (gradients[k] + 0.5 * scratch[j]) * z[j]
        values[k] = gradients[k] + scratch[j]
        scratch[j] = 0
      }
      this.values[i] = constants[i] + sum
    }
  }

  override curvatureAlong(out: Reals, v: Reals): void {
    const { terms, factorStarts, projections } = this
    for (let i = 0; i < this.rowCount; i++) {
      let sum = terms.starts[i] < terms.starts[i + 1] ? terms.along(i, v) : 0.0
      for (let f = factorStarts[i]; f < factorStarts[i + 1]; f++) {
        projections[f] = this.factors.times(f, v)
        sum += 0.5 * projections[f] * projections[f]
      }
      out[i] = sum
    }
  }

  override addRowHessiansTimes(out: Reals, weights: Reals, v: Reals): void {
    const { factorStarts, projections } = this
    for (let i = 0; i < this.firstEquality; i++) {
      if (weights[i] !== 0) this.terms.addProduct(out, 0, weights[i], i, v)
      for (let f = factorStarts[i]; f < factorStarts[i + 1]; f++) projections[f] *= weights[i]
    }
    this.factors.addCombination(out, projections)
  }

  override slopesAlong(out: Reals, v: Reals): void {
    for (let i = 0; i < this.rowCount; i++) out[i] = this.jacobian.times(i, v)
  }

  override addSlopes(out: Reals, weights: Reals): void {
    this.jacobian.addCombination(out, weights)
  }

  override rowLength(row: int): int {
    return this.jacobian.starts[row + 1] - this.jacobian.starts[row]
  }

  private readFactors(input: Input, presolve: Presolve): void {
    const factors = new SparseRows(this.projections.length, countEntries(input, Part.Factor))
    for (input.rewind(); input.next() && input.row < input.rowCount; ) {
      const row = presolve.places[input.row]
      if (row < 0) continue
      if (input.kind === Part.Factor && input.length > SHORT_FACTOR) {
        factors.open()
        for (let k = 0; k < input.length; k++) if (input.isInPattern(k)) factors.append(input.index(k), input.value(k))
      }
      this.factorStarts[row + 1] = factors.count
    }
    this.factors = factors
  }

  private readGradients(input: Input, presolve: Presolve): void {
    const { terms, factors, factorStarts, size, rowCount } = this
    let room = countEntries(input, Part.Gradient) + this.objectiveCount
    for (let i = 0; i < rowCount; i++) {
      const inFactors = factors.starts[factorStarts[i + 1]] - factors.starts[factorStarts[i]]
      room += least(size, 2 * (terms.starts[i + 1] - terms.starts[i]) + inFactors)
    }
    const jacobian = new SparseRows(rowCount, room)
    const places = filledIntegers(size, -1)
    for (input.rewind(); input.next() && input.row < input.rowCount; ) {
      const i = presolve.places[input.row]
      if (i < 0 || input.kind !== Part.Gradient) continue
      jacobian.open()
      // The curvature's variables come first, so that a slope which happens to be 0 does not change the pattern.
      include(jacobian, places, terms.rows, terms.starts[i], terms.starts[i + 1])
      include(jacobian, places, terms.columns, terms.starts[i], terms.starts[i + 1])
      include(jacobian, places, factors.indices, factors.starts[factorStarts[i]], factors.starts[factorStarts[i + 1]])
      for (let k = 0; k < input.length; k++) {
        const j = input.index(k)
        if (places[j] >= jacobian.starts[i]) jacobian.values[places[j]] = input.value(k)
        else if (input.isInPattern(k)) jacobian.append(j, input.value(k))
      }
      if (i < this.objectiveCount) jacobian.append(size - 1, -this.unit)
    }
    this.jacobian = jacobian
    this.gradients = reals(jacobian.entryCount())
    copy(this.gradients, 0, jacobian.values, 0, jacobian.entryCount())
  }
}

function countEntries(input: Input, kind: Part): int {
  let count = 0
  for (input.rewind(); input.next(); ) {
    if (input.kind !== kind || (kind === Part.Factor && input.length <= SHORT_FACTOR)) continue
    count += input.patternLength()
  }
  return count
}

/** Gives some variables a place in the open row, unless `places`, which holds each one's latest, shows one there. */
function include(rows: SparseRows, places: Integers, variables: Integers, start: int, end: int): void {
  const first = rows.starts[rows.count - 1]
  for (let k = start; k < end; k++)
    if (places[variables[k]] < first) places[variables[k]] = rows.append(variables[k], 0)
}
