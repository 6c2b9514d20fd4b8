import type { EvaluationError } from '../api/errors.js'
import type { Iterate, Result, Status } from '../api/result.js'
import { maxViolation, presentObjectives } from '../problem/definition.js'
import type { Point } from '../run/evaluator.js'
import { nameOfSingular } from '../run/expansion.js'
import type { Run } from '../run/run.js'
import type { Outcome } from '../stages/progress.js'
import type { Move } from '../step/stepper.js'
import { conflictOf, reportConstraints, reportMultipliers } from './constraints.js'
import { explain } from './messages.js'

/** Keeps a run's accepted steps, and writes its result. */
export class Journal {
  best: Point
  private iterations = 0
  private readonly trace: Iterate[] = []

  constructor(
    private readonly run: Run,
    private readonly start: Point,
    private readonly search: { readonly steps: number },
  ) {
    this.best = start
  }

  async note({ point, decrease }: Move): Promise<boolean> {
    const { trace, onIteration } = this.run.settings
    this.best = point
    this.iterations++
    if (!trace && !onIteration) return false
    const iterate = { iteration: this.iterations, ...this.describe(point), modelDecrease: decrease }
    if (trace) this.trace.push(iterate)
    await onIteration?.(iterate)
    return false
  }

  async result(outcome: Outcome): Promise<Result> {
    const { run } = this
    const conflict = outcome.reason === 'infeasible' ? conflictOf(run, outcome) : undefined
    const singular = outcome.reason === 'singular' ? await nameOfSingular(run, outcome.point) : undefined
    const { status, message } = explain(run, outcome, { conflict, singular, start: this.start })
    return this.write(status, message, outcome, conflict)
  }

  interruptedBy(error: EvaluationError): Result {
    return this.write('function-error', error.message, { reason: 'function-error', point: this.best })
  }

  private describe({ x, values }: Point): Pick<Result, 'x' | 'objectives' | 'maxViolation'> {
    const { definition } = this.run
    return {
      x: definition.layout.present(x),
      objectives: presentObjectives(definition, values),
      maxViolation: maxViolation(definition, values),
    }
  }

  private write(status: Status, message: string, { point, assessment }: Outcome, conflict?: string[]): Result {
    const { run } = this
    const certificate = assessment?.certificate
    const isOptimal = status === 'converged' && !certificate?.allAlphaZero
    const { x, objectives, maxViolation } = this.describe(point)
    return {
      status,
      message,
      x,
      objectives,
      initialObjectives: presentObjectives(run.definition, this.start.values),
      maxViolation,
      // With no certificate, nothing is known to balance: the whole of the gradient is left.
      stationarity: certificate && Number.isFinite(certificate.stationarity) ? certificate.stationarity : 1,
      optimality: isOptimal ? (run.definition.isConvex ? 'global' : 'local') : 'none',
      multipliers: reportMultipliers(run, certificate),
      constraints: reportConstraints(run, point, certificate),
      ...(conflict && { conflict }),
      warnings: [...run.ledger.warnings.values()],
      iterations: this.iterations,
      feasibilitySteps: this.search.steps,
      evaluations: run.ledger.evaluations,
      subproblems: run.solver.subproblems,
      qpSolves: run.solver.qpSolves,
      backend: run.settings.backend.name,
      seconds: run.clock.seconds,
      ...(run.settings.trace && { trace: this.trace }),
    }
  }
}
