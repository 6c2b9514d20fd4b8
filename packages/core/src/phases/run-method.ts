import { EvaluationError, InputError } from '../api/errors.js'
import type { Result } from '../api/result.js'
import { Budget, Interruption } from '../evaluation/budget.js'
import { Evaluator } from '../evaluation/evaluator.js'
import { isRecessionDirection } from '../globalization/recession.js'
import type { Tools } from '../globalization/tools.js'
import { seededRandom } from '../linalg/random.js'
import type { Method } from '../loop/method.js'
import { minimize, type Outcome } from '../loop/minimize.js'
import { largestGrowth } from '../optimality/unboundedness.js'
import type { Definition } from '../problem/definition.js'
import type { Settings } from '../problem/settings.js'
import { History } from '../report/history.js'
import { writeResult } from '../report/result.js'
import { Scaling } from '../scaling/scaling.js'
import { feasibleSet, preferredScalarization } from '../subproblem/scalarization.js'
import { Scaler } from '../subproblem/scaler.js'
import { SubproblemSolver } from '../subproblem/solver.js'
import { finiteStart } from './initial-point.js'
import { PhaseOne } from './phase-one.js'

/** Solves a checked problem by one method. Whatever stops it, the result has the best point so far. */
export async function runMethod(definition: Definition, settings: Settings, method: Method): Promise<Result> {
  const budget = new Budget(settings)
  const { concurrency, backend } = settings
  const scaling = new Scaling(
    definition,
    method.scaling,
    seededRandom(1),
    (scale) => new Evaluator(definition, scale, { budget, concurrency }),
  )
  const tools: Tools = {
    definition,
    evaluator: scaling.evaluator,
    scaling,
    solver: new SubproblemSolver(backend, budget),
    scalers: { step: Scaler.borrow(), restoration: Scaler.borrow() },
  }
  const history = new History(definition, settings)
  const phaseOne = new PhaseOne(tools, settings, (point) => history.pass(point))
  const resultOf = (outcome: Outcome, error?: string): Result =>
    writeResult({
      definition,
      settings,
      outcome,
      history,
      scales: scaling,
      fastestGrowing: largestGrowth(definition, scaling.first, outcome.point.x).variable,
      failure: error ?? tools.solver.failure,
      warnings: [...tools.evaluator.warnings.values()],
      work: {
        feasibilitySteps: phaseOne.steps,
        evaluations: budget.evaluations,
        subproblems: tools.solver.subproblems,
        qpSolves: tools.solver.qpSolves,
        backend: backend.name,
        seconds: budget.seconds,
      },
    })
  try {
    return resultOf(await improve(tools, settings, method, phaseOne, history))
  } catch (error) {
    if (error instanceof Interruption) return resultOf({ reason: error.limit, point: history.best })
    if (error instanceof EvaluationError)
      error.result = resultOf({ reason: 'function-error', point: history.best }, error.message)
    throw error
  } finally {
    budget.close()
    tools.scalers.restoration.release()
    tools.scalers.step.release()
  }
}

async function improve(
  tools: Tools,
  settings: Settings,
  method: Method,
  phaseOne: PhaseOne,
  history: History,
): Promise<Outcome> {
  const { definition, evaluator, scaling } = tools
  history.begin(await evaluator.evaluate(definition.start))
  const start = await finiteStart(tools, history.start)
  history.begin(start)
  const singular = await scaling.initialize(start)
  if (typeof singular === 'number') {
    throw new InputError(
      `The gradient or curvature of ${definition.functions[singular].name} is NaN, infinite or above 1e150 at the start and around it. Check the derivatives, or start elsewhere.`,
    )
  }

  const feasible = await phaseOne.find(feasibleSet(definition), start, true)
  if (feasible.reason !== 'reached') return feasible
  history.pass(feasible.point)
  await scaling.recalibrate(feasible.point)
  const scalarization = preferredScalarization(definition, settings, feasible.point)
  const hasHardGoals = scalarization.inequalities[0]?.index < definition.objectiveCount
  const ready = hasHardGoals ? await phaseOne.find(scalarization, feasible.point, false) : feasible
  if (ready.reason !== 'reached') return ready
  history.pass(ready.point)

  const { tolerance, lookAround, maxIterations } = settings
  const onStep = history.record.bind(history)
  const outcome = await minimize(tools, ready.point, {
    scalarization,
    method,
    tolerance,
    lookAround,
    maxIterations,
    onStep,
  })
  if (outcome.reason === 'converged' && !(await phaseOne.isStillFeasible(scalarization, outcome.point))) {
    const again = await phaseOne.find(scalarization, outcome.point, true)
    return again.reason === 'reached' ? { reason: 'stalled', point: again.point } : again
  }
  const isLost = ['stalled', 'backend-failure', 'iteration-limit'].includes(outcome.reason)
  return isLost && (await isRecessionDirection(tools, scalarization, ready.point, outcome.point))
    ? { ...outcome, reason: 'unbounded' }
    : outcome
}
