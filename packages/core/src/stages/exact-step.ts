import { inTurn } from '../api/awaitable.js'
import type { Approximation, Model } from '../api/surrogate.js'
import { difference } from '../linalg/coefficients.js'
import { modelValue, recentre } from '../models/model.js'
import { Evaluator, isFinitePoint, type Point } from '../run/evaluator.js'
import { expand } from '../run/expansion.js'
import type { Run } from '../run/run.js'
import { isFeasible } from '../step/aim.js'
import type { Move, Stepper } from '../step/stepper.js'
import { tellSurrogates } from '../step/trial.js'
import { lookAhead } from './acceleration.js'
import { descend } from './descend.js'
import { certifiedRule } from './stopping.js'

const INNER_TOLERANCE = 1e-7
const MOST_INNER_STEPS = 200

/**
 * Step 1 of Algorithm 1 when some upper models are convex but not quadratic (Examples 3.1 and 3.3): the subproblem is a
 * problem like any other, and the same loop solves it one level down.
 */
export async function exactStep(
  { run, aim }: Stepper,
  current: Point,
  last: Move | undefined,
): Promise<Move | undefined> {
  const { approximations } = run.evaluator
  const isDone = last !== undefined && -last.decrease <= run.settings.tolerance
  const isCurved = aim.equalities.some((index) => !run.definition.functions[index].isLinear)
  if (isDone || isCurved || !approximations.some(({ convexModel }) => convexModel)) return undefined
  const expansion = await expand(run, current)
  if (!expansion) return undefined

  const upperModels = await inTurn(
    approximations,
    (own, k) => own.convexModel?.(current.x) ?? asFunction(run, expansion.models[k], current.x),
  )
  const inner: Run = {
    ...run,
    settings: { ...run.settings, tolerance: INNER_TOLERANCE },
    evaluator: new Evaluator(run.definition, upperModels, run.ledger),
  }
  const targets = aim.targets.map((target) => ({
    ...target,
    reference: target.reference ?? current.values[target.index],
  }))
  const method = { stoppingRule: certifiedRule, shortcut: lookAhead() }
  const { point: best } = await descend(inner, current, {
    aim: { ...aim, targets },
    method,
    maxIterations: MOST_INNER_STEPS,
  })

  run.sizes.bend = undefined

  const merit = ({ values }: Point): number =>
    Math.max(...targets.map(({ index, reference, weight = 1 }) => (values[index] - reference) / weight))
  const point = await run.evaluator.evaluate(best.x)
  const decrease = merit(best) - merit(current)
  const isBetter = isFinitePoint(point) && decrease < 0 && merit(point) - merit(current) <= decrease / 2
  if (!isBetter || !isFeasible(run, aim, point, expansion.noise)) return undefined
  tellSurrogates(run, { ...expansion, models: await run.evaluator.models(current) }, point, 'accepted')
  return { point, origin: current.x, decrease }
}

/** A model at y, as a function of x that is its own model. */
function asFunction({ scales }: Run, model: Model, y: Float64Array): Approximation {
  return {
    value: (x) => modelValue(model, difference(x, y), scales.scale),
    model: (z) => (z === y ? model : recentre(model, difference(z, y), scales.scale)),
    // It is exact, so a refusal can come only from round-off.
    review: () => undefined,
  }
}
