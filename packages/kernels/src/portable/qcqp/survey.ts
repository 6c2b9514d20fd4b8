import { least } from '../arrays.js'
import { type int, maxNorm, type Reals, reals } from '../platform.js'
import { type Input, Part } from './input.js'

/** Up to this many variables, dense arithmetic beats any bookkeeping of sparsity. */
const ALWAYS_DENSE = 48
/** Vectors with this share of nonzeros are better stored densely. */
const DENSE_SHARE = 0.25
const MOST_DENSE_ORDER = 6000
const MOST_ENTRIES = 6e7

/** What one pass over a problem tells: the sizes of its rows, and how best to store it. */
export class Survey {
  /** The size of each row's slope. Tolerances are relative to it, so the rows' units do not matter. */
  readonly norms: Reals
  /** The size of each row's curvature, and then of the indefinite matrix. */
  readonly curvatures: Reals
  /** The norm that the objectives share, in which t is measured. */
  unit: number = 0
  factorCount: int = 0
  denseCount: int = 0
  hasDiagonals: boolean = false
  /** A number is not finite or an index is out of range. WebAssembly checks no index, so nothing else may be done. */
  isMalformed: boolean = false
  private sparseEntries: number = 0
  private diagonalEntries: number = 0
  /** In gradients and factors, zeros included. */
  private vectorEntries: number = 0

  constructor(private readonly input: Input) {
    this.norms = reals(input.rowCount + 1)
    this.curvatures = reals(input.rowCount + 1)
    for (input.rewind(); input.next(); ) this.notePart()
    const { norms, curvatures } = this
    for (let i = 0; i < input.rowCount; i++) {
      const isObjective = i < input.objectiveCount
      // Where the slope is next to nothing, the curvature sets the slope that the row will have.
      const curvature = isObjective ? Math.max(curvatures[i], curvatures[input.rowCount]) : curvatures[i]
      norms[i] = norms[i] > 0 ? Math.max(norms[i], Math.min(1e-3, 1e-6 * curvature)) : curvature
      if (isObjective) this.unit = Math.max(this.unit, norms[i])
      if (norms[i] === 0) norms[i] = 1
    }
    if (this.unit === 0) this.unit = 1
    norms.fill(this.unit, 0, input.objectiveCount)
  }

  prefersDense(): boolean {
    const { variables, rowCount } = this.input
    if (variables <= ALWAYS_DENSE) return true
    const vectors = rowCount + this.factorCount
    if (this.denseCount > 0) return variables <= MOST_DENSE_ORDER && (vectors <= variables || this.isFilled(vectors))
    if (this.sparseEntries > 0 && variables > 2 * ALWAYS_DENSE) return false
    return this.isFilled(vectors) && least(variables, vectors) <= MOST_DENSE_ORDER
  }

  isTooLarge(): boolean {
    return this.hasVectorEntries(MOST_ENTRIES + 1 - this.diagonalEntries - this.sparseEntries)
  }

  private isFilled(vectors: int): boolean {
    return this.hasVectorEntries(DENSE_SHARE * vectors * this.input.variables)
  }

  /** Whether so many are in the pattern. It counts no further than it must. */
  private hasVectorEntries(wanted: number): boolean {
    const { input } = this
    if (this.vectorEntries < wanted) return false
    let count = 0.0
    for (input.rewind(); count < wanted && input.next(); )
      if (input.kind === Part.Gradient || input.kind === Part.Factor) count += input.patternLength()
    return count >= wanted
  }

  private notePart(): void {
    const { input, curvatures } = this
    const { kind, row, length, valuesAt } = input
    const largest = maxNorm(input.reals, valuesAt, length)
    if (!(largest < Infinity) || !input.isWithinSize()) this.isMalformed = true
    if (kind === Part.Gradient) this.norms[row] = largest
    else curvatures[row] = Math.max(curvatures[row], kind === Part.Factor ? largest * largest : largest)

    if (kind === Part.Factor) this.factorCount++
    if (kind === Part.Dense) this.denseCount++
    if (kind === Part.Sparse) this.sparseEntries += length
    if (kind === Part.Diagonal) this.hasDiagonals = true
    if (kind === Part.Diagonal || kind === Part.Identity)
      this.diagonalEntries += kind === Part.Identity ? input.variables : length
    if (kind === Part.Gradient || kind === Part.Factor) this.vectorEntries += length
  }
}
