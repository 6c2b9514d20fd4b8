// The judge's own local search, with trust regions. What it finds is a point, checked on the true functions.
import { valueAt } from './functions.js'
import { descentStep, distanceOf, restorationStep, rowsAt } from './linearised.js'

/** Short enough that the search follows a slope, and does not jump to another valley. */
const FIRST_RADIUS = 0.1
const MOST_RADIUS = 0.5
const MOST_STEPS = 40

const sizesAt = ({ objectives }, z) => objectives.map((f) => Math.max(f.leastSize ?? 1, Math.abs(valueAt(f, z))))

/** The share of its size by which a step of length 1 lowers every objective, to first order. NaN if that is not known. */
export const slopeAt = (unitCase, z) => descentStep(unitCase, z, sizesAt(unitCase, z), 1)?.gain ?? Number.NaN

/** Walks downhill over feasible points, until every objective has fallen by `enough` of its size or no step helps. */
export function descend(unitCase, from, enough) {
  const sizes = sizesAt(unitCase, from)
  const gainOf = (a, b) => Math.min(...unitCase.objectives.map((f, i) => (valueAt(f, a) - valueAt(f, b)) / sizes[i]))
  let [point, radius] = [from, FIRST_RADIUS]
  for (let k = 0; k < MOST_STEPS && !(gainOf(from, point) > enough); k++) {
    const step = descentStep(unitCase, point, sizes, radius)
    if (step?.gain < 1e-6) break
    const isGood = (z) => z && gainOf(point, z) >= step.gain / 10
    const next = isGood(step?.point) && restore(unitCase, step.point, { radius, mostSteps: 8 })
    if (isGood(next)) [point, radius] = [next, Math.min(MOST_RADIUS, 2 * radius)]
    else radius /= 4
  }
  return { point, gain: gainOf(from, point) }
}

/** A feasible point that Newton steps reach while the violation falls, or nothing. */
export function restore(unitCase, from, { radius = FIRST_RADIUS, mostSteps = 2 * MOST_STEPS } = {}) {
  let [point, rows] = [from, rowsAt(unitCase, from)]
  for (let k = 0; k < mostSteps && distanceOf(rows) > 0; k++) {
    // The program is only accurate relative to its radius, so that shrinks with the violation.
    radius = Math.min(radius, 1000 * distanceOf(rows))
    const step = restorationStep(unitCase, point, rows, radius)
    if (step?.share > 1 - 1e-3) return undefined
    const next = step && rowsAt(unitCase, step.point)
    if (next && isCloser(next, rows)) [point, rows, radius] = [step.point, next, Math.min(MOST_RADIUS, 2 * radius)]
    else radius /= 4
  }
  return distanceOf(rows) === 0 ? point : undefined
}

/** Both are measured with the old slopes: down an exponential, value over slope stays the same. */
const isCloser = (next, rows) =>
  next.length === rows.length && distanceOf(next.map((row, i) => ({ ...row, terms: rows[i].terms }))) < distanceOf(rows)
