import { isPending } from '../api/awaitable.js'
import type { EqualityOrder, Evaluator } from '../evaluation/evaluator.js'
import { modelFromNearby } from '../evaluation/singular-models.js'
import type { Curvature } from '../linalg/quadratic.js'
import { pool } from '../linalg/vector-pool.js'
import { extentOf, type Site, siteAt } from '../models/extent.js'
import { type LocalModels, magnitudeOf, type Point } from '../models/local-models.js'
import { withoutFixedSlopes } from '../models/model.js'
import { freeVariables, type Nearby, nearbyPoints } from '../problem/box.js'
import type { Definition } from '../problem/definition.js'
import { PARAMETERS as CALIBRATION, judgeScales, measureAgain, measureAtStart, raiseRoundOff } from './calibration.js'
import { noteExtent, toleranceOf } from './function-sizes.js'
import { Influence } from './influence.js'
import { Probe } from './probing.js'
import { TrueCurvatures } from './true-curvatures.js'
import { VariableScales } from './variable-scales.js'
import { equalWeights, weightsForGrowing, weightsForShrinking } from './weights.js'

const PARAMETERS = {
  /** One badly scaled variable can hide another, so the start is looked at this many times. */
  rounds: 4,
  /** A scale this many times its variable's size is loose: only the box or the start speaks for it. */
  loose: 20,
  /** A loose scale is kept within this many times the length over which its variable matters. */
  slack: 10,
  /** Estimates of curvature are begun again once a scale has shrunk to this share. */
  outdated: 1e-3,
  /** The most variables to measure one by one before a problem is called infeasible. */
  mostRemaining: 1000,
}

/** `identity` leaves the problem in the user's units. */
export type ScalingMode = 'identity' | 'adaptive'

/** The only writer of the variables' scales, the functions' sizes and their tolerances. */
export class Scaling {
  /** Each variable's typical size. It changes in place, between steps. */
  readonly scale: Float64Array
  readonly evaluator: Evaluator
  readonly nearby: Nearby
  readonly curvatures: TrueCurvatures
  /** The variables' scales and the functions' sizes at the start. */
  readonly first: { readonly scale: Float64Array; readonly sizes: Float64Array; readonly values: Float64Array }
  /** By function: the violation that counts as none. */
  readonly tolerances: Float64Array
  /** By function: its change over a typical step, where the run last moved. */
  readonly sizes: Float64Array
  private readonly variables: VariableScales
  private readonly ones?: Float64Array
  /** The scales in which the surrogates were started. */
  private readonly learntIn: Float64Array
  /** By function: the latest curvature that was checked. */
  private readonly finiteCurvatures: (Curvature | undefined)[]
  private latest?: { readonly local: LocalModels; readonly order: EqualityOrder }

  /** The surrogates measure their steps in `scale`, so their evaluator is made once that is known. */
  constructor(
    private readonly definition: Definition,
    private readonly mode: ScalingMode,
    random: () => number,
    startEvaluator: (scale: Float64Array) => Evaluator,
  ) {
    const byFunction = (): Float64Array => pool.zeros(definition.functions.length)
    this.variables = mode === 'identity' ? VariableScales.identity(definition) : VariableScales.fromProblem(definition)
    this.ones = mode === 'identity' ? byFunction().fill(1) : undefined
    this.scale = this.variables.scale
    this.first = { scale: pool.copy(this.scale), sizes: byFunction(), values: byFunction() }
    this.learntIn = pool.copy(this.scale)
    this.finiteCurvatures = new Array(definition.functions.length)
    this.sizes = byFunction()
    this.tolerances = byFunction()
    this.nearby = nearbyPoints(definition, this.scale, random)
    this.evaluator = startEvaluator(this.scale)
    this.curvatures = new TrueCurvatures(this.evaluator, definition, this.scale, this.nearby)
  }

  /**
   * Finds the scales at the start, so that units do not matter. A run within another keeps the sizes that the `outer` one
   * began with. Returns the models there, or the index of a function that has no finite one.
   */
  async initialize(start: Point, outer?: Scaling): Promise<LocalModels | number> {
    const local = await this.calibrate(start, this.variables.unknown)
    if (typeof local === 'number') return local
    this.first.scale.set(this.scale)
    this.first.sizes.set(outer?.first.sizes ?? local.sizes)
    this.first.values.set(outer?.first.values ?? start.values)
    this.setTolerances(local)
    return local
  }

  /** Measures the variables that were too many to be worth it at the start, and begins again there. Says whether it did. */
  async measureRemaining(start: Point): Promise<boolean> {
    const { unknown } = this.variables
    const { mostProbed } = CALIBRATION
    if (unknown.length <= mostProbed || unknown.length > PARAMETERS.mostRemaining) return false
    this.scale.set(this.first.scale)
    const probe = new Probe(this.evaluator, this.definition, start)
    while (unknown.length > 0) await measureAtStart(this.variables, probe, start.x, unknown.splice(0, mostProbed))
    this.restart()
    return typeof (await this.initialize(start)) !== 'number'
  }

