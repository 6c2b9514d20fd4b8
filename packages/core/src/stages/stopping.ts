import type { Run } from '../run/run.js'
import { type Certificate, certify, expireBend, measureBend, sizeOf } from '../step/certificate.js'
import type { Proposal } from '../step/proposal.js'
import type { Move } from '../step/stepper.js'

export interface Assessment {
  readonly certificate: Certificate
  /** The residual that counts as converged. */
  readonly threshold: number
  /** No further step is worth taking. */
  readonly isFinal: boolean
}

/** Decides when the loop is done. `isStuck` says that it cannot go on in any case. */
export type StoppingRule = (
  run: Run,
  proposal: Proposal,
  last: Move | undefined,
  isStuck: boolean,
) => Promise<Assessment>

/** Step 2 of Algorithm 1 as in section 6.2: stop after a step with |U_k| ≤ tolerance. */
export const publishedRule: StoppingRule = async (run, proposal, last) => {
  const { tolerance } = run.settings
  const steepest = proposal.targets.reduce((most, { index }) => Math.max(most, proposal.expansion.slopes[index]), 1)
  // |U_k| is about the squared residual over twice the curvature. A residual far above that root is no convergence.
  const threshold = Math.min(100 * Math.sqrt(tolerance), 0.5) * steepest
  const certificate = certify(run, proposal)
  const isSmall = (decrease = -Infinity): boolean => -decrease <= tolerance
  const isFinal = isSmall(last?.decrease) && (certificate.stationarity <= threshold || isSmall(proposal.decrease))
  return { certificate, threshold, isFinal }
}

/** Stop when the KKT residual is within the tolerance and the models promise nothing worth having. */
export const certifiedRule: StoppingRule = async (run, proposal, _, isStuck) => {
  const { tolerance } = run.settings
  expireBend(run, proposal.current.x)
  let certificate = certify(run, proposal)
  const isClose = isStuck || proposal.frame.distanceTo(proposal.x) <= 10 * Math.sqrt(tolerance)
  const mayBeFlat = isStuck || certificate.stationarity > 100 * proposal.frame.distanceTo(proposal.x)
  const { slopes } = proposal.expansion
  const hasFlatConstraint = proposal.aim.limits.some(
    ({ index }) => certificate.shares[index] > 0 && slopes[index] < 1e-4 * run.sizes.first[index],
  )
  if (isClose && !run.sizes.bend && ((certificate.stationarity > tolerance && mayBeFlat) || hasFlatConstraint)) {
    await measureBend(run, proposal.expansion)
    certificate = certify(run, proposal)
  }
  const isFinal = certificate.stationarity <= tolerance && -proposal.decrease <= negligibleDecrease(run, proposal)
  return { certificate, threshold: tolerance, isFinal }
}

/**
 * The largest decrease that is not worth a step: one far down in the value's digits. A value that tends to 0 has no such
 * digits, so then the decrease must be tiny beside the function's size, both here and at the start.
 */
export function negligibleDecrease(run: Run, proposal: Proposal): number {
  const { tolerance } = run.settings
  const { current, expansion } = proposal
  return weighTargets(proposal, (index) => {
    const size = sizeOf(run, expansion, index)
    // At a function's own minimum its value may be mostly a constant, whose digits say nothing of x.
    const isAtMinimum = expansion.slopes[index] < 1e-3 * size
    const digits = isAtMinimum
      ? 4 * expansion.noise[index]
      : Math.max(1e-4 * tolerance * Math.abs(current.values[index]), 64 * expansion.noise[index])
    return Math.max(digits, 1e-4 * tolerance ** 2 * Math.min(size, 1e-4 * run.sizes.first[index]))
  })
}

/** Σ alpha_i amount_i / weight_i: amounts in the functions' own units, as a change of the largest target. */
export function weighTargets({ targets, solution }: Proposal, amount: (index: number) => number): number {
  return targets.reduce(
    (sum, { index, weight }, i) => sum + (Math.max(solution.multipliers.objectives[i], 0) * amount(index)) / weight,
    0,
  )
}
