import type { LocalModels } from '../models/local-models.js'
import { flatModel } from '../models/model.js'
import type { Definition } from '../problem/definition.js'
import { constraintDrafts } from './constraint-rows.js'
import { StepCoordinates } from './coordinates.js'
import { draft, liftModels, type TracedSubproblem } from './rows.js'
import { type FeasibleSet, violation } from './scalarization.js'
import type { Scaler } from './scaler.js'

/**
 * The subproblem of the shortest step that meets the models of a set: Newton's step. With a `damping` μ the nonlinear
 * constraints are elastic, and it is Levenberg and Marquardt's, which minimises |what they miss|² + μ |step|².
 */
export function shortestStep(
  definition: Definition,
  set: FeasibleSet,
  local: LocalModels,
  {
    scaler,
    isLinearized,
    damping,
    fraction,
  }: { scaler: Scaler; isLinearized: boolean; damping: number; fraction: number },
): { subproblem: TracedSubproblem; coordinates: StepCoordinates } {
  // In units of the violation, the backend's tolerance is relative to it.
  const stepScale = Math.max(violation(set, local.point, local.sizes).largest, 1e-9)
  const coordinates = new StepCoordinates(definition, local.point.x, local.scale, stepScale)
  const form = { units: local.sizes, stepScale, isLinearized, isFromFeasible: false }
  const { constraints, equalities } = constraintDrafts(definition, set, local, form)
  const elastic =
    damping > 0 ? constraints.concat(equalities).filter(({ index }) => !definition.functions[index].isLinear) : []
  for (const row of elastic) row.elasticity = Math.sqrt(damping)
  const length = draft(-1, flatModel(), 0, 1)
  const rows = liftModels({ objectives: [length], constraints, equalities }, scaler, coordinates.scale, stepScale)
  const firstElastic = rows.size - elastic.length
  const diagonal = scaler.take(rows.size).fill(1).fill(0, local.scale.length, firstElastic)
  length.curvature = { diagonal }
  return { subproblem: coordinates.boxed(rows, scaler, Infinity, fraction), coordinates }
}
