import { SparseLdl } from '@majorant/kernels'
import { HAIR } from '@majorant/surrogates/internal'

/** Multiplications that a test may take, for each entry and in any case: at each step, and when once is enough. */
const AFFORDABLE = { eachStep: [300, 2e6], once: [10_000, 1e9] }

/** Tells whether sparse symmetric matrices of one pattern are positive semidefinite. One that costs too much fails. */
export class SemidefiniteTest {
  private mostWork: number

  constructor(
    private readonly rows: Int32Array,
    private readonly columns: Int32Array,
    private readonly size: number,
    isOnce: boolean,
  ) {
    const [forEach, least] = isOnce ? AFFORDABLE.once : AFFORDABLE.eachStep
    this.mostWork = Math.max(forEach * rows.length, least)
  }

  passes(values: Float64Array): boolean {
    const { rows, columns, size, mostWork } = this
    const diagonal = new Float64Array(size)
    let count = 0
    for (let k = 0; k < values.length; k++) {
      if (rows[k] === columns[k]) diagonal[rows[k]] += values[k] * (1 + HAIR * Math.sign(values[k]))
      else count++
    }
    if (!diagonal.every((entry) => entry >= 0)) return false
    if (count === 0 || mostWork === 0) return count === 0
    const rest = { rows: new Int32Array(count), columns: new Int32Array(count), values: new Float64Array(count) }
    const radii = new Float64Array(size)
    for (let k = 0, at = 0; k < values.length; k++) {
      if (rows[k] === columns[k]) continue
      rest.rows[at] = rows[k]
      rest.columns[at] = columns[k]
      rest.values[at++] = values[k]
      radii[rows[k]] += Math.abs(values[k])
      radii[columns[k]] += Math.abs(values[k])
    }
    // By Gershgorin's theorem, a dominant diagonal needs no factorisation.
    if (radii.every((radius, j) => radius <= diagonal[j])) return true
    const ldl = this.analysed(rest)
    const passes = ldl?.factor(rest.values, diagonal) ?? false
    ldl?.dispose()
    return passes
  }

  private analysed({ rows, columns }: { rows: Int32Array; columns: Int32Array }): SparseLdl | undefined {
    const { size, mostWork } = this
    try {
      return new SparseLdl({ size, positives: size, rows, columns }, { mostWork })
    } catch (error) {
      if (!(error instanceof RangeError)) throw error
      this.mostWork = 0
      return undefined
    }
  }
}
