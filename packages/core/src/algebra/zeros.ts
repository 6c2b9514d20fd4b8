const SLAB_LENGTH = 8192
/** Arrays this short live on the heap, where they are cheap as it is. */
const LONGEST_ON_HEAP = 8

let slab = new ArrayBuffer(0)
let used = SLAB_LENGTH

/**
 * A new vector of zeros. A typed array with a buffer of its own costs more to make than a step's arithmetic on it, so
 * middling ones are cut from a shared buffer, each piece once.
 */
export function zeros(length: number): Float64Array {
  if (length <= LONGEST_ON_HEAP || length > SLAB_LENGTH / 8) return new Float64Array(length)
  if (used + length > SLAB_LENGTH) {
    slab = new ArrayBuffer(SLAB_LENGTH * Float64Array.BYTES_PER_ELEMENT)
    used = 0
  }
  const vector = new Float64Array(slab, used * Float64Array.BYTES_PER_ELEMENT, length)
  used += length
  return vector
}

export function copyOf(vector: Float64Array): Float64Array {
  const copy = zeros(vector.length)
  copy.set(vector)
  return copy
}
