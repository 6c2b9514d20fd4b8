const PARAMETERS = {
  /** The multiple of AᵀA that is added to H. It makes H positive definite if H is so where A d = 0 (Finsler's lemma). */
  penalty: 1e4,
  /** A smaller pivot shows a flat direction or dependent rows. */
  leastPivot: 1e-7,
}

export interface EqualityQpSolution {
  /** d, and then the multipliers. */
  readonly unknowns: number[]
  /** The minimum is strict. If not, d runs far down a direction that is flat or curves downward. */
  readonly isStrict: boolean
  /** If rows are dependent and disagree, their multipliers are huge, and the signs say which to give up. */
  readonly hasDependentRows: boolean
}

/** Minimises g·d + dᵀH d / 2 subject to A d = b, for entries of order 1 at most. It reads H's lower triangle. */
export function solveEqualityQp(
  hessian: readonly number[][],
  gradient: readonly number[],
  rows: readonly number[][],
  levels: readonly number[],
): EqualityQpSolution {
  const { penalty, leastPivot } = PARAMETERS
  const size = gradient.length
  const order = size + rows.length
  // The lower triangle of [H + penalty AᵀA, Aᵀ; A, 0], with the right-hand side as a last row.
  const matrix: number[][] = []
  const right: number[] = []
  for (let i = 0; i < size; i++) {
    const line = hessian[i].slice(0, i + 1)
    right.push(-gradient[i])
    for (let r = 0; r < rows.length; r++) {
      const weight = penalty * rows[r][i]
      if (weight !== 0) for (let j = 0; j <= i; j++) line[j] += weight * rows[r][j]
      right[i] += weight * levels[r]
    }
    matrix.push(line)
  }
  for (let r = 0; r < rows.length; r++) {
    const line = rows[r].slice()
    for (let j = 0; j <= r; j++) line.push(0)
    matrix.push(line)
    right.push(levels[r])
  }
  matrix.push(right)

  // L D Lᵀ, row by row. The last row becomes D⁻¹ L⁻¹ times the right-hand side.
  let [isStrict, hasDependentRows] = [true, false]
  for (let i = 0; i < order; i++) {
    eliminate(matrix, i)
    const unit = i < size ? 1 : -1 / penalty
    if (matrix[i][i] / unit > leastPivot) continue
    matrix[i][i] = unit * Math.max(Math.abs(matrix[i][i] / unit), leastPivot)
    if (i < size) isStrict = false
    else hasDependentRows = true
  }
  eliminate(matrix, order)
  for (let i = order - 1; i > 0; i--) for (let j = 0; j < i; j++) right[j] -= matrix[i][j] * right[i]
  return { unknowns: right, isStrict, hasDependentRows }
}

/** Turns row i into L's, with D's entry on the diagonal if it has one. */
function eliminate(matrix: number[][], i: number): void {
  const line = matrix[i]
  for (let j = 1; j < i; j++) {
    const earlier = matrix[j]
    let entry = line[j]
    for (let k = 0; k < j; k++) entry -= line[k] * earlier[k]
    line[j] = entry
  }
  for (let j = 0; j < i; j++) {
    const factor = line[j] / matrix[j][j]
    if (i < line.length) line[i] -= factor * line[j]
    line[j] = factor
  }
}
