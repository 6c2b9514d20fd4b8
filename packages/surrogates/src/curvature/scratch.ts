/** V8 takes longer to make an array of this many entries, or fewer, than to fill it. */
const SHARED_LENGTH = 1024
const shared = new Float64Array(SHARED_LENGTH)

/** An array of at least this length, with any content. It lasts until the next call. */
export function scratch(length: number): Float64Array {
  return length <= SHARED_LENGTH ? shared : new Float64Array(length)
}
