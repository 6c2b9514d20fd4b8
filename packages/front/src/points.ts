import type { ProblemView } from '@majorant/core'
import { lexicographic } from './indicators/vectors.js'
import type { Solution } from './search/archive.js'
import type { FrontPoint } from './types.js'

/** Solutions in the user's names and signs, ordered by their objectives. */
export function presentPoints(solutions: readonly Solution[], view: ProblemView): FrontPoint[] {
  return solutions
    .toSorted((a, b) => lexicographic(a.objectives, b.objectives))
    .map(({ x, objectives, maxViolation, stationarity, activeConstraints, multipliers, isCertified }) => ({
      x: view.nameVariables(Float64Array.from(x)),
      objectives: view.nameObjectives(objectives),
      maxViolation,
      stationarity,
      activeConstraints,
      ...(multipliers && { multipliers }),
      ...(!isCertified && { certified: false }),
    }))
}
