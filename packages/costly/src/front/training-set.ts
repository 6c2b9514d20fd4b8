import type { Design } from '../study.js'
import { squaredDistance } from '../vectors.js'

/** A fit costs the cube of its sites, so it takes at most `base` and `perVariable` more for each variable. */
const MOST_SITES = { base: 140, perVariable: 2 }
/** Distances to points of the front, and to the latest calls, count this many times. */
const EMPHASIS = { front: 4, latest: 16 }
/** Closer sites would make the fit singular. */
const LEAST_GAP = 1e-5

/** The designs to fit, each in turn the farthest from those before. So they are dense near the front, and span the box. */
export function trainingSet(designs: readonly Design[], front: readonly Design[], latestCount: number): Design[] {
  const size = MOST_SITES.base + MOST_SITES.perVariable * designs[0].u.length
  const onFront = new Set(front)
  const emphasis = designs.map((design, i) =>
    i >= designs.length - Math.min(latestCount, size / 4) ? EMPHASIS.latest : onFront.has(design) ? EMPHASIS.front : 1,
  )
  const gaps = new Float64Array(designs.length).fill(Infinity)
  const chosen: Design[] = []
  for (let next = designs.length - 1; next >= 0 && chosen.length < size; ) {
    const { u } = designs[next]
    chosen.push(designs[next])
    let widest = 0
    next = -1
    for (let i = 0; i < designs.length; i++) {
      gaps[i] = Math.min(gaps[i], squaredDistance(u, designs[i].u))
      const gap = gaps[i] * emphasis[i] * emphasis[i]
      if (gap <= widest || gaps[i] < LEAST_GAP * LEAST_GAP) continue
      widest = gap
      next = i
    }
  }
  return chosen
}
