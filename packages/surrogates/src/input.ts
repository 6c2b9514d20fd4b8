import { type Coefficients, InputError, type SparseVector } from '@majorant/core'
import { readIndices } from '@majorant/core/plugin'

/** Rows, all entries row after row, or an ml-matrix `Matrix`. */
export type MatrixInput = readonly ArrayLike<number>[] | ArrayLike<number> | { to2DArray(): number[][] }

export type VectorInput = ArrayLike<number> | SparseVector

/** A copy of a list of numbers. Entries may be NaN or infinite. */
export function copyList(input: ArrayLike<number>, what: string, size?: number): Float64Array {
  if (typeof input !== 'object' || typeof input?.length !== 'number') {
    throw new InputError(`${what} must be a list of numbers, but is ${String(input)}.`)
  }
  if (size !== undefined && input.length !== size) {
    throw new InputError(`${what} has ${input.length} entries, but there must be ${size}.`)
  }
  const out = new Float64Array(input.length)
  for (let j = 0; j < out.length; j++) {
    if (typeof input[j] !== 'number')
      throw new InputError(`${what} must hold numbers, but entry ${j + 1} is ${String(input[j])}.`)
    out[j] = input[j]
  }
  return out
}

export function readFiniteVector(input: VectorInput, what: string): Coefficients {
  const sparse = typeof input === 'object' && input !== null && 'indices' in input
  const values = copyList(sparse ? input.values : input, what, sparse ? input.indices.length : undefined)
  requireFinite(values, what)
  if (!sparse) return values
  return { indices: readIndices(input.indices, what), values }
}

export function requireFinite(values: Float64Array, what: string): void {
  const at = values.findIndex((value) => !Number.isFinite(value))
  if (at >= 0) throw new InputError(`${what} must hold finite numbers, but entry ${at + 1} is ${values[at]}.`)
}

/** A flat copy of a symmetric matrix. Differences of round-off between its halves are averaged away. */
export function readSymmetric(input: MatrixInput, what: string, size?: number): Float64Array {
  const matrix = flatten(typeof input === 'object' && input && 'to2DArray' in input ? input.to2DArray() : input, what)
  const n = Math.round(Math.sqrt(matrix.length))
  if (n * n !== matrix.length || (size !== undefined && n !== size)) {
    throw new InputError(`${what} has ${matrix.length} entries, but must be ${size ? `${size} by ${size}` : 'square'}.`)
  }
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) {
      const [below, above] = [matrix[i * n + j], matrix[j * n + i]]
      if (below === above) continue
      const size = Math.max(Math.abs(below), Math.sqrt(Math.abs(matrix[i * n + i] * matrix[j * n + j])))
      if (Math.abs(below - above) > 1e-6 * size) {
        throw new InputError(
          `${what} must be symmetric, but row ${i + 1}, column ${j + 1} is ${below} and its mirror is ${above}.`,
        )
      }
      matrix[i * n + j] = matrix[j * n + i] = (below + above) / 2
    }
  }
  return matrix
}

function flatten(input: readonly ArrayLike<number>[] | ArrayLike<number>, what: string): Float64Array {
  if (!Array.isArray(input) || typeof input[0] !== 'object') return copyList(input as ArrayLike<number>, what)
  const n = input.length
  const matrix = new Float64Array(n * n)
  for (let i = 0; i < n; i++) matrix.set(copyList(input[i], `Row ${i + 1} of ${what}`, n), i * n)
  return matrix
}
