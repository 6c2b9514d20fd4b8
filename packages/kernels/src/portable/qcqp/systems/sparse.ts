import { most } from '../../arrays.js'
import { type int, integers, type Reals, reals } from '../../platform.js'
import { type Analysis, analysisOf } from '../../sparse/analysis.js'
import { RefinedLdl } from '../../sparse/refined-ldl.js'
import type { SparseProgram } from '../sparse-program.js'
import { NewtonSystem } from './newton-system.js'

/**
 * In the equilibrated matrix. Elimination without pivoting errs by ε over one of them in the other's
 * block, so their product is about ε. The dual one is the smaller, since long chains of equalities are ill-conditioned.
 */
const PRIMAL_REGULARISATION = 1e-7
const DUAL_REGULARISATION = 1e-10
/** A row with a slack has a diagonal of its own. More would drown the small singular values of second differences. */
const SLACK_REGULARISATION = 1e-14
const LEAST_CURVATURE = 0.03
/** A factorisation that takes this many multiplications for each entry of the factor is worth a second corrector. */
const COSTLY = 20.0
const SAMPLES = 200

/** The pattern of the whole Newton matrix: the variables, then the rows, then one unknown for each long factor. */
export function analyse(program: SparseProgram): Analysis {
  const { size, rowCount, firstLimit, terms, jacobian, factors } = program
  let count = jacobian.entryCount() - jacobian.starts[firstLimit] + factors.entryCount()
  for (let k = 0; k < terms.count; k++) if (terms.rows[k] !== terms.columns[k]) count++
  const rows = integers(count)
  const columns = integers(count)
  let at = 0
  for (let k = 0; k < terms.count; k++) {
    if (terms.rows[k] === terms.columns[k]) continue
    rows[at] = terms.rows[k]
    columns[at++] = terms.columns[k]
  }
  for (let node = firstLimit; node < rowCount + factors.count; node++) {
    const vectors = node < rowCount ? jacobian : factors
    const i = node < rowCount ? node : node - rowCount
    for (let k = vectors.starts[i]; k < vectors.starts[i + 1]; k++) {
      rows[at] = size + node
      columns[at++] = vectors.indices[k]
    }
  }
  return analysisOf(size + rowCount + factors.count, rows, columns)
}

/**
 * Factors the whole matrix sparsely, with each row divided by its norm and H by the unit. A held variable or a row that
 * is left out keeps its place, with zeros, so that one analysis serves every active set.
 */
export class SparseSystem extends NewtonSystem {
  private readonly matrix: RefinedLdl
  /** By unknown: 1 for a free variable, 1 / norm for a row that counts, and otherwise 0. */
  private readonly scales: Reals
  private readonly packed: Reals

  constructor(
    private readonly program: SparseProgram,
    analysis: Analysis,
  ) {
    super()
    this.matrix = new RefinedLdl(analysis, program.size)
    this.scales = reals(analysis.size)
    this.packed = reals(analysis.size)
    this.regularisesItself = true
    this.correctors = analysis.work > COSTLY * analysis.panelStarts[analysis.supernodeCount] ? 2 : 1
    this.work = analysis.work + 100.0 * analysis.size + 10.0 * analysis.rows.length
  }

  override factor(multipliers: Reals, primalDiagonal: Reals, dualDiagonal: Reals): boolean {
    const { scales } = this
    const { diagonal } = this.matrix
    const { size, rowCount, unit, norms, shift, isIndefinite } = this.program
    for (let j = 0; j < size; j++) scales[j] = primalDiagonal[j] < Infinity ? 1 : 0
    for (let i = 0; i < rowCount; i++) {
      const scale = dualDiagonal[i] < Infinity ? 1 / norms[i] : 0.0
      scales[size + i] = scale
      diagonal[size + i] = scale === 0 ? -1 : -dualDiagonal[i] * unit * scale * scale
    }
    diagonal.fill(shift / unit, 0, size - 1)
    diagonal[size - 1] = 0
    this.assembleVectors(multipliers, this.assembleTerms(multipliers))
    const curvature = this.typicalCurvature()
    for (let j = 0; j < size; j++) diagonal[j] = scales[j] === 0 ? 1 : diagonal[j] + primalDiagonal[j] / unit
    this.regularise(curvature)
    return this.matrix.factor(!isIndefinite)
  }

