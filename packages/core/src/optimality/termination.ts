import { pool } from '../linalg/vector-pool.js'
import type { Definition } from '../problem/definition.js'
import { type TrialStep, weighTerms } from '../subproblem/trial-step.js'
import { type Certificate, certify } from './certificate.js'

/** What is known of a point, beyond its trial step. */
export interface Evidence {
  readonly tolerance: number
  /** By function: its size and its value at the start. */
  readonly first: { readonly sizes: Float64Array; readonly values: Float64Array }
  /** By function: its curvature over a typical step, if that has been measured here. */
  readonly secant?: Float64Array
  /** U_k of the step that led here. */
  readonly lastDecrease?: number
  /** The true functions have refused a step from here, which had this residual. */
  readonly rejectedResidual?: number
  /** The loop cannot go on in any case. */
  readonly isStuck: boolean
}

export interface Assessment {
  readonly certificate: Certificate
  /** The residual that counts as converged. */
  readonly threshold: number
  /** No further step is worth taking. */
  readonly isFinal: boolean
  /** By function: how much it varies over a typical step, by its slope or its curvature. */
  readonly sizes: Float64Array
  /** The largest fall of a function that is not worth a step. */
  negligible(index: number): number
  /** The slopes have all but vanished, so the rule should be asked again with `secant`. */
  readonly needsSecant?: boolean
}

/** Decides when the loop is done. It evaluates nothing. */
export type TerminationRule = (definition: Definition, trial: TrialStep, evidence: Evidence) => Assessment

const PARAMETERS = {
  /** The walls of a narrow valley would make any slope along its floor look small, so curvature counts up to this many times the value. */
  mostCurvature: 1e4,
  /** Unless the value is below this share of the size, and so as good as 0. */
  zeroValue: 1e-16,
  /** A decrease is worth a step down to this share of tolerance · value. */
  digits: 1e-4,
  /** Once a step is refused, noise in the values is the likely cause, and this share is enough. */
  noisyDigits: 1e-2,
}

/** Step 2 of Algorithm 1 as in section 6.2: stop after a step with |U_k| ≤ tolerance. */
export const publishedRule: TerminationRule = (definition, trial, { tolerance, lastDecrease = -Infinity }) => {
  const { slopes } = trial.local
  // By the multipliers, since a steep objective that has no say would excuse any residual of a gentle one.
  const slope = Math.max(
    weighTerms(trial, (index) => slopes[index]),
    1,
  )
  // |U_k| is about the squared residual over twice the curvature. A residual far above that root is no convergence.
  const threshold = Math.min(100 * Math.sqrt(tolerance), 0.5) * slope
  const sizes = sizesOf(trial)
  const certificate = certify(definition, trial, { sizes, residualScale: (_, weight) => weight, samePoint: -1 })
  const isFinal = -lastDecrease <= tolerance && (certificate.stationarity <= threshold || -trial.decrease <= tolerance)
  return { certificate, threshold, isFinal, sizes, negligible: () => tolerance }
}

/** Stop when the KKT residual is within the tolerance and the models promise nothing worth having. */
export const certifiedRule: TerminationRule = (definition, trial, evidence) => {
  const { tolerance, first, secant, isStuck, rejectedResidual = Infinity } = evidence
  const { slopes, noise, point } = trial.local
  const sizes = sizesOf(trial, secant)
  const residualScale = (index: number): number => {
    const value = Math.abs(point.values[index])
    const hasGrown = value > 1e3 * (first.sizes[index] + Math.abs(first.values[index]))
    const isZero = value <= PARAMETERS.zeroValue * sizes[index] + 4 * noise[index] && !hasGrown
    return isZero ? sizes[index] : Math.min(sizes[index], Math.max(slopes[index], PARAMETERS.mostCurvature * value))
  }
  const certificate = certify(definition, trial, { sizes, residualScale, samePoint: secant ? tolerance : -1 })
  const { stationarity, shares } = certificate
  const isClose = isStuck || trial.length <= 10 * Math.sqrt(tolerance)
  const mayBeFlat = stationarity > tolerance && (isStuck || stationarity > 100 * trial.length)
  const isFlat = ({ index }: { index: number }): boolean =>
    shares[index] > 0 && slopes[index] < 1e-4 * first.sizes[index]
  const needsSecant = isClose && !secant && (mayBeFlat || trial.scalarization.inequalities.some(isFlat))
  const negligible = negligibleDecrease(trial, sizes, evidence)
  const inNoise = (index: number): number =>
    rejectedResidual <= tolerance && trial.length <= tolerance
      ? PARAMETERS.noisyDigits * tolerance * Math.abs(point.values[index])
      : 0
  const isWorthless = -trial.decrease <= weighTerms(trial, (index) => Math.max(negligible(index), inNoise(index)))
  const isFinal =
    Math.min(stationarity, rejectedResidual) <= tolerance && (isWorthless || trial.length <= tolerance ** 2)
  return { certificate, threshold: tolerance, isFinal, sizes, negligible, needsSecant }
}

/** A function that is flat in every way has nothing to measure, and any unit will do. */
function sizesOf({ local }: TrialStep, secant?: Float64Array): Float64Array {
  const sizes = pool.zeros(local.sizes.length)
  for (let k = 0; k < sizes.length; k++) sizes[k] = Math.max(local.slopes[k], secant ? secant[k] : 0) || local.sizes[k]
  return sizes
}

/**
 * A decrease far down in the value's digits. A value that tends to 0 has no such digits, so then the decrease must be
 * tiny beside the function's size, both here and at the start.
 */
function negligibleDecrease(
  trial: TrialStep,
  sizes: Float64Array,
  { tolerance, first, secant }: Evidence,
): Assessment['negligible'] {
  const { slopes, noise } = trial.local
  const { digits } = PARAMETERS
  return (index) => {
    // At a function's own minimum its value may be mostly a constant, whose digits say nothing of x.
    const isAtMinimum = slopes[index] < 1e-3 * sizes[index]
    const value = Math.abs(trial.current.values[index])
    const inValue = isAtMinimum ? 4 * noise[index] : Math.max(digits * tolerance * value, 64 * noise[index])
    // On a plateau the size is left from the way there.
    const size = slopes[index] > 0 || secant?.[index] ? sizes[index] : Math.min(sizes[index], value || Infinity)
    // An objective's weight against its goal is a unit from the user, however far the function itself has shrunk.
    const { terms, floor } = trial.scalarization
    const term = floor === undefined ? terms.find((each) => each.index === index) : undefined
    const weight = term?.reference === undefined ? 0 : (term.weight ?? 0)
    return Math.max(
      inValue,
      digits * tolerance ** 2 * Math.max(weight, Math.min(size, digits ** 2 * first.sizes[index])),
    )
  }
}
