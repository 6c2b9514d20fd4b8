import type { Coefficients, Derivatives, Model } from '@majorant/core'
import { addScaled, sumCurvatures, sumSymmetric, toDense } from '@majorant/core/plugin'

/** The model of the sum of two functions of `size` variables. */
export function addModels(a: Model, b: Model, size: number): Model {
  return {
    constant: a.constant + b.constant,
    gradient: addVectors(a.gradient, b.gradient, size),
    curvature: sumCurvatures(a.curvature, b.curvature, size),
    concavity: sumCurvatures(a.concavity, b.concavity, size),
    maxima: joined(a.maxima, b.maxima),
    minima: joined(a.minima, b.minima),
    damping: (a.damping ?? 0) + (b.damping ?? 0),
    support: supportOfAll([a, b]),
    tied: a.tied || b.tied,
  }
}

export function addDerivatives(a: Derivatives, b: Derivatives, size: number): Derivatives {
  return {
    gradient: addVectors(a.gradient, b.gradient, size),
    hessian: a.hessian && b.hessian ? sumSymmetric([a.hessian, b.hessian]) : (a.hessian ?? b.hessian),
  }
}

/** The variables that any of the functions depends on, if each says which. */
export function supportOfAll(models: readonly Model[]): Int32Array | undefined {
  const supports = models.map(({ support }) => support)
  return supports.every((support) => support !== undefined) ? supports.reduce(union) : undefined
}

/** Of two increasing lists. It is one of them if that holds the other. */
function union(a: Int32Array, b: Int32Array): Int32Array {
  const both = new Int32Array(a.length + b.length)
  let count = 0
  for (let i = 0, j = 0; i < a.length || j < b.length; count++) {
    both[count] = j === b.length || (i < a.length && a[i] < b[j]) ? a[i] : b[j]
    if (i < a.length && a[i] === both[count]) i++
    if (j < b.length && b[j] === both[count]) j++
  }
  return count === a.length ? a : count === b.length ? b : both.slice(0, count)
}

function addVectors(a: Coefficients, b: Coefficients, size: number): Coefficients {
  if (a instanceof Float64Array || b instanceof Float64Array) {
    const sum = toDense(a, size)
    addScaled(sum, 1, b)
    return sum
  }
  const indices = union(a.indices, b.indices)
  const values = new Float64Array(indices.length)
  for (const part of [a, b])
    for (let k = 0, at = 0; at < part.indices.length; k++)
      if (indices[k] === part.indices[at]) values[k] += part.values[at++]
  return { indices, values }
}

function joined<T>(a: readonly T[] | undefined, b: readonly T[] | undefined): readonly T[] | undefined {
  return a && b ? [...a, ...b] : (a ?? b)
}
