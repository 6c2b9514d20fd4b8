import { type Coefficients, InputError, type RunContext } from '@majorant/core'
import { didYouMean } from '@majorant/core/plugin'
import { type MatrixInput, readFiniteVector, readSymmetric, requireFinite, type VectorInput } from './input.js'

/** constant + linear · x + xᵀ H x / 2, with H = matrix + diag(diagonal) + Σ f fᵀ over factors − Σ g gᵀ over negativeFactors. */
export interface QuadraticTerms {
  readonly constant?: number
  readonly linear?: VectorInput
  /** Symmetric. */
  readonly matrix?: MatrixInput
  /** One number stands for that multiple of the identity. */
  readonly diagonal?: number | VectorInput
  readonly factors?: readonly VectorInput[]
  readonly negativeFactors?: readonly VectorInput[]
}

export interface Terms {
  readonly constant: number
  readonly linear: Coefficients
  readonly matrix?: Float64Array
  readonly diagonal?: number | Coefficients
  readonly factors: readonly Coefficients[]
  readonly negativeFactors: readonly Coefficients[]
}

const KEYS = ['constant', 'linear', 'matrix', 'diagonal', 'factors', 'negativeFactors']

export function readTerms(terms: QuadraticTerms): Terms {
  if (typeof terms !== 'object' || terms === null || Array.isArray(terms)) {
    throw new InputError('quadratic needs its terms by name, such as quadratic({ matrix, linear }).')
  }
  const unknown = Object.keys(terms).find((key) => !KEYS.includes(key))
  if (unknown)
    throw new InputError(
      `quadratic has no term '${unknown}'.${didYouMean(unknown, KEYS) || ` Use ${KEYS.join(', ')}.`}`,
    )
  const { constant = 0, linear = { indices: new Int32Array(), values: new Float64Array() }, diagonal } = terms
  requireFinite(Float64Array.of(constant), "quadratic's constant")
  if (typeof diagonal === 'number') requireFinite(Float64Array.of(diagonal), "quadratic's diagonal")
  const matrix = terms.matrix && readSymmetric(terms.matrix, "quadratic's matrix")
  if (matrix) requireFinite(matrix, "quadratic's matrix")
  const readAll = (vectors: readonly VectorInput[] = []): Coefficients[] =>
    vectors.map((vector, k) => readFiniteVector(vector, `quadratic's factor ${k + 1}`))
  return {
    constant,
    linear: readFiniteVector(linear, "quadratic's linear term"),
    matrix,
    diagonal: typeof diagonal === 'object' ? readFiniteVector(diagonal, "quadratic's diagonal") : diagonal,
    factors: readAll(terms.factors),
    negativeFactors: readAll(terms.negativeFactors),
  }
}

export function requireSize(
  { linear, matrix, diagonal, factors, negativeFactors }: Terms,
  { name, size }: RunContext,
): void {
  const refuse = (found: number): never => {
    throw new InputError(`${name} is a quadratic in ${found} variables, but the problem has ${size}.`)
  }
  if (matrix && matrix.length !== size * size) refuse(Math.sqrt(matrix.length))
  for (const vector of [linear, diagonal, ...factors, ...negativeFactors]) {
    if (vector instanceof Float64Array) {
      if (vector.length !== size) refuse(vector.length)
    } else if (typeof vector === 'object' && (vector.indices.at(-1) ?? 0) >= size)
      refuse((vector.indices.at(-1) ?? 0) + 1)
  }
}

/** The variables that sparse terms hold. Nothing if a term is dense. */
export function variablesOf({ linear, matrix, diagonal, factors, negativeFactors }: Terms): Int32Array | undefined {
  const vectors = [linear, ...(diagonal ? [diagonal] : []), ...factors, ...negativeFactors]
  if (matrix || !vectors.every((vector) => typeof vector === 'object' && 'indices' in vector)) return undefined
  return Int32Array.from(new Set(vectors.flatMap(({ indices }) => [...indices]))).sort()
}
