import type { Coefficients, SparseVector } from '../linalg/coefficients.js'
import type { Curvature } from '../linalg/quadratic.js'
import type { SparseSymmetric } from '../linalg/sparse-symmetric.js'

const NO_EXTRA: readonly number[] = []
/** A scaler whose arrays hold fewer numbers than this is kept for the next run. */
const MOST_KEPT = 1e5

/**
 * Rewrites coefficients in scaled variables, with room for auxiliary variables after them.
 * Its arrays are reused: `reset` ends the life of all that it has handed out.
 */
export class Scaler {
  private static readonly spare: Scaler[] = []
  private readonly arrays: Float64Array[] = []
  private readonly lengths: number[] = []
  /** By array: the sparse vector that it last belonged to. */
  private readonly sparseVectors: (SparseVector | undefined)[] = []
  private used = 0
  private scale: Float64Array = new Float64Array()
  private size = 0
  /** The scale that all variables share, if they do and there are no auxiliary ones. */
  private common: number | undefined

  /** Making the arrays is much of a short run's time, so they pass from run to run. */
  static borrow(): Scaler {
    return Scaler.spare.pop() ?? new Scaler()
  }

  release(): void {
    const numbers = this.lengths.reduce((sum, length) => sum + length + 8, 0)
    if (numbers < MOST_KEPT && Scaler.spare.length < 4) Scaler.spare.push(this)
  }

  reset(scale: Float64Array, size: number): void {
    this.used = 0
    this.scale = scale
    this.size = size
    this.common = size === scale.length ? scale[0] : undefined
    for (let j = 1; j < size && this.common !== undefined; j++) if (scale[j] !== scale[0]) this.common = undefined
  }

  /** weight · a · scale, with the auxiliary entries that `extra` lists as index, value, index, value. */
  vector(a: Coefficients, weight: number, extra: readonly number[] = NO_EXTRA): Coefficients {
    const { size } = this
    if (!(a instanceof Float64Array)) return this.sparse(a, weight, extra)
    const { length } = a
    if (size > 2 * length) return this.sparse({ indices: Int32Array.from(a.keys()), values: a }, weight, extra)
    const out = this.take(size)
    writeProducts(out, weight, a, this.scale, length)
    if (size > length) out.fill(0, length)
    for (let k = 0; k < extra.length; k += 2) out[extra[k]] = extra[k + 1]
    return out
  }

  private sparse(a: SparseVector, weight: number, extra: readonly number[]): SparseVector {
    const { scale } = this
    const count = a.indices.length
    const values = this.take(count + extra.length / 2)
    for (let k = 0; k < count; k++) values[k] = weight * a.values[k] * scale[a.indices[k]]
    if (extra.length === 0) {
      const known = this.sparseVectors[this.used - 1]
      if (known?.values === values && known.indices === a.indices) return known
      return this.keep({ indices: a.indices, values })
    }
    const indices = new Int32Array(values.length)
    indices.set(a.indices)
    for (let k = 0; k < extra.length; k += 2) {
      indices[count + k / 2] = extra[k]
      values[count + k / 2] = extra[k + 1]
    }
    return { indices, values }
  }

  /** weight · (scale · curvature · scale + damping · I), for a positive weight. The damping covers `support`, if given. */
  curvature(
    curvature: Curvature | undefined,
    weight: number,
    damping = 0,
    support?: Int32Array,
  ): Curvature | undefined {
    if (!curvature && damping === 0) return undefined
    if (this.common === 1 && weight === 1 && damping === 0 && !curvature?.factors) return curvature
    return {
      diagonal:
        support && damping > 0
          ? this.dampedOver(support, curvature?.diagonal, weight, damping)
          : this.diagonal(curvature?.diagonal, weight, damping),
      factors: curvature?.factors && this.factors(curvature.factors, Math.sqrt(weight)),
      dense: curvature?.dense && this.matrix(curvature.dense, weight),
      sparse: curvature?.sparse && this.symmetric(curvature.sparse, weight),
    }
  }

