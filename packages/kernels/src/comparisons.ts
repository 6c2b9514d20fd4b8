import type { Points } from './portable/selection/points.js'
import { type Runtime, runtimeFor } from './runtime.js'

/** Vectors of objectives, all of one length. */
export type Vectors = readonly (readonly number[])[]

/** A copy in the runtime's memory, which lasts until its next `release`. */
export function packed(runtime: Runtime, vectors: Vectors, shift = 0): Points {
  const size = vectors[0]?.length ?? 0
  const points = runtime.entry.newPoints(vectors.length, size)
  const coordinates = runtime.reals(runtime.entry.coordinatesOf(points), vectors.length * size)
  for (let k = 0; k < vectors.length; k++) put(coordinates, k * size, vectors[k], shift)
  return points
}

function put(coordinates: Float64Array, at: number, vector: readonly number[], shift: number): void {
  for (let i = 0; i < vector.length; i++) coordinates[at + i] = vector[i] + shift
}

/** For each vector, how far the nearest of the others is from being as good in every objective. */
export function novelties(vectors: Vectors, others: Vectors): Float64Array {
  const runtime = runtimeFor(true)
  const found = runtime.entry.novelties(packed(runtime, vectors), packed(runtime, others))
  return copiedOut(runtime, runtime.reals(found, vectors.length))
}

/** For each vector, the nearest of the others, or -1 without any. */
export function nearest(vectors: Vectors, others: Vectors): Int32Array {
  const runtime = runtimeFor(true)
  const found = runtime.entry.nearest(packed(runtime, vectors), packed(runtime, others))
  return copiedOut(runtime, runtime.integers(found, vectors.length))
}

/** The first `given` vectors, and then each time the one that is farthest from those before it, up to `count` in all. */
export function farthestFirst(vectors: Vectors, count: number, given: number): Int32Array {
  const runtime = runtimeFor(true)
  const found = runtime.entry.farthestFirst(packed(runtime, vectors), count, given)
  return copiedOut(runtime, runtime.integers(found, count))
}

/** For each ray from `origin` in every objective, the vector whose dominated region it enters first, or -1 without any. */
export function firstAlongRays(vectors: Vectors, rays: Vectors, origin: number): Int32Array {
  const runtime = runtimeFor(true)
  const found = runtime.entry.firstAlongRays(packed(runtime, vectors, -origin), packed(runtime, rays))
  return copiedOut(runtime, runtime.integers(found, rays.length))
}

/** For each vector, the nearest one in each direction, up to `most` of them. */
export function neighbours(vectors: Vectors, most: number): number[][] {
  const runtime = runtimeFor(true)
  const found = runtime.entry.neighbours(packed(runtime, vectors), most)
  const places = copiedOut(runtime, runtime.integers(found, vectors.length * most))
  return vectors.map((_, k) => {
    const list: number[] = []
    for (let place = k * most; list.length < most && places[place] >= 0; place++) list.push(places[place])
    return list
  })
}

function copiedOut<T extends Float64Array | Int32Array>(runtime: Runtime, view: T): T {
  const copy = view.slice() as T
  runtime.release()
  return copy
}