  /** The search for a feasible point may leave some variables' scales far behind, and finite differences then miss them. */
  async recalibrate(point: Point): Promise<void> {
    const hasGrown = (size: number, j: number): boolean => PARAMETERS.outdated * size > this.first.scale[j]
    if (this.evaluator.estimatesCurvature && this.scale.some(hasGrown)) await this.calibrate(point, [])
  }

  /** Measures the `unknown` variables, and then those whose scales the slopes contradict. */
  private async calibrate(point: Point, unknown: readonly number[]): Promise<LocalModels | number> {
    const probe = new Probe(this.evaluator, this.definition, point)
    await measureAtStart(this.variables, probe, point.x, unknown)
    const measured = new Set(unknown)
    for (let round = this.mode === 'identity' ? 0 : PARAMETERS.rounds; ; round--) {
      const local = await this.modelsAt(point, 1)
      if (round > 0 && (await this.mendScales(point.x, local, probe, measured))) continue
      this.learntIn.set(this.scale)
      if (typeof local !== 'number') this.sizes.set(local.sizes)
      return local
    }
  }

  /** Changes the scales that the models contradict, but measures no variable twice. Says whether it changed any. */
  private async mendScales(
    x: Float64Array,
    local: LocalModels | number,
    probe: Probe,
    measured: Set<number>,
  ): Promise<boolean> {
    const { definition, variables } = this
    const hasModels = typeof local !== 'number'
    if (hasModels && (this.raiseToPeers(x, local) || raiseRoundOff(variables, local, definition))) {
      if (this.evaluator.estimatesCurvature) this.restart()
      else this.forget()
      return true
    }
    // In a box that is far too wide, even a finite difference may overflow.
    const { doubtful, suits } = hasModels
      ? judgeScales(variables, local, definition)
      : { doubtful: this.looseVariables(x), suits: undefined }
    const fresh = doubtful.filter((j) => !measured.has(j))
    for (const j of fresh) measured.add(j)
    const hasChanged = await measureAtStart(variables, probe, x, fresh, suits)
    if (hasChanged) this.restart()
    return hasChanged
  }

  /** The models of the functions from `first` on, or the index of one that has no finite model here or nearby. */
  async modelsAt(point: Point, wanted: EqualityOrder, first = 0): Promise<LocalModels | number> {
    const { definition, evaluator, scale, nearby, latest, tolerances } = this
    const order = definition.hasNonlinearEqualities ? wanted : 'upper'
    if (latest?.local.point === point && latest.order === order) return latest.local
    const pending = evaluator.models(point, order, first)
    const models = isPending(pending) ? await pending : pending
    const { length } = point.values
    const sizes = pool.copy(this.sizes)
    const units = this.ones ?? sizes
    const local = {
      point,
      models,
      scale,
      slopes: pool.zeros(length),
      sizes,
      units,
      noise: pool.zeros(length),
      tolerances,
    }
    const site = siteAt(point.x, scale, definition)
    for (let k = this.measureFrom(first, local, site); k < length; k = this.measureFrom(k + 1, local, site)) {
      const held = withoutFixedSlopes(models[k], definition)
      const isHeld = Number.isFinite(extentOf(held, site).slope)
      const model = isHeld ? held : await modelFromNearby({ box: definition, evaluator, scale, nearby }, point, k)
      if (!model) return k
      models[k] = model
      noteExtent(local, k, extentOf(model, site))
    }
    this.latest = first === 0 ? { local, order } : undefined
    return local
  }

  /** Measures the models from `first` on, as far as they are finite. Returns the index at which it stopped. */
  private measureFrom(first: number, local: LocalModels, site: Site): number {
    const { models } = local
    const { finiteCurvatures } = this
    for (let k = first; k < models.length; k++) {
      const extent = extentOf(models[k], site, finiteCurvatures[k])
      if (!Number.isFinite(extent.slope)) return k
      finiteCurvatures[k] = models[k].curvature
      noteExtent(local, k, extent)
    }
    return models.length
  }

  /** After the surrogates have learnt something, their models are no longer those that were built. */
  discardModels(): void {
    this.latest = undefined
  }

  /**
   * Moves the scales along with a step to x. A loose one shrinks toward the length over which its variable matters to
   * the functions of `local`, as weighted by their multipliers. So a wide box or a far start is soon forgotten.
   */
  follow(x: Float64Array, local?: LocalModels, multipliers?: Float64Array): void {
    const { scale, variables } = this
    const { lower, upper } = this.definition
    const { loose, slack } = PARAMETERS
    if (local) this.sizes.set(local.sizes)
    if (this.mode === 'identity') return
    if (local && this.raiseToPeers(x, local)) this.latest = undefined
    const wanted = pool.zeros(x.length)
    let influence: Influence | undefined
    let isOutdated = false
    for (let j = 0; j < x.length; j++) {
      let size = variables.at(j, x[j])
      if (local && size > loose * Math.abs(x[j]) && lower[j] < upper[j]) {
        influence ??= this.influence(local, this.weightsOf(local, multipliers))
        const length = influence.magnitude > 0 ? slack * influence.length(j) : Infinity
        if (length < size) size = Math.min(size, Math.max(Math.abs(x[j]), length, variables.proven[j]))
      }
      if (size !== scale[j]) this.latest = undefined
      isOutdated ||= size < PARAMETERS.outdated * this.learntIn[j]
      wanted[j] = size
    }
    scale.set(wanted)
    if (isOutdated && this.evaluator.estimatesCurvature) this.restart()
  }

