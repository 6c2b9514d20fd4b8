import type { SparseMatrix } from '../api/qp-engine.js'
import { type Coefficients, forEachEntry, storedValues } from '../linalg/coefficients.js'
import type { Curvature, Quadratic } from '../linalg/quadratic.js'
import { MatrixBuilder } from './matrix.js'

/** A longer factor f gets a variable y = f · p of its own, since its outer product would fill the Hessian. */
const MOST_EXPANDED = 12

/** The matrices of a QP in (p, τ), followed by a variable and an equality row for each long factor. */
export class SparseLinearisation {
  private readonly hessian = new MatrixBuilder()
  private readonly rows = new MatrixBuilder()
  private lifted = 0

  /** `size` counts p alone. */
  constructor(
    private readonly size: number,
    private readonly rowCount: number,
  ) {}

  /** Row i is `scale` times the quadratic's tangent at d, and its curvature joins the Hessian with this weight. */
  addRow(i: number, { gradient, curvature }: Quadratic, d: Float64Array, scale: number, weight: number): void {
    forEachNonzero(gradient, (value, j) => this.rows.add(i, j, scale * value))
    if (!curvature) return
    forEachTerm(curvature, this.size, (a, b, value) => {
      if (d[b] !== 0) this.rows.add(i, a, scale * value * d[b])
      if (weight > 0) this.hessian.add(a, b, weight * value)
    })
    for (const factor of curvature.factors ?? []) if (isLong(factor)) this.addLongFactor(i, factor, d, scale, weight)
  }

  /** Takes τ from the first `objectiveCount` rows, and adds `regulariser` to the Hessian's diagonal. */
  build(objectiveCount: number, regulariser: number): Record<'hessian' | 'rows', SparseMatrix> & { lifted: number } {
    const { size, lifted } = this
    for (let i = 0; i < objectiveCount; i++) this.rows.add(i, size, -1)
    for (let j = 0; j <= size; j++) this.hessian.add(j, j, regulariser)
    const columns = size + 1 + lifted
    return {
      hessian: this.hessian.build(columns, columns),
      rows: this.rows.build(this.rowCount + lifted, columns),
      lifted,
    }
  }

  private addLongFactor(i: number, factor: Coefficients, d: Float64Array, scale: number, weight: number): void {
    let projection = 0
    forEachNonzero(factor, (value, j) => {
      projection += value * d[j]
    })
    if (projection !== 0) forEachNonzero(factor, (value, j) => this.rows.add(i, j, scale * projection * value))
    if (!(weight > 0)) return
    const [row, variable] = [this.rowCount + this.lifted, this.size + 1 + this.lifted++]
    forEachNonzero(factor, (value, j) => this.rows.add(row, j, Math.sqrt(weight) * value))
    this.rows.add(row, variable, -1)
    this.hessian.add(variable, variable, 1)
  }
}

function isLong(factor: Coefficients): boolean {
  return storedValues(factor).length > MOST_EXPANDED
}

function forEachNonzero(vector: Coefficients, visit: (value: number, index: number) => void): void {
  forEachEntry(vector, (value, j) => value !== 0 && visit(value, j))
}

/** Visits both triangles of all the curvature but its long factors. */
function forEachTerm(
  { diagonal, factors = [], dense, sparse }: Curvature,
  size: number,
  visit: (row: number, column: number, value: number) => void,
): void {
  if (typeof diagonal === 'object') forEachNonzero(diagonal, (value, j) => visit(j, j, value))
  else if (diagonal) for (let j = 0; j < size; j++) visit(j, j, diagonal)
  for (const factor of factors) {
    if (!isLong(factor))
      forEachNonzero(factor, (first, a) => forEachNonzero(factor, (second, b) => visit(a, b, first * second)))
  }
  if (dense) forEachNonzero(dense, (value, k) => visit(Math.floor(k / size), k % size, value))
  if (!sparse) return
  const { rows, columns, values } = sparse
  for (let k = 0; k < values.length; k++) {
    visit(rows[k], columns[k], values[k])
    if (rows[k] !== columns[k]) visit(columns[k], rows[k], values[k])
  }
}
