import type { Status } from '../api/result.js'
import { maxViolation, signOf } from '../problem/definition.js'
import { listNames } from '../suggest.js'
import { describeLimit } from './limits.js'
import type { Summary } from './summary.js'

/** The status of an outcome, and a sentence that gives each figure with its threshold. */
export function explain(summary: Summary, conflict: readonly string[] = []): { status: Status; message: string } {
  const { definition, settings, outcome, failure } = summary
  const { reason, point, assessment } = outcome
  const culprit = outcome.culprit === undefined ? undefined : definition.functions[outcome.culprit].name
  const violation = maxViolation(definition, point.values)
  const residual = assessment
    ? `the KKT residual is ${figure(assessment.certificate.stationarity)} against a threshold of ${figure(assessment.threshold)}`
    : ''
  const standing =
    violation > 1e-9
      ? `The constraints are still violated by ${figure(violation)}.`
      : `The point is feasible${residual && (!settings.plain || reason === 'stalled') ? `; ${residual}` : ''}.`
  const status = (status: Status, message: string): { status: Status; message: string } => ({ status, message })

  switch (reason) {
    case 'converged':
      return status(
        reason,
        `Converged: ${settings.plain ? `|U_k| is at most ${figure(settings.tolerance)}, and ` : ''}${residual}.${caveats(summary)}`,
      )
    case 'infeasible':
      return status(reason, infeasibility(summary, conflict))
    case 'unbounded':
      return status(
        reason,
        `Unbounded: ${steepest(summary)} and goes on improving without limit. Add a bound or a constraint.`,
      )
    case 'minus-infinity':
      return status(
        'unbounded',
        'Unbounded: an objective is infinitely good at a feasible point. Add a bound or a constraint.',
      )
    case 'drifting': {
      const name = definition.layout.names()[summary.fastestGrowing]
      return status(
        'stalled',
        `No optimum: ${name} grows without limit while the objectives level out. Give it a bound.`,
      )
    }
    case 'iteration-limit':
      return status(reason, `Stopped at the limit of ${settings.maxIterations} iterations. ${standing}`)
    case 'time-limit':
    case 'evaluation-limit':
    case 'aborted':
      return status(reason, `${describeLimit(reason, settings)}. ${standing}`)
    case 'function-error':
      return status(reason, failure)
    case 'backend-failure':
      return status(reason, `The ${settings.backend.name} backend failed: ${failure.replace(/\.$/, '')}. ${standing}`)
    case 'invalid-surrogate':
      return status(
        reason,
        `${culprit} rose above its surrogate's model, so that model is no upper bound. Correct it, or wrap it in adaptive(). ${standing}`,
      )
    case 'unfinished':
      return status(
        'stalled',
        `Stalled: no feasible point was found, but the search could not show that there is none. Try another start. The constraints are still violated by ${figure(violation)}.`,
      )
    case 'singular':
      return status(
        'stalled',
        `Stalled: the gradient or curvature of ${culprit} is not finite at this point or around it. ${standing}`,
      )
    default: {
      const cause = culprit
        ? `${culprit} keeps rising above its model, so its gradient may be wrong, or it is noisy or has a kink here`
        : 'no step gains more than round-off, or the functions are not finite just beyond this point'
      return status('stalled', `Stalled: ${cause}. ${standing}`)
    }
  }
}

function caveats({ definition, outcome: { assessment, point } }: Summary): string {
  const degenerate = assessment?.certificate.allAlphaZero
    ? ' All alpha are zero: the constraints alone hold the point, so this says nothing of the objectives.'
    : ''
  const equalities = definition.hasNonlinearEqualities
    ? ` The nonlinear equalities hold at the end, to ${figure(maxViolation(definition, point.values))}; they are not promised at every iterate.`
    : ''
  return degenerate + equalities
}

function infeasibility({ definition, outcome: { point } }: Summary, conflict: readonly string[]): string {
  const names = conflict.length > 1 ? `${listNames(conflict, 8)} together` : (conflict[0] ?? 'the constraints')
  const violation = maxViolation(definition, point.values)
  const left = violation > 0 ? ` The violation left is ${figure(violation)}.` : ''
  const reach = definition.isConvex
    ? 'The search is local, but the problem is convex, so there is no such point.'
    : 'This is a local finding: another start may do better.'
  return `Infeasible: no point within the bounds was found that meets ${names}.${left} ${reach}`
}

/** The objective that has improved most for its size, with its value. */
function steepest({ definition, history: { start }, outcome: { point } }: Summary): string {
  const gains = definition.functions
    .slice(0, definition.objectiveCount)
    .map((_, i) => (start.values[i] - point.values[i]) / (Math.abs(start.values[i]) || 1))
  const index = gains.indexOf(Math.max(...gains))
  const objective = definition.functions[index]
  return `${objective.name} has reached ${figure(signOf(objective) * point.values[index])}`
}

function figure(value: number): string {
  return value === 0 ? '0' : Number(value.toPrecision(2)).toExponential().replace('e+0', '').replace('e+', 'e')
}
