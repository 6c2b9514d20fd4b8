import { addScaled, copy, dot, type int, maxNorm, type Reals, reals } from '../platform.js'
import type { Analysis } from './analysis.js'
import type { Ldl } from './ldl.js'
import { SimplicialLdl } from './simplicial-ldl.js'
import { SupernodalLdl } from './supernodal-ldl.js'

const MOST_REFINEMENTS = 12
/** A direction that the matrix shrinks this much more than the regularised one does is taken for its null space. */
const NULL_SPACE = 1e-4
const ROUND_OFF = 1e-15

/**
 * Solves a symmetric system [H Jᵀ; J −C] that may be singular. It factors a regularised matrix, and takes out the bias
 * by conjugate residuals, which need few steps where plain refinement would crawl. Dependent rows get no correction
 * along their null space, so their multipliers stay modest.
 */
export class RefinedLdl {
  /** The matrix, for the caller to set: the entries of the analysed pattern, all off the diagonal, and the diagonal. */
  readonly values: Reals
  readonly diagonal: Reals
  /** What is added to the diagonals of H and of C for the factorisation, also for the caller to set. */
  readonly regularisation: Reals
  readonly ldl: Ldl
  private readonly regularised: Reals
  private readonly residual: Reals
  /** Search directions, and their images under the matrix, which are orthonormal. */
  private readonly directions: Reals[] = []
  private readonly images: Reals[] = []

  constructor(
    readonly analysis: Analysis,
    private readonly positives: int,
  ) {
    this.values = reals(analysis.rows.length)
    this.diagonal = reals(analysis.size)
    this.ldl = ldlFor(analysis, positives)
    this.regularisation = reals(analysis.size)
    this.regularised = reals(analysis.size)
    this.residual = reals(analysis.size)
  }

  /** Says whether the inertia is that of a quasi-definite matrix. */
  factor(isConvex: boolean): boolean {
    const { regularised, regularisation, diagonal, positives } = this
    const { size } = this.analysis
    for (let j = 0; j < size; j++)
      regularised[j] = diagonal[j] + (j < positives ? regularisation[j] : -regularisation[j])
    this.ldl.factor(this.values, regularised, isConvex)
    return this.ldl.negativePivots <= size - positives
  }

  /** Overwrites x with the solution, refined until no residual exceeds the tolerance or it stops improving. */
  solve(x: Reals, tolerance: number): void {
    const { residual, directions, images } = this
    const { size } = this.analysis
    copy(residual, 0, x, 0, size)
    this.ldl.solve(x, x)
    if (tolerance === Infinity) return
    const goal = Math.max(tolerance, ROUND_OFF * maxNorm(residual, 0, size))
    this.addProduct(residual, -1, x)
    for (let k = 0; k < MOST_REFINEMENTS && maxNorm(residual, 0, size) > goal; k++) {
      if (k === directions.length) {
        directions.push(reals(size))
        images.push(reals(size))
      }
      const direction = directions[k]
      const image = images[k]
      this.ldl.solve(direction, residual)
      this.addProduct(image.fill(0), 1, direction)
      for (let earlier = 0; earlier < k; earlier++) {
        const overlap = dot(image, 0, images[earlier], 0, size)
        addScaled(image, 0, -overlap, images[earlier], 0, size)
        addScaled(direction, 0, -overlap, directions[earlier], 0, size)
      }
      const length = Math.sqrt(dot(image, 0, image, 0, size))
      const before = Math.sqrt(dot(residual, 0, residual, 0, size))
      if (!(length > NULL_SPACE * before)) return
      const inverse = 1 / length
      for (let j = 0; j < size; j++) {
        image[j] *= inverse
        direction[j] *= inverse
      }
      const gain = dot(image, 0, residual, 0, size)
      if (Math.abs(gain) < 0.1 * before) return
      addScaled(x, 0, gain, direction, 0, size)
      addScaled(residual, 0, -gain, image, 0, size)
    }
  }

  /** out += weight · matrix · x */
  private addProduct(out: Reals, weight: number, x: Reals): void {
    const { values, diagonal } = this
    const { size, rows, columns } = this.analysis
    for (let j = 0; j < size; j++) out[j] += weight * diagonal[j] * x[j]
    // Entries tend to come row by row, so a row's sum stays in a register.
    for (let k = 0, count = values.length; k < count; ) {
      const row = rows[k]
      const own = weight * x[row]
      let sum = 0.0
      for (; k < count && rows[k] === row; k++) {
        sum += values[k] * x[columns[k]]
        out[columns[k]] += values[k] * own
      }
      out[row] += weight * sum
    }
  }
}

function ldlFor(analysis: Analysis, positives: int): Ldl {
  if (analysis.isSimplicial) return new SimplicialLdl(analysis, positives)
  return new SupernodalLdl(analysis, positives)
}
