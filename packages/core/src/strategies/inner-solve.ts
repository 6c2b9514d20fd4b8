import { inTurn } from '../api/awaitable.js'
import type { Approximation, Model } from '../api/surrogate.js'
import { Evaluator } from '../evaluation/evaluator.js'
import { review } from '../globalization/acceptance.js'
import type { AcceptedStep } from '../globalization/tools.js'
import type { TrustRegion } from '../globalization/trust-region.js'
import { difference } from '../linalg/coefficients.js'
import { seededRandom } from '../linalg/random.js'
import type { Method, Strategy } from '../loop/method.js'
import { minimize } from '../loop/minimize.js'
import { isFinitePoint, type Point } from '../models/local-models.js'
import { modelValue, recentre } from '../models/model.js'
import { Scaling } from '../scaling/scaling.js'
import { isFeasible } from '../subproblem/scalarization.js'

const PARAMETERS = { tolerance: 1e-7, maxIterations: 200 }

/**
 * Step 1 of Algorithm 1 when some upper models are convex but not quadratic (Examples 3.1 and 3.3): the subproblem is a
 * problem like any other, and the same loop solves it one level down, by `method`.
 */
export function innerSolve(method: Method): Strategy {
  return ({ region, tolerance }) => {
    const { definition, evaluator } = region.tools
    if (definition.hasNonlinearEqualities || !evaluator.approximations.some(({ convexModel }) => convexModel)) return {}
    return {
      beforeStep: ({ point, last }) =>
        last && -last.decrease <= tolerance ? undefined : exactStep(region, method, point),
    }
  }
}

async function exactStep(region: TrustRegion, method: Method, current: Point): Promise<AcceptedStep | undefined> {
  const { tools, scalarization } = region
  const { definition, evaluator } = tools
  const local = await region.modelsAt(current)
  if (typeof local === 'number') return undefined
  const approximations = await inTurn(
    evaluator.approximations,
    (own, k) => own.convexModel?.(current.x) ?? asFunction(local.models[k], current.x, local.scale),
  )
  const { budget } = evaluator
  const scaling = new Scaling(
    definition,
    method.scaling,
    seededRandom(1),
    (scale) => new Evaluator(definition, scale, { budget, approximations }),
  )
  if (typeof (await scaling.initialize(current, tools.scaling)) === 'number') return undefined
  const terms = scalarization.terms.map((term) => ({
    ...term,
    reference: term.reference ?? current.values[term.index],
  }))
  const { point: best } = await minimize({ ...tools, evaluator: scaling.evaluator, scaling }, current, {
    ...PARAMETERS,
    scalarization: { ...scalarization, terms },
    method,
    lookAround: false,
  })

  const merit = ({ values }: Point): number =>
    Math.max(...terms.map(({ index, reference, weight = 1 }) => (values[index] - reference) / weight))
  const point = await evaluator.evaluate(best.x)
  const decrease = merit(best) - merit(current)
  const isBetter = isFinitePoint(point) && decrease < 0 && merit(point) - merit(current) <= decrease / 2
  tools.scaling.discardModels()
  if (!isBetter || !isFeasible(scalarization, point, local)) return undefined
  review(tools, { ...local, models: await evaluator.models(current) }, point, 'accepted')
  tools.scaling.follow(point.x, local)
  return { point, origin: current.x, decrease }
}

/** A model at y, as a function of x that is its own model. */
function asFunction(model: Model, y: Float64Array, scale: Float64Array): Approximation {
  return {
    value: (x) => modelValue(model, difference(x, y), scale),
    model: (z) => (z === y ? model : recentre(model, difference(z, y), scale)),
    // It is exact, so a rejection can come only from round-off.
    review: () => undefined,
  }
}
