import { type Integers, type int, integers, type Reals, reals } from '../platform.js'

/** The parts that a problem is made of. A gradient opens a row, and the curvature after it belongs to that row. */
export enum Part {
  End,
  Gradient,
  Diagonal,
  /** One number, for that multiple of the identity. */
  Identity,
  Factor,
  Dense,
  /** Entries of a lower triangle: their rows, and then their columns. */
  Sparse,
}

/** Integers before the first part: the counts of variables, objectives, inequalities and equalities, and a flag. */
export const HEADER: int = 5

/**
 * A problem as the host has written it, and a cursor over its parts. `integers` has the header, and for each part its
 * kind, its length, whether it has indices, and those. `reals` has the lower and upper bounds, the rows' constants, the
 * warm start's multipliers of rows and bounds, and the parts' values. The indefinite matrix is a row after the last.
 */
export class Input {
  reals: Reals = reals(0)
  integers: Integers = integers(0)
  variables: int = 0
  objectiveCount: int = 0
  firstEquality: int = 0
  rowCount: int = 0
  isWarm: boolean = false

  /** The part at the cursor. */
  kind: Part = Part.End
  row: int = 0
  length: int = 0
  hasIndices: boolean = false
  valuesAt: int = 0
  private indicesAt: int = 0
  private nextAt: int = 0

  readHeader(): void {
    const header = this.integers
    this.variables = header[0]
    this.objectiveCount = header[1]
    this.firstEquality = header[1] + header[2]
    this.rowCount = header[1] + header[2] + header[3]
    this.isWarm = header[4] === 1
  }

  lower(j: int): number {
    return this.reals[j]
  }

  upper(j: int): number {
    return this.reals[this.variables + j]
  }

  constant(row: int): number {
    return this.reals[2 * this.variables + row]
  }

  rowMultiplier(row: int): number {
    return this.reals[2 * this.variables + this.rowCount + row]
  }

  boundMultiplier(j: int): number {
    return this.reals[2 * (this.variables + this.rowCount) + j]
  }

  rewind(): void {
    this.row = -1
    this.length = 0
    this.valuesAt = 3 * this.variables + 2 * this.rowCount
    this.nextAt = HEADER
  }

  /** Moves to the next part, if there is one. */
  next(): boolean {
    const { nextAt } = this
    this.kind = this.integers[nextAt]
    if (this.kind === Part.End) return false
    if (this.kind === Part.Gradient) this.row++
    this.valuesAt += this.length
    this.length = this.integers[nextAt + 1]
    this.hasIndices = this.integers[nextAt + 2] === 1
    this.indicesAt = nextAt + 3
    this.nextAt = nextAt + 3 + (this.kind === Part.Sparse ? 2 * this.length : this.hasIndices ? this.length : 0)
    return true
  }

  value(k: int): number {
    return this.reals[this.valuesAt + k]
  }

  index(k: int): int {
    return this.hasIndices ? this.integers[this.indicesAt + k] : k
  }

  column(k: int): int {
    return this.integers[this.indicesAt + this.length + k]
  }

  /** The part has the length that its kind needs, and its indices name variables. A vector's must rise. */
  isWithinSize(): boolean {
    const { kind, length, variables } = this
    if (!this.hasIndices)
      return kind === Part.Identity || length === (kind === Part.Dense ? variables * variables : variables)
    for (let k = 0; k < (kind === Part.Sparse ? 2 * length : length); k++) {
      const floor = kind === Part.Sparse || k === 0 ? 0 : this.index(k - 1) + 1
      if (this.index(k) < floor || this.index(k) >= variables) return false
    }
    return true
  }

  /** A listed zero is part of the pattern, which then stays the same from one problem to the next. */
  isInPattern(k: int): boolean {
    return this.hasIndices || this.value(k) !== 0
  }

  patternLength(): int {
    const { reals, valuesAt, length } = this
    if (this.hasIndices) return length
    let count = 0
    for (let k = valuesAt; k < valuesAt + length; k++) count += reals[k] !== 0 ? 1 : 0
    return count
  }
}
