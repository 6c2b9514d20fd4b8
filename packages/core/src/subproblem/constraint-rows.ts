import { extendBasis, storedValues } from '../linalg/coefficients.js'
import type { LocalModels } from '../models/local-models.js'
import { heightOf, scaledGradient, switchingPlanes, tangent, withoutCurvature } from '../models/model.js'
import type { Definition } from '../problem/definition.js'
import { type Draft, draft } from './rows.js'
import type { FeasibleSet } from './scalarization.js'

const PARAMETERS = {
  /** Upper models stay this many round-off errors inside their limits, so that the true values do too. */
  margin: 8,
  /** Tangents this close to the span of others differ from it only by the error in their slopes. */
  dependent: { exact: 1e-12, differenced: 1e-5 },
  /** Rows with a smaller share of their entries stored are sparse, and their rank is left to the backend. */
  leastDensity: 1 / 8,
}

export interface ConstraintForm {
  /** By function: what its row is divided by, before `stepScale`. */
  readonly units: Float64Array
  readonly stepScale: number
  /** Inequalities enter by their tangents rather than their upper models. */
  readonly isLinearized: boolean
  /** The models' point is feasible, so the rows never ask for more than it has. */
  readonly isFromFeasible: boolean
}

/** The rows of a feasible set's inequalities and equalities. */
export function constraintDrafts(
  definition: Definition,
  set: FeasibleSet,
  local: LocalModels,
  form: ConstraintForm,
): { constraints: Draft[]; equalities: Draft[] } {
  const { models, noise, point, tolerances, scale } = local
  const { units, stepScale, isLinearized, isFromFeasible } = form
  const constraints = set.inequalities.map(({ index, level }) => {
    // Margins would empty a set with no interior.
    const value = heightOf(models[index]) - level + (isLinearized ? 0 : marginOf(local, index))
    const model = isLinearized ? withoutCurvature(models[index]) : models[index]
    return draft(index, model, isFromFeasible ? Math.min(value, 0) : value, units[index] * stepScale)
  })
  const equalities = independentEqualities(definition, set.equalities, local).map((index) => {
    const isSettled = isFromFeasible && Math.abs(point.values[index]) <= 0.1 * tolerances[index] + 4 * noise[index]
    const plane = models[index].maxima ? tangent(models[index], scale) : withoutCurvature(models[index])
    return draft(index, plane, isSettled ? 0 : point.values[index], units[index] * stepScale)
  })
  return { constraints, equalities }
}

export function marginOf({ noise }: LocalModels, index: number): number {
  return PARAMETERS.margin * noise[index]
}

/** An equality's tangent holds only until another piece of a kink takes over, so these rows stop the step there. */
export function kinkDrafts(
  { equalities }: FeasibleSet,
  { models, scale, units }: LocalModels,
  stepScale: number,
): Draft[] {
  return equalities
    .filter((index) => models[index].maxima || models[index].minima)
    .flatMap((index) =>
      switchingPlanes(models[index], scale).map((plane) =>
        draft(index, plane, Math.min(plane.constant, 0), units[index] * stepScale, true),
      ),
    )
}

/**
 * The equalities without the nonlinear ones that the others imply, to first order. Two forms of one curve have tangents
 * that cross by the error of finite differences, and would pin the point.
 */
function independentEqualities(
  { functions, hasDifferencedConstraints, lower, upper }: Definition,
  equalities: readonly number[],
  { models, scale }: LocalModels,
): readonly number[] {
  const isLinear = (index: number): boolean => functions[index].isLinear
  if (equalities.length < 2 || equalities.every(isLinear)) return equalities
  const stored = equalities.reduce((count, index) => count + storedValues(models[index].gradient).length, 0)
  if (stored < PARAMETERS.leastDensity * equalities.length * scale.length) return equalities
  const basis: Float64Array[] = []
  const widens = (index: number): boolean => {
    const rank = basis.length
    const gradient = scaledGradient(models[index], scale)
    // Finite differences find no slope along a fixed variable, where an exact gradient has one.
    for (let j = 0; j < gradient.length; j++) if (lower[j] === upper[j]) gradient[j] = 0
    extendBasis(basis, gradient, PARAMETERS.dependent[hasDifferencedConstraints ? 'differenced' : 'exact'])
    return basis.length > rank
  }
  for (const index of equalities.filter(isLinear)) widens(index)
  return equalities.filter((index) => isLinear(index) || widens(index))
}