  /** Measures the variables that a certificate leaves in doubt, and the loose ones. Says whether a scale changed. */
  async measure(local: LocalModels, multipliers: Float64Array, doubtful: readonly number[]): Promise<boolean> {
    if (this.mode === 'identity') return false
    const { x } = local.point
    const loose = this.looseVariables(x)
    if (loose.length + doubtful.length === 0) return false
    // Lengths are judged against what the other variables do over their own sizes, which an old estimate overstates.
    if (this.evaluator.estimatesCurvature) {
      const sized = freeVariables(this.definition).filter((j) => x[j] !== 0)
      await this.curvatures.measureAlongVariables(local.point, new Map(sized.map((j) => [j, 0])))
    }
    const probe = new Probe(this.evaluator, this.definition, local.point)
    const measureAgainst = (
      weights: Float64Array,
      variables: readonly number[],
      direction: 'up' | 'down',
    ): Promise<boolean> => measureAgain(this.variables, probe, x, variables, direction, this.influence(local, weights))
    const felt = weightsForGrowing(local, multipliers, this.influence(local, multipliers).magnitude)
    // An objective that the subproblem leaves out has no say.
    for (let k = 0; k < this.definition.objectiveCount; k++) if (multipliers[k] === 0) felt[k] = 0
    const hasShrunk = await measureAgainst(this.weightsOf(local, multipliers), loose, 'down')
    const hasChanged = (await measureAgainst(felt, doubtful, 'up')) || hasShrunk
    if (hasChanged) this.restart()
    return hasChanged
  }

  /** Gives some variables their prior scales back, for good. Says whether there were any. */
  undoShrinking(x: Float64Array, variables: readonly number[]): boolean {
    for (const j of variables) this.scale[j] = this.variables.proven[j] = this.priorScale(j, x[j])
    if (variables.length > 0) this.restart()
    return variables.length > 0
  }

  /** For a search that begins again. */
  returnToStart(): void {
    this.scale.set(this.first.scale)
    this.restart()
  }

  private raiseToPeers(x: Float64Array, local: LocalModels): boolean {
    let influence: Influence | undefined
    return this.variables.raiseToPeers(x, (j) => {
      influence ??= this.influence(local, equalWeights(local))
      return influence.length(j)
    })
  }

  private looseVariables(x: Float64Array): number[] {
    return freeVariables(this.definition).filter((j) => this.scale[j] > PARAMETERS.loose * Math.abs(x[j]))
  }

  /** The scale that a variable would have, had no model shrunk it. */
  priorScale(j: number, value: number): number {
    return this.variables.at(j, value)
  }

  influence(local: LocalModels, weights: Float64Array): Influence {
    const measured = this.curvatures.alongVariables(local.point)
    return new Influence(local, weights, this.definition, this.definition.objectiveCount, measured)
  }

  /** Sets the tolerances of the functions in `local` by their sizes there. */
  setTolerances(local: LocalModels): void {
    local.models.forEach((_, k) => {
      this.tolerances[k] = toleranceOf(
        local.sizes[k],
        local.point.values[k],
        magnitudeOf(local, k),
        this.first.sizes[k],
      )
    })
  }

  /** Widens tolerances, for constraints that leave no room inside and so can be met only to their round-off. */
  relaxTolerances(tolerances: Float64Array): void {
    this.tolerances.set(tolerances)
  }

  private weightsOf(local: LocalModels, multipliers?: Float64Array): Float64Array {
    const { lower, upper, objectiveCount } = this.definition
    const { x } = local.point
    const mayVanish = (j: number): boolean =>
      lower[j] <= 0 && upper[j] >= 0 && this.variables.at(j, x[j]) > PARAMETERS.loose * Math.abs(x[j])
    const small = pool.of(x.length, (j) => (mayVanish(j) ? x[j] : 0))
    return weightsForShrinking(local, multipliers, { small, objectiveCount, firstSizes: this.first.sizes })
  }

  /** What the surrogates have learnt so far is in the old scales. */
  private restart(): void {
    this.evaluator.restart()
    this.forget()
  }

  private forget(): void {
    this.learntIn.set(this.scale)
    this.sizes.fill(0)
    this.curvatures.forgetSecant()
    this.latest = undefined
  }
}
