import type { Model } from '../api/surrogate.js'
import { scaleCurvature, sumCurvatures } from '../linalg/curvature-sums.js'
import type { Curvature } from '../linalg/quadratic.js'
import type { LocalModels, Point } from '../models/local-models.js'
import { flatModel, heightOf, mirror } from '../models/model.js'
import type { Definition } from '../problem/definition.js'
import { constraintDrafts, kinkDrafts } from './constraint-rows.js'
import { StepCoordinates } from './coordinates.js'
import { HessianSum, type LagrangianHessian } from './lagrangian-hessian.js'
import { draft, liftModels, type TracedSubproblem } from './rows.js'
import type { MinimaxTerm, Scalarization, UpperBound } from './scalarization.js'
import type { Scaler } from './scaler.js'

/** A term at one step. Its level is the value at which it would equal the largest term at the present point. */
export interface LevelledTerm extends MinimaxTerm {
  readonly model: Model
  readonly weight: number
  readonly level: number
}

/** The subproblem (AP_y), ready for a backend. It lasts until its scaler is used again. */
export interface ScaledSubproblem {
  readonly scalarization: Scalarization
  /** The present point y, which the step must improve on. */
  readonly current: Point
  /** The models. They are usually at y, but upper models from anywhere keep a step feasible. */
  readonly local: LocalModels
  readonly coordinates: StepCoordinates
  readonly terms: readonly LevelledTerm[]
  /** What 1 in the subproblem's objective stands for. */
  readonly unit: number
  readonly isLinearized: boolean
  readonly hessian: LagrangianHessian
  readonly subproblem: TracedSubproblem
}

export interface AssemblyOptions {
  readonly scaler: Scaler
  /** The longest move of any variable, in typical sizes. */
  readonly radius: number
  /** The unit of the subproblem's step, in typical sizes. */
  readonly stepScale: number
  readonly isLinearized: boolean
  /** By function, from an earlier subproblem, up to a common factor. */
  readonly multipliers?: Float64Array
  readonly allowsIndefinite: boolean
  /** Those of the scalarization that get a row. */
  readonly inequalities: readonly UpperBound[]
  /** Adds this times |d / scale|² / 2 to the largest term, to shorten the step. It is no part of the predicted decrease. */
  readonly damping: number
}

export function assemble(
  definition: Definition,
  scalarization: Scalarization,
  current: Point,
  local: LocalModels,
  options: AssemblyOptions,
): ScaledSubproblem {
  const { scaler, radius, stepScale, isLinearized } = options
  const coordinates = new StepCoordinates(definition, local.point.x, local.scale, stepScale)
  const { terms, merit } = levelTerms(scalarization, current, local)
  const unit = unitOf(terms, current, local)
  const hessian = lagrangianHessian(definition, scalarization, terms, local, options)
  const { indefinite } = hessian
  const proximal =
    options.damping > 0 ? { diagonal: local.scale.map((size) => (options.damping * unit) / size ** 2) } : undefined
  const convex = sumCurvatures(hessian.convex, proximal, current.x.length)
  const objectives = terms.map(({ index, model, level, weight }) => {
    const curved = convex ? withCurvature(model, scaleCurvature(convex, weight), local.scale) : model
    return draft(index, curved, heightOf(model) - level, weight * unit * stepScale)
  })
  const { floor } = scalarization
  if (floor !== undefined) objectives.push(draft(-1, flatModel(), floor - merit, unit * stepScale))
  const form = { units: local.units, stepScale, isLinearized, isFromFeasible: local.point === current }
  const set = { inequalities: options.inequalities, equalities: scalarization.equalities }
  const { constraints, equalities } = constraintDrafts(definition, set, local, form)
  if (scalarization.equalities.length > 0)
    for (const kink of kinkDrafts(scalarization, local, stepScale)) constraints.push(kink)
  const rows = liftModels({ objectives, constraints, equalities }, scaler, coordinates.scale, stepScale)
  const boxed = coordinates.boxed(rows, scaler, radius)
  const subproblem = indefinite ? { ...boxed, indefinite: scaler.symmetric(indefinite, 1 / (unit * stepScale)) } : boxed
  return { scalarization, current, local, coordinates, terms, unit, isLinearized, hessian, subproblem }
}

/** The added curvature reaches beyond the model's support, so its safety term is written out. */
function withCurvature(model: Model, added: Curvature, scale: Float64Array): Model {
  const { support, damping = 0 } = model
  const curvature = sumCurvatures(model.curvature, added, scale.length)
  if (!support) return { ...model, curvature }
  const diagonal = { indices: support, values: Float64Array.from(support, (j) => damping / scale[j] ** 2) }
  return { ...model, curvature: sumCurvatures(curvature, { diagonal }, scale.length), damping: 0, support: undefined }
}

/** The terms with their weights and levels, and the largest of them at the present point. */
function levelTerms(
  { terms }: Scalarization,
  { values }: Point,
  local: LocalModels,
): { terms: LevelledTerm[]; merit: number } {
  const heights: number[] = []
  let merit = -Infinity
  for (let i = 0; i < terms.length; i++) {
    const { index, sign, reference, weight = local.units[index] } = terms[i]
    heights.push(reference === undefined ? 0 : (sign * values[index] - reference) / weight)
    merit = Math.max(merit, heights[i])
  }
  return {
    merit,
    terms: terms.map(({ index, sign, weight = local.units[index] }, i) => ({
      index,
      sign,
      model: sign > 0 ? local.models[index] : mirror(local.models[index], local.scale),
      weight,
      level: sign * values[index] + (merit - heights[i]) * weight,
    })),
  }
}

/** A unit in which the rows of the leading terms have slopes near 1: the geometric mean of theirs. */
function unitOf(terms: readonly LevelledTerm[], { values }: Point, { sizes, units }: LocalModels): number {
  let logarithms = 0
  let leading = 0
  for (let i = 0; i < terms.length; i++) {
    const { index, sign, level, weight } = terms[i]
    if (!(level - sign * values[index] <= 0.1 * sizes[index])) continue
    if (units[index] !== weight) logarithms += Math.log(units[index] / weight)
    leading++
  }
  return Math.exp(logarithms / leading)
}

/**
 * What following curved constraints along their tangents does to the largest term. Such a step is corrected afterwards
 * and rests on no upper bound, so it may as well be Newton's, and count the terms' own concavity too.
 */
function lagrangianHessian(
  { functions, hasNonlinearEqualities }: Definition,
  { inequalities, equalities }: Scalarization,
  terms: readonly LevelledTerm[],
  { models, point }: LocalModels,
  { multipliers, isLinearized, allowsIndefinite }: AssemblyOptions,
): LagrangianHessian {
  if (!multipliers || !(isLinearized || hasNonlinearEqualities)) return {}
  const followed = (isLinearized ? inequalities.map(({ index }) => index) : [])
    .concat(equalities)
    .filter((index) => !functions[index].isLinear)
  if (followed.length === 0) return {}
  const total = terms.reduce((sum, { index, weight }) => sum + Math.abs(multipliers[index]) * weight, 0)
  if (!(total > 0)) return {}
  const sum = new HessianSum(point.x.length)
  for (const index of followed) sum.add(models[index], multipliers[index] / total)
  for (const { index, model } of terms) sum.add({ concavity: model.concavity }, Math.abs(multipliers[index]) / total)
  return sum.total(allowsIndefinite)
}