  private factors(factors: readonly Coefficients[], root: number): Coefficients[] {
    const scaled: Coefficients[] = new Array(factors.length)
    for (let k = 0; k < factors.length; k++) scaled[k] = this.vector(factors[k], root)
    return scaled
  }

  /** A function's curvature lies within its support, so the sum does too. */
  private dampedOver(
    support: Int32Array,
    diagonal: Curvature['diagonal'] = 0,
    weight: number,
    damping: number,
  ): Coefficients {
    const values = this.take(support.length)
    for (let k = 0, next = 0; k < values.length; k++) {
      const j = support[k]
      let entry = 0
      if (typeof diagonal === 'number') entry = diagonal
      else if (diagonal instanceof Float64Array) entry = diagonal[j]
      else {
        while (diagonal.indices[next] < j) next++
        if (diagonal.indices[next] === j) entry = diagonal.values[next]
      }
      values[k] = weight * (entry * this.scale[j] ** 2 + damping)
    }
    return { indices: support, values }
  }

  symmetric({ rows, columns, values }: SparseSymmetric, weight: number): SparseSymmetric {
    const { scale } = this
    const out = this.take(values.length)
    for (let k = 0; k < out.length; k++) out[k] = weight * values[k] * scale[rows[k]] * scale[columns[k]]
    return { rows, columns, values: out }
  }

  private diagonal(diagonal: Curvature['diagonal'], weight: number, damping: number): Curvature['diagonal'] {
    const { scale, common } = this
    if (!diagonal && damping === 0) return undefined
    if (typeof diagonal !== 'object' && common !== undefined) return weight * ((diagonal ?? 0) * common ** 2 + damping)
    if (typeof diagonal === 'object' && !(diagonal instanceof Float64Array) && damping === 0) {
      const { indices } = diagonal
      return { indices, values: diagonal.values.map((entry, k) => weight * entry * scale[indices[k]] ** 2) }
    }
    const n = scale.length
    const out = this.take(this.size).fill(weight * damping, 0, n)
    if (this.size > n) out.fill(0, n)
    if (typeof diagonal === 'number') for (let j = 0; j < n; j++) out[j] += weight * diagonal * scale[j] ** 2
    else if (diagonal instanceof Float64Array)
      for (let j = 0; j < n; j++) out[j] += weight * diagonal[j] * scale[j] ** 2
    else if (diagonal) {
      const { indices, values } = diagonal
      for (let k = 0; k < indices.length; k++) out[indices[k]] += weight * values[k] * scale[indices[k]] ** 2
    }
    return out
  }

  private matrix(dense: Float64Array, weight: number): Float64Array {
    const { scale, size } = this
    const n = scale.length
    const out = this.take(size * size)
    if (size > n) out.fill(0)
    for (let i = 0; i < n; i++) {
      const rowWeight = weight * scale[i]
      for (let j = 0; j < n; j++) out[i * size + j] = rowWeight * dense[i * n + j] * scale[j]
    }
    return out
  }

  private keep(vector: SparseVector): SparseVector {
    this.sparseVectors[this.used - 1] = vector
    return vector
  }

  /** An array with any content. */
  take(length: number): Float64Array {
    const place = this.used++
    if (this.lengths[place] !== length) {
      this.arrays[place] = new Float64Array(length)
      this.lengths[place] = length
      this.sparseVectors[place] = undefined
    }
    return this.arrays[place]
  }
}

/** out = weight · a · scale, entry by entry. It is unrolled, since V8 checks each array once a turn. */
function writeProducts(out: Float64Array, weight: number, a: Float64Array, scale: Float64Array, length: number): void {
  let j = 0
  for (; j + 3 < length; j += 4) {
    out[j] = weight * a[j] * scale[j]
    out[j + 1] = weight * a[j + 1] * scale[j + 1]
    out[j + 2] = weight * a[j + 2] * scale[j + 2]
    out[j + 3] = weight * a[j + 3] * scale[j + 3]
  }
  for (; j < length; j++) out[j] = weight * a[j] * scale[j]
}
