// Judges a result from the case's own functions, in unit variables. Of the result, only the status and points are read.
import { dot, valueAt } from './functions.js'
import { steepestDescent } from './stationarity.js'

const FEASIBLE = 1e-9
const EQUAL = 1e-6
/** Far above the solver's tolerance, which has its own scale, and far below the slope at a random point. */
const STATIONARY = 1e-3
/** `plain` stops at |U| ≤ 1e-6, where a slope of √(2 L · 1e-6) is left. */
const PLAIN_STATIONARY = 3e-2

/** The broken promises, each as [kind, detail]. `path` is the accepted iterates and `end` the returned point. */
export function faultsOf(unitCase, status, path, end) {
  const { traits, lower, upper, start, objectives, equalities } = unitCase
  const faults = []
  const report = (isBroken, kind, detail) => isBroken && faults.push([kind, detail])
  const isInBox = (z) => z.every((entry, j) => entry >= lower[j] && entry <= upper[j])
  report(![...path, end].every(isInBox), 'point outside the bounds', '')

  const startsFeasible = !traits.infeasibleStart && !traits.infeasible
  const accepted = [...(startsFeasible ? [start] : []), ...path]
  if (accepted.length > 0 || status === 'converged') accepted.push(end)
  const worst = Math.max(0, ...accepted.map((z) => violation(unitCase, z)))
  report(!(worst <= FEASIBLE), 'infeasible accepted iterate', worst)
  if (equalities.length === 0) {
    const rises = accepted
      .slice(1)
      .flatMap((z, k) => objectives.map((f) => valueAt(f, z) - valueAt(f, accepted[k]) - roundOff(f, z)))
    report(
      rises.some((rise) => !(rise <= 0)),
      'rising objective',
      Math.max(...rises),
    )
  }

  if (status === 'converged') {
    const error = Math.max(0, ...equalities.map((h) => Math.abs(valueAt(h, end))))
    report(!(error <= EQUAL), 'false converged: equality', error)
    const slope = steepestDescent(unitCase, end)
    report(!(slope <= (traits.plain ? PLAIN_STATIONARY : STATIONARY)), 'false converged: not stationary', slope)
  }
  report(status === 'unbounded' && [...lower, ...upper].every(Number.isFinite), 'false unbounded', '')
  report(status === 'infeasible' && isKnownSolvable(unitCase), 'false infeasible', '')
  return faults
}

/** `infeasible` is a local verdict, so it is wrong only from a feasible start or on a convex set with room inside. */
function isKnownSolvable({ traits, constraints, equalities }) {
  if (traits.infeasible || equalities.length > 0) return false
  const isConvex = constraints.every(({ takes, pieces }) => takes === 'max' && pieces.every((one) => one.isConvex))
  return !traits.infeasibleStart || (isConvex && !traits.degenerate)
}

function violation({ constraints, linear }, z) {
  const ofLinear = ({ coefficients, min, max }) =>
    Math.max(min - dot(coefficients, z), dot(coefficients, z) - max) - 1e-14 * Math.hypot(...z)
  return Math.max(0, ...constraints.map((h) => valueAt(h, z) - roundOff(h, z)), ...linear.map(ofLinear))
}

/** The solver works out the same function in another order, and far from 0 large terms cancel. */
function roundOff({ pieces }, z) {
  const length = 1 + dot(z, z)
  const sizeOf = ({ terms }) =>
    terms.reduce((sum, { shape }) => sum + (shape === 'quartic' ? length ** 2 : length), Math.sqrt(length))
  return 1e-14 * Math.max(...pieces.map(sizeOf))
}
