import type {
  Approximation,
  Coefficients,
  Curvature,
  RunContext,
  SparseSymmetric,
  SparseVector,
  Surrogate,
} from '@majorant/core'
import {
  addCurvatureTimes,
  addScaled,
  curvatureAlong,
  dot,
  scaled,
  storedValues,
  sumCurvatures,
  sumSymmetric,
  toDense,
} from '@majorant/core/plugin'
import { entriesOf, isNarrow } from './curvature/entries.js'
import { isSemidefinite } from './curvature/semidefinite.js'
import {
  asCurvatures,
  type SignedFactors,
  type SplitCurvature,
  splitDense,
  splitDiagonal,
  splitLowRank,
} from './curvature/split.js'
import { type QuadraticTerms, readTerms, requireSize, type Terms, variablesOf } from './quadratic-terms.js'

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
  const variables = variablesOf(terms)

  const surrogate: Surrogate = {
    kind: isLinear ? 'linear' : 'quadratic',
    convex,
    exact: convex,
    start(run) {
      requireSize(terms, run)
      let parts: SplitCurvature | undefined = convex ? { curvature: isLinear ? undefined : added } : undefined
      const support = variables && variables.length < run.size ? variables : undefined
      const gradientAt = (y: Float64Array): Coefficients => {
        if (isLinear) return linear
        const gradient = support ? run.shared(termsOf, () => new Float64Array(run.size)) : toDense(linear, run.size)
        if (support) addScaled(gradient, 1, linear)
        addCurvatureTimes(gradient, 1, added, y)
        addCurvatureTimes(gradient, -1, subtracted, y)
        return support ? takeEntries(gradient, support) : gradient
      }
      let hessian: SparseSymmetric | undefined
      const derivatives: Approximation['derivatives'] = (y, order) => {
        if (order === 1 || isLinear) return { gradient: gradientAt(y) }
        hessian ??= sumSymmetric([entriesOf(added, run.size), entriesOf(subtracted, run.size)], [1, -1])
        return { gradient: gradientAt(y), hessian }
      }
      return {
        value: (x) => constant + dot(linear, x) + (curvatureAlong(added, x) - curvatureAlong(subtracted, x)) / 2,
        model(y, constant) {
          if (isLinear) return { constant, gradient: linear, support }
          const gradient = gradientAt(y)
          parts ??= split(terms, isMatrixConvex, run)
          return { constant, gradient, curvature: parts.curvature, concavity: parts.concavity, support }
        },
        derivatives: isNarrow(added) && isNarrow(subtracted) ? derivatives : undefined,
      }
    },
  }
  termsOf.set(surrogate, terms)
  return surrogate
}

/** Some entries of a vector, which is left zero there. */
function takeEntries(vector: Float64Array, indices: Int32Array): Coefficients {
  const values = new Float64Array(indices.length)
  for (let k = 0; k < indices.length; k++) {
    values[k] = vector[indices[k]]
    vector[indices[k]] = 0
  }
  return { indices, values }
}

function split(terms: Terms, isMatrixConvex: boolean, { scale, size }: RunContext): SplitCurvature {
  const { matrix, diagonal, factors: positive, negativeFactors: negative } = terms
  const isWorthMerging =
    positive.length * negative.length > 0 && positive.length + negative.length <= MOST_FACTORS_TO_MERGE
  const lowRank = asCurvatures(isWorthMerging ? merged(terms, scale) : { positive, negative })
  const entries =
    typeof diagonal === 'number' ? new Float64Array(size).fill(diagonal) : (diagonal ?? new Float64Array())
  const place = (values: Float64Array): Coefficients =>
    'indices' in entries ? { indices: entries.indices, values } : values
  const dense =
    matrix && !isMatrixConvex ? asCurvatures(splitDense(matrix, scale)) : { curvature: matrix && { dense: matrix } }
  return [lowRank, splitDiagonal(storedValues(entries), place), dense].reduce((a, b) => ({
    curvature: sumCurvatures(a.curvature, b.curvature, size),
    concavity: sumCurvatures(a.concavity, b.concavity, size),
  }))
}

/** The factors made orthogonal, within the quadratic's own variables. */
function merged(terms: Terms, scale: Float64Array): SignedFactors {
  const { factors: positive, negativeFactors: negative } = terms
  const indices = variablesOf(terms)
  if (!indices) return splitLowRank({ positive, negative }, scale)
  const places = new Map(Array.from(indices, (j, k) => [j, k]))
  const within = (factor: Coefficients): Coefficients => {
    const { indices: own, values } = factor as SparseVector
    return { indices: own.map((j) => places.get(j) as number), values }
  }
  const units = Float64Array.from(indices, (j) => scale[j])
  const local = splitLowRank({ positive: positive.map(within), negative: negative.map(within) }, units)
  const placed = (values: Coefficients): Coefficients => ({ indices, values: values as Float64Array })
  return { positive: local.positive.map(placed), negative: local.negative.map(placed) }
}
