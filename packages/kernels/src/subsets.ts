// Subsets of most hypervolume. Each search yields now and then, and frees its memory when it ends or is made to return.
import { packed, type Vectors } from './comparisons.js'
import { type Runtime, runtimeFor } from './runtime.js'

export interface SubsetProblem {
  readonly vectors: Vectors
  /** By vector: the share of its contribution that choosing it forfeits, or `PINNED`. */
  readonly penalties: readonly number[]
  readonly count: number
  /** The reference point, in every objective. */
  readonly reference: number
}

export const PINNED = -1

const ITEMS_PER_TURN = 128
/** WebAssembly never gives memory back, so larger tables than this are left to JavaScript. */
const MOST_ENTRIES = 2e7

/** The exact best subset of more than `count` nondominated vectors of two objectives, which go from left to right. */
export function* staircaseSubset(problem: SubsetProblem): Generator<void, number[]> {
  const { vectors, count, reference } = problem
  const runtime = runtimeFor(count * vectors.length <= MOST_ENTRIES)
  const { entry } = runtime
  const stairs = runtime.keep(
    entry.newStairs(packed(runtime, vectors), penaltiesOf(runtime, problem), count, reference),
  )
  try {
    yield* inTurns(count - 1, (k) => entry.addStep(stairs, k + 1))
    return Array.from(runtime.integers(entry.bestPath(stairs), count))
  } finally {
    runtime.release(stairs)
  }
}

/**
 * A good subset for three or more objectives. It begins as the first `taken` vectors and is filled greedily. Every other
 * vector is then offered a member's place.
 */
export function* exchangeSubset(problem: SubsetProblem, taken: number): Generator<void, number[]> {
  const { vectors, count, reference } = problem
  const runtime = runtimeFor(vectors[0].length * vectors.length <= MOST_ENTRIES)
  const { entry } = runtime
  const subset = runtime.keep(
    entry.newExchange(packed(runtime, vectors), penaltiesOf(runtime, problem), count, reference, taken),
  )
  const members = (): number[] => Array.from(runtime.integers(entry.membersOf(subset), entry.memberCountOf(subset)))
  try {
    if (taken < count) yield* inTurns(vectors.length - taken, (k) => entry.enqueueContender(subset, taken + k))
    for (let turn = 1; entry.fillSubset(subset); turn++) if (turn % ITEMS_PER_TURN === 0) yield
    const filled = new Set(members())
    yield* inTurns(filled.size, (slot) => entry.weighMember(subset, slot))
    yield* inTurns(vectors.length, (k) => filled.has(k) || entry.offerContender(subset, k))
    const gains = yield* inTurns(filled.size, (slot) => entry.weighMember(subset, slot))
    return members().filter((_, slot) => gains[slot] > 0)
  } finally {
    runtime.release(subset)
  }
}

function penaltiesOf(runtime: Runtime, { penalties }: SubsetProblem): Float64Array {
  const handle = runtime.entry.newReals(penalties.length)
  runtime.reals(handle, penalties.length).set(penalties)
  return handle
}

function* inTurns<T>(count: number, work: (index: number) => T): Generator<void, T[]> {
  const results: T[] = []
  for (let index = 0; index < count; index++) {
    if (index % ITEMS_PER_TURN === ITEMS_PER_TURN - 1) yield
    results.push(work(index))
  }
  return results
}
