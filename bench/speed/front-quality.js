import { inspect } from '@majorant/core'
import { hypervolume } from '@majorant/front'

/** The objectives, as minimised, of those points that are feasible to 1e-8. Only each point's x is trusted. */
export async function feasibleVectors(problem, points) {
  const view = inspect(problem)
  const vectors = []
  for (const { x } of points) {
    const { objectives, maxViolation } = await view.evaluate(view.flatten(x))
    if (maxViolation <= 1e-8) vectors.push(Array.from(objectives))
  }
  return vectors
}

/** With the ideal point at 0, the nadir at 1 and the reference point at 1.1. */
export function scaledHypervolume(vectors, { ideal, nadir }) {
  const scaled = vectors.map((vector) => vector.map((value, i) => (value - ideal[i]) / (nadir[i] - ideal[i])))
  return hypervolume(
    scaled,
    ideal.map(() => 1.1),
  )
}
