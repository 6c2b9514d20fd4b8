const BLOCK_BYTES = 2 ** 16
/** V8 keeps up to 8 entries on its heap, which is quicker still. Past 1024, filling the vector is the larger cost. */
const POOLED = { from: 9, to: 1024 }

/**
 * Short vectors as views on shared blocks. V8 takes ten times as long to give one a buffer of its own. Their `buffer` is
 * not theirs alone, so they are never handed to a user's function or to a backend.
 */
export class VectorPool {
  private block = new ArrayBuffer(0)
  private used = BLOCK_BYTES

  zeros(length: number): Float64Array {
    if (length < POOLED.from || length > POOLED.to) return new Float64Array(length)
    if (this.used + 8 * length > BLOCK_BYTES) {
      this.block = new ArrayBuffer(BLOCK_BYTES)
      this.used = 0
    }
    const vector = new Float64Array(this.block, this.used, length)
    this.used += 8 * length
    return vector
  }

  copy(vector: Float64Array): Float64Array {
    const copy = this.zeros(vector.length)
    copy.set(vector)
    return copy
  }

  /** to − from */
  difference(to: Float64Array, from: Float64Array): Float64Array {
    const { length } = to
    const difference = this.zeros(length)
    for (let j = 0; j < length; j++) difference[j] = to[j] - from[j]
    return difference
  }

  of(length: number, entry: (j: number) => number): Float64Array {
    const vector = this.zeros(length)
    for (let j = 0; j < length; j++) vector[j] = entry(j)
    return vector
  }
}

/** For the vectors that never leave core. */
export const pool: VectorPool = new VectorPool()