  override solve(dualRhs: Reals, primalRhs: Reals, tolerance: number): void {
    const { scales, packed } = this
    const { size, rowCount, unit } = this.program
    const perUnit = 1 / unit
    for (let j = 0; j < size; j++) packed[j] = scales[j] === 0 ? 0 : perUnit * dualRhs[j]
    for (let i = 0; i < rowCount; i++) packed[size + i] = scales[size + i] === 0 ? 0 : scales[size + i] * primalRhs[i]
    packed.fill(0, size + rowCount)
    this.matrix.solve(packed, tolerance)
    for (let j = 0; j < size; j++) dualRhs[j] = packed[j]
    for (let i = 0; i < rowCount; i++) primalRhs[i] = unit * scales[size + i] * packed[size + i]
  }

  /** Returns how many entries it wrote. */
  private assembleTerms(multipliers: Reals): int {
    const { scales } = this
    const { rowCount, unit, terms } = this.program
    const { starts, rows, columns } = terms
    const { values, diagonal } = this.matrix
    let at = 0
    for (let owner = 0; owner <= rowCount; owner++) {
      const end = starts[owner + 1]
      if (starts[owner] === end) continue
      const weight = (owner < rowCount ? multipliers[owner] : 1.0) / unit
      for (let k = starts[owner]; k < end; k++) {
        if (rows[k] === columns[k]) diagonal[rows[k]] += 2 * weight * terms.values[k]
        else values[at++] = weight * terms.values[k] * scales[rows[k]] * scales[columns[k]]
      }
    }
    return at
  }

  /** A factor f of weight w enters as a row √w f with −1 on the diagonal, whose elimination gives w f fᵀ. */
  private assembleVectors(multipliers: Reals, start: int): void {
    const { scales } = this
    const { size, rowCount, firstLimit, unit, jacobian, factors, factorStarts } = this.program
    const { values, diagonal } = this.matrix
    let at = start
    for (let i = firstLimit; i < rowCount; i++) {
      const scale = scales[size + i]
      for (let k = jacobian.starts[i], end = jacobian.starts[i + 1]; k < end; k++)
        values[at++] = scale * jacobian.values[k] * scales[jacobian.indices[k]]
    }
    for (let i = 0; factors.count > 0 && i < rowCount; i++) {
      const root = Math.sqrt(multipliers[i] / unit)
      for (let k = factors.starts[factorStarts[i]], end = factors.starts[factorStarts[i + 1]]; k < end; k++)
        values[at++] = root * factors.values[k] * scales[factors.indices[k]]
    }
    diagonal.fill(-1, size + rowCount)
  }

  /** As if each variable were scaled to a diagonal of at most 1, and then each row to a largest entry of 1. */
  private regularise(curvature: number): void {
    const { scales, packed } = this
    const { diagonal, regularisation } = this.matrix
    const { size, rowCount, firstLimit } = this.program
    const { starts, indices, values } = this.program.jacobian
    for (let j = 0; j < size; j++) packed[j] = scales[j] / Math.max(diagonal[j], curvature)
    regularisation.fill(PRIMAL_REGULARISATION * curvature, 0, size)
    for (let i = firstLimit; i < rowCount; i++) {
      const scale = scales[size + i]
      let largest = 0.0
      for (let k = starts[i], end = scale === 0 ? k : starts[i + 1]; k < end; k++) {
        const entry = values[k] * values[k] * packed[indices[k]]
        if (entry > largest) largest = entry
      }
      const share = diagonal[size + i] < 0 ? SLACK_REGULARISATION : DUAL_REGULARISATION
      regularisation[size + i] = share * (largest > 0 ? largest * scale * scale : 1 / curvature)
    }
  }

  /** The geometric mean of a sample of the Hessian's nonzero diagonal entries. */
  private typicalCurvature(): number {
    const { diagonal } = this.matrix
    const { size } = this.program
    let sum = 0.0
    let count = 0
    for (let j = 0, gap = most(1, (size / SAMPLES) | 1); j < size; j += gap) {
      if (diagonal[j] === 0) continue
      sum += Math.log(Math.max(Math.abs(diagonal[j]), LEAST_CURVATURE))
      count++
    }
    return count === 0 ? LEAST_CURVATURE : Math.exp(sum / count)
  }
}
