import {
  type Awaitable,
  type Coefficients,
  type Curvature,
  InputError,
  type RunContext,
  type Surrogate,
} from '@majorant/core'
import {
  addCurvatureTimes,
  addScaled,
  after,
  curvatureAlong,
  didYouMean,
  dot,
  scaled,
  storedValues,
  sumCurvatures,
  toDense,
} from '@majorant/core/plugin'
import { isSemidefinite } from './curvature/semidefinite.js'
import { asCurvatures, type SplitCurvature, splitDense, splitDiagonal, splitLowRank } from './curvature/split.js'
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

interface Terms {
  readonly constant: number
  readonly linear: Coefficients
  readonly matrix?: Float64Array
  readonly diagonal?: number | Coefficients
  readonly factors: readonly Coefficients[]
  readonly negativeFactors: readonly Coefficients[]
}

const KEYS = ['constant', 'linear', 'matrix', 'diagonal', 'factors', 'negativeFactors']
/** Making more factors than this orthogonal would cost more than the tighter model saves. */
const MOST_FACTORS_TO_MERGE = 64
const termsOf = new WeakMap<Surrogate, Terms>()

/** A quadratic. A convex one is its own model. Of an indefinite one, the model keeps the positive part. */
export function quadratic(terms: QuadraticTerms): Surrogate {
  return fromTerms(readTerms(terms))
}

/** The negative of a surrogate made by `quadratic`, which is again one. */
export function negativeOfQuadratic(surrogate: Surrogate): Surrogate | undefined {
  const terms = termsOf.get(surrogate)
  if (!terms) return undefined
  const { constant, linear, matrix, diagonal, factors, negativeFactors } = terms
  return fromTerms({
    constant: -constant,
    linear: scaled(linear, -1),
    matrix: matrix?.map((entry) => -entry),
    diagonal: typeof diagonal === 'number' ? -diagonal : diagonal && scaled(diagonal, -1),
    factors: negativeFactors,
    negativeFactors: factors,
  })
}

function fromTerms(terms: Terms): Surrogate {
  const { constant, linear, matrix, diagonal, factors, negativeFactors } = terms
  const isMatrixConvex = !matrix || isSemidefinite(matrix, Math.sqrt(matrix.length))
  const isDiagonalConvex =
    typeof diagonal === 'object' ? storedValues(diagonal).every((entry) => entry >= 0) : (diagonal ?? 0) >= 0
  const convex = isMatrixConvex && isDiagonalConvex && negativeFactors.length === 0
  const added: Curvature = { diagonal, factors: factors.length > 0 ? factors : undefined, dense: matrix }
  const subtracted: Curvature = { factors: negativeFactors }
  const isLinear = convex && !matrix && !diagonal && factors.length === 0

  const surrogate: Surrogate = {
    kind: isLinear ? 'linear' : 'quadratic',
    convex,
    exact: convex,
    start(run) {
      requireSize(terms, run)
      let parts: Awaitable<SplitCurvature> | undefined = convex
        ? { curvature: isLinear ? undefined : added }
        : undefined
      return {
        value: (x) => constant + dot(linear, x) + (curvatureAlong(added, x) - curvatureAlong(subtracted, x)) / 2,
        model(y, value) {
          if (isLinear) return { constant: value, gradient: linear }
          const gradient = toDense(linear, run.size)
          addCurvatureTimes(gradient, 1, added, y)
          addCurvatureTimes(gradient, -1, subtracted, y)
          parts ??= split(terms, isMatrixConvex, run)
          return after(parts, ({ curvature, concavity }) => ({ constant: value, gradient, curvature, concavity }))
        },
      }
    },
  }
  termsOf.set(surrogate, terms)
  return surrogate
}

function split(terms: Terms, isMatrixConvex: boolean, { scale, size }: RunContext): Awaitable<SplitCurvature> {
  const { matrix, diagonal, factors: positive, negativeFactors: negative } = terms
  const isWorthMerging =
    positive.length * negative.length > 0 && positive.length + negative.length <= MOST_FACTORS_TO_MERGE
  const lowRank = asCurvatures(isWorthMerging ? splitLowRank({ positive, negative }, scale) : { positive, negative })
  const entries = new Float64Array(size)
  if (typeof diagonal === 'object') addScaled(entries, 1, diagonal)
  else entries.fill(diagonal ?? 0)
  const dense = matrix && !isMatrixConvex ? splitIndefinite(matrix, scale) : { curvature: matrix && { dense: matrix } }
  return after<SplitCurvature, SplitCurvature>(dense, (parts) =>
    [lowRank, splitDiagonal(entries, (values) => values), parts].reduce((a, b) => ({
      curvature: sumCurvatures(a.curvature, b.curvature, size),
      concavity: sumCurvatures(a.concavity, b.concavity, size),
    })),
  )
}

/** ml-matrix is loaded only here, so that other problems start faster. */
async function splitIndefinite(matrix: Float64Array, scale: Float64Array): Promise<SplitCurvature> {
  const { EigenvalueDecomposition, Matrix } = await import('ml-matrix')
  const factors = splitDense(matrix, scale, (scaled, n) => {
    const decomposition = new EigenvalueDecomposition(Matrix.from1DArray(n, n, Array.from(scaled)), {
      assumeSymmetric: true,
    })
    return decomposition.realEigenvalues.map((value, k) => ({
      value,
      vector: Float64Array.from(decomposition.eigenvectorMatrix.getColumn(k)),
    }))
  })
  return asCurvatures(factors)
}

function readTerms(terms: QuadraticTerms): Terms {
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

function requireSize({ linear, matrix, diagonal, factors, negativeFactors }: Terms, { name, size }: RunContext): void {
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
