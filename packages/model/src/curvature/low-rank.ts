import type { Curvature, SparseVector } from '@majorant/core'
import { addScaled, extendBasis, forEachEntry } from '@majorant/core/plugin'
import { splitHessian } from '@majorant/surrogates'
import { consecutive, pool } from '../sparse.js'
import type { Parts } from './parts.js'
import type { Block, HessianTerm } from './terms.js'

/** The different vectors in some terms, which bound their rank. */
export function vectorsOf(terms: readonly HessianTerm[]): Set<SparseVector> {
  const vectors = new Set<SparseVector>()
  for (const { u, v = u } of terms) vectors.add(u).add(v)
  return vectors
}

/** Splits a block by the eigenvalues of its Hessian within the span of its few vectors, in scaled variables. */
export function addLowRank(parts: Parts, { terms, indices, position }: Block, scale: Float64Array): void {
  const basis: Float64Array[] = []
  const coordinates = new Map<SparseVector, ArrayLike<number>>()
  for (const vector of vectorsOf(terms)) {
    const local = pool.zeros(indices.length)
    for (let k = 0; k < vector.indices.length; k++) {
      local[position[vector.indices[k]]] = vector.values[k] * scale[vector.indices[k]]
    }
    coordinates.set(vector, extendBasis(basis, local, 1e-12))
  }
  const rank = basis.length
  const small = new Float64Array(rank * rank)
  for (const { weight, u, v } of terms) {
    const a = coordinates.get(u) as ArrayLike<number>
    const b = coordinates.get(v ?? u) as ArrayLike<number>
    for (let i = 0; i < a.length; i++) {
      for (let j = 0; j < b.length; j++) {
        small[i * rank + j] += weight * (a[i] * b[j])
        if (v) small[j * rank + i] += weight * (a[i] * b[j])
      }
    }
  }
  // As a block of something larger, the parts come back as factors or a diagonal, and never dense.
  const { curvature, concavity } = splitHessian(small, new Float64Array(rank + 1).fill(1), consecutive(0, rank))
  const addSide = (sign: number, { diagonal, factors = [] }: Curvature = {}): void => {
    const add = (weight: number, values: Float64Array): void => {
      for (let k = 0; k < indices.length; k++) values[k] /= scale[indices[k]]
      parts.addSquare(sign * weight, { indices, values })
    }
    if (typeof diagonal === 'object') forEachEntry(diagonal, (entry, i) => entry > 0 && add(entry, pool.copy(basis[i])))
    for (const factor of factors) {
      const values = pool.zeros(indices.length)
      forEachEntry(factor, (entry, i) => addScaled(values, entry, basis[i]))
      add(1, values)
    }
  }
  addSide(1, curvature)
  addSide(-1, concavity)
}
