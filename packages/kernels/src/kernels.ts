/**
 * Dense linear algebra on arrays from one workspace. Matrices are stored row by row, `stride` entries apart, and strides
 * are even. No kernel allocates.
 */
export interface Kernels {
  /** out[i] = row i · x, over the whole stride. */
  multiply(out: Float64Array, matrix: Float64Array, rows: number, stride: number, x: Float64Array): void
  /** out += Σ weights[i] · row i. Rows of weight 0 are not read. */
  addCombination(out: Float64Array, matrix: Float64Array, rows: number, stride: number, weights: Float64Array): void
  /** Row targets[i] of out += weights[i] · row i. */
  addRows(
    out: Float64Array,
    targets: Int32Array,
    matrix: Float64Array,
    rows: number,
    stride: number,
    weights: Float64Array,
  ): void
  /** out = base + diagonals · diag(x) */
  addDiagonalTerms(
    out: Float64Array,
    base: Float64Array,
    diagonals: Float64Array,
    rows: number,
    stride: number,
    x: Float64Array,
  ): void
  /**
   * Copies the listed columns of the rows whose weight is not 0, times that weight, and returns the number of rows.
   * In `out`, rows lie `rowStep` apart and columns `columnStep` apart, so the copy can be transposed.
   */
  gather(
    out: Float64Array,
    rowStep: number,
    columnStep: number,
    matrix: Float64Array,
    stride: number,
    rowWeights: Float64Array,
    rows: number,
    columns: Int32Array,
    columnCount: number,
  ): number
  /** The lower triangle of out += A Aᵀ, over the first `length` columns, an even number. Entries above it may change. */
  addGram(
    out: Float64Array,
    outStride: number,
    matrix: Float64Array,
    rows: number,
    stride: number,
    length: number,
  ): void
  /** Factors the lower triangle in place, with the diagonal inverted. A pivot lost to round-off is raised. */
  cholesky(matrix: Float64Array, size: number, stride: number): void
  /** Overwrites x with the solution, given the factor from `cholesky`. */
  solveCholesky(factor: Float64Array, size: number, stride: number, x: Float64Array): void
  /** Overwrites x with the solution, by elimination with row pivoting. The matrix is used up. */
  solvePivoted(matrix: Float64Array, size: number, stride: number, x: Float64Array): void
}

/** Kernels, and the memory that their arrays live in. */
export interface Engine {
  readonly kernels: Kernels
  /** A buffer of at least this many bytes. Growing it ends the life of the arrays in the last one. */
  reserve(bytes: number): ArrayBuffer
}
