import type { Result } from '../api/result.js'
import { presentObjectives } from '../problem/definition.js'
import { conflictOf, reportConstraints, reportMultipliers } from './constraints.js'
import { describePoint } from './history.js'
import { explain } from './messages.js'
import type { Summary } from './summary.js'

export function writeResult(summary: Summary): Result {
  const { definition, settings, outcome, history, warnings, work } = summary
  const certificate = outcome.assessment?.certificate
  const conflict = outcome.reason === 'infeasible' ? conflictOf(summary) : undefined
  const { status, message } = explain(summary, conflict)
  const isOptimal = status === 'converged' && !certificate?.allAlphaZero
  const { x, objectives, maxViolation } = describePoint(definition, outcome.point)
  return {
    status,
    message,
    x,
    objectives,
    initialObjectives: presentObjectives(definition, history.start.values),
    maxViolation,
    // With no certificate, nothing is known to balance: the whole of the gradient is left.
    stationarity: certificate && Number.isFinite(certificate.stationarity) ? certificate.stationarity : 1,
    optimality: isOptimal ? (definition.isConvex ? 'global' : 'local') : 'none',
    multipliers: reportMultipliers(summary, certificate),
    constraints: reportConstraints(summary, outcome.point, certificate),
    ...(conflict && { conflict }),
    warnings,
    iterations: history.iterations,
    ...work,
    ...(settings.trace && { trace: history.trace }),
  }
}
