// Answers are judged from the instance's numbers alone. A fault is a phrase, and a right answer has none.
import { dot, gradients, subproblemAt, UPPER, values } from './instances.js'
import { clarabel } from './peers/cones.js'

export const OUR_VIOLATION = 1e-9
export const PEER_VIOLATION = 1e-6
/** What a further step may still gain in every objective, relative to the run's own gain. */
const REMAINING_GAIN = 1e-4

/** The run must end feasible, no worse in any objective, and where Algorithm 1 has next to nothing left to gain. */
export function runFault(instance, start, { x, multipliers }, allowedViolation) {
  const [before, after] = [values(instance, start), values(instance, x)]
  const violation = Math.max(
    ...after.slice(instance.objectives),
    x.reduce((most, v) => Math.max(most, -v, v - UPPER), 0),
  )
  if (!(violation <= allowedViolation)) return `violation ${violation}`
  const gain = Math.min(...after.slice(0, instance.objectives).map((value, i) => before[i] - value))
  if (gain < -allowedViolation) return `an objective rose by ${-gain}`
  const allowed = REMAINING_GAIN * Math.max(1, gain)
  if (multipliers && dualBound(instance, x, multipliers) <= allowed) return undefined
  const remaining = -optimalValue(subproblemAt(instance, x))
  return remaining <= allowed ? undefined : `a further step gains ${remaining}`
}

/** By weak duality, no step from x gains more than this, whoever chose the multipliers. */
function dualBound(instance, x, { alpha, beta }) {
  const weights = [...alpha, ...beta].map((weight) => Math.max(0, weight))
  const slopes = gradients(instance, x)
  const slack = -dot(weights.slice(alpha.length), values(instance, x).slice(alpha.length))
  const descent = x.reduce((sum, entry, j) => {
    const slope = slopes.reduce((total, gradient, r) => total + weights[r] * gradient[j], 0)
    return sum + slope * (slope > 0 ? entry : entry - UPPER)
  }, 0)
  return (slack + descent) / weights.slice(0, alpha.length).reduce((sum, weight) => sum + weight)
}

/** Clarabel's value, at the tightest tolerance that it reaches. */
export function optimalValue(subproblem) {
  for (const tolerance of [1e-9, 1e-8, 1e-7, 1e-6, 1e-5]) {
    const step = clarabel.prepare(subproblem, tolerance)()
    if (step) return largest(subproblem.objectives, step)
  }
  return Number.NaN
}

export function stepFault({ objectives, constraints, lower, upper }, step, optimum) {
  if (!step) return 'no answer'
  const violation = Math.max(largest(constraints, step), ...step.map((d, j) => Math.max(lower[j] - d, d - upper[j])))
  if (!(violation <= PEER_VIOLATION)) return `violation ${violation}`
  const value = largest(objectives, step)
  return Math.abs(value - optimum) <= 1e-6 * Math.abs(optimum) ? undefined : `value ${value} for ${optimum}`
}

function largest(rows, d) {
  const bend = ({ diagonal, factors }) => (factors ? dot(factors[0], d) ** 2 : diagonal * dot(d, d))
  return Math.max(...rows.map(({ constant, gradient, curvature }) => constant + dot(gradient, d) + bend(curvature) / 2))
}
