// Judges a result from the case's own functions, in unit variables. Of the result, only the status and points are read.
import { descend, restore, slopeAt } from './descent.js'
import { gradientOf } from './expressions.js'
import { dot, roundOff, valueAt } from './functions.js'
import { steepestDescent } from './stationarity.js'

const FEASIBLE = 1e-9
const EQUAL = 1e-6
/** Far above the solver's tolerance, which has its own scale, and far below the slope at a random point. */
const STATIONARY = 1e-3
/** `plain` stops at |U| ≤ 1e-6, where a slope of √(2 L · 1e-6) is left. */
const PLAIN_STATIONARY = 3e-2
/** A slope of ten times the solver's tolerance is followed, and is a fault if the objectives fall by GAIN of their sizes. */
const SLOPE = 1e-5
const GAIN = 1e-4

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

  return [...faults, ...(REFUTATIONS[status]?.(unitCase, end) ?? [])]
}

const REFUTATIONS = { converged: refuteConverged, infeasible: refuteInfeasible, unbounded: refuteUnbounded }

function refuteConverged(unitCase, end) {
  const { traits, objectives, equalities } = unitCase
  if (!objectives.every((f) => Number.isFinite(valueAt(f, end)))) return [['false converged: not finite', '']]
  const error = Math.max(0, ...equalities.map((h) => Math.abs(valueAt(h, end)) - roundOff(h, end)))
  if (!(error <= EQUAL)) return [['false converged: equality', error]]
  if (slopeAt(unitCase, end) <= SLOPE) return []
  const descent = traits.plain ? undefined : descend(unitCase, end, 100 * GAIN)
  if (descent?.gain > GAIN) return [['false converged: descent', descent]]
  // Where no function bends sharply, a slope is a fault by itself.
  const slope = unitCase.isGentle ? steepestDescent(unitCase, end) : 0
  return slope <= (traits.plain ? PLAIN_STATIONARY : STATIONARY) ? [] : [['false converged: not stationary', slope]]
}

/** The verdict is local, so a feasible point elsewhere does not refute it. */
function refuteInfeasible(unitCase, end) {
  const { traits, isSolvableFromAnywhere } = unitCase
  if (traits.infeasible) return []
  if (!traits.infeasibleStart) return [['false infeasible', 'the start is feasible']]
  if (isSolvableFromAnywhere) return [['false infeasible', 'the violation has no local minimum']]
  const point = restore(unitCase, end)
  return point ? [['false infeasible', { point }]] : []
}

/** Some objective, taken alone, must go on falling from the returned point. */
function refuteUnbounded(unitCase, end) {
  const { traits, lower, upper, objectives, isBounded } = unitCase
  if (isBounded || traits.infeasible || [...lower, ...upper].every(Number.isFinite))
    return [['false unbounded', 'the problem is bounded']]
  const levelsOff = (f) => {
    const alone = { ...unitCase, objectives: [f] }
    return slopeAt(alone, descend(alone, end, 100).point) <= STATIONARY
  }
  return objectives.every(levelsOff) ? [['false unbounded', 'every objective levels off']] : []
}

/** A fit that is far worse than the true parameters', at a point where one of them has no effect on any residual. */
export function isOnPlateau({ objectives: [f], anchor }, end) {
  if (!f.residuals || valueAt(f, end) <= 2 * valueAt(f, anchor) + (f.leastSize ?? 0)) return false
  const jacobian = f.residuals.map((residual) => gradientOf(residual, end))
  const unfelt = 1e-12 * Math.sqrt(valueAt(f, end))
  return end.some((entry, j) => jacobian.every((row) => Math.abs(row[j]) * Math.max(1, Math.abs(entry)) < unfelt))
}

function violation({ constraints, linear }, z) {
  const ofLinear = ({ coefficients, min, max }) =>
    Math.max(min - dot(coefficients, z), dot(coefficients, z) - max) - 1e-14 * Math.hypot(...z)
  return Math.max(0, ...constraints.map((h) => valueAt(h, z) - roundOff(h, z)), ...linear.map(ofLinear))
}
