import { type Awaitable, after } from '../api/awaitable.js'
import type { SubproblemMultipliers } from '../api/backend.js'
import type { EqualityOrder } from '../evaluation/evaluator.js'
import { dot } from '../linalg/coefficients.js'
import { pool } from '../linalg/vector-pool.js'
import { isFinitePoint, type LocalModels, type Point } from '../models/local-models.js'
import { scaledLength } from '../models/model.js'
import { type AssemblyOptions, assemble, type ScaledSubproblem } from '../subproblem/assemble.js'
import type { Row } from '../subproblem/rows.js'
import type { Scalarization } from '../subproblem/scalarization.js'
import { clears, realigned, screen } from '../subproblem/screening.js'
import { changeOfTerms, multipliersOf, type TrialStep, unscale } from '../subproblem/trial-step.js'
import { type Rejection, testStep } from './acceptance.js'
import { Projection } from './restoration.js'
import type { AcceptedStep, Tools } from './tools.js'

const PARAMETERS = {
  /** The radius after a step, in units of its length: at least this if it was accepted, and the inverse if too long. */
  growth: 4,
  /** Rejections for round-off can shrink the radius to nothing, and the multipliers then mean nothing. A new point gets this. */
  leastRadius: 1e-5,
  /** Where damping shortens the next step, the radius shrinks only by this factor. */
  dampedShrinking: 1.5,
  /** After a step that achieves this share of its prediction, the damping falls by that factor. */
  good: 0.5,
  dampingFall: 5,
  /** Where constraints touch, their multipliers blow up, and so does this. The step then does without their curvature. */
  mostConvexification: 100,
  /** A backend that fails is asked again, cold, with the step in these units. */
  retryScales: [1, 1e-2, 1e-5],
  /** The longest of those steps, in those units. */
  retryRadius: 10,
}

/** How a strategy's subproblem differs from the usual one. */
export interface Variation
  extends Partial<Pick<AssemblyOptions, 'radius' | 'stepScale' | 'isLinearized' | 'inequalities'>> {
  readonly scalarization?: Scalarization
  /** Without the constraints' part of the Lagrangian's Hessian. */
  readonly isFirstOrder?: boolean
}

/** Proposes and tests steps for one scalarization, and remembers what one step should know of the last. */
export class TrustRegion {
  private radius: number
  private stepScale = 1
  /** Levenberg and Marquardt's, for steps along tangents, which no upper model keeps short. */
  private damping = 0
  private followsTangents = false
  private multipliers?: Float64Array
  /** The latest step, for its multipliers and its length. */
  private latest?: {
    readonly multipliers: SubproblemMultipliers
    readonly rows: readonly Row[]
    readonly length: number
  }
  private readonly allowsIndefinite: boolean
  private readonly hasCurvedEqualities: boolean
  private readonly order: EqualityOrder

  /** The radius is in typical sizes. The models decide a step's length; it only keeps a linear one in check. */
  constructor(
    readonly tools: Tools,
    readonly scalarization: Scalarization,
    private readonly initialRadius: number,
  ) {
    const { functions } = tools.definition
    this.radius = initialRadius
    this.allowsIndefinite = tools.solver.backend.indefiniteCurvature === true
    this.hasCurvedEqualities = scalarization.equalities.some((index) => !functions[index].isLinear)
    const lowersEquality = scalarization.terms.some(({ index }) => functions[index].kind === 'equality')
    this.order = this.allowsIndefinite && !lowersEquality ? 2 : 'upper'
  }

  /** Whether steps follow the inequalities' tangents, rather than stay within their upper models. */
  get isLinearized(): boolean {
    return this.followsTangents
  }

  /** Whether the latest subproblem pressed on a function's row. */
  isActive(index: number): boolean {
    return (this.multipliers?.[index] ?? 0) !== 0
  }

  /** Whether steps leave some constraint along its tangent, and are brought back to it. */
  get isCorrected(): boolean {
    return this.followsTangents || this.hasCurvedEqualities
  }

  /** Whether steps use the exact Hessian of the Lagrangian. */
  get isNewton(): boolean {
    return this.isCorrected && this.allowsIndefinite && !this.tools.evaluator.estimatesCurvature
  }

  /** Begins again with the first radius, as after a change of scales. */
  reset({
    isLinearized = this.followsTangents,
    keepsMultipliers = true,
    radius = this.initialRadius,
    stepScale = 1,
  } = {}): void {
    this.radius = radius
    this.stepScale = stepScale
    this.damping = 0
    this.followsTangents = isLinearized
    if (!keepsMultipliers) this.multipliers = this.latest = undefined
  }

  /** The models at a point, or the index of a function that has none. */
  modelsAt(point: Point): Promise<LocalModels | number> {
    return this.tools.scaling.modelsAt(point, this.order)
  }

  /** Solves the subproblem at the models' own point. */
  async propose(local: LocalModels): Promise<TrialStep | undefined> {
    let trial = await this.stepOn(local, local.point)
    if ((trial?.solution.convexification ?? 0) > PARAMETERS.mostConvexification * this.stepScale)
      trial = await this.solve(this.assemble(local.point, local, { isFirstOrder: true }))
    for (const stepScale of PARAMETERS.retryScales) {
      if (trial) break
      this.multipliers = this.latest = undefined
      this.radius = Math.min(this.radius, PARAMETERS.retryRadius * stepScale)
      trial = await this.solve(this.assemble(local.point, local, { stepScale }))
    }
    if (trial) this.remember(trial)
    return trial
  }

  /** Solves the subproblem on some models, at first without the inequalities that the step is not likely to reach. */
  async stepOn(local: LocalModels, current: Point, radius?: number): Promise<TrialStep | undefined> {
    const { latest, multipliers } = this
    if (latest && multipliers && !this.isCorrected) {
      const offset = local.point === current ? 0 : scaledLength(pool.difference(local.point.x, current.x), local.scale)
      const sets = screen(this.scalarization, local, latest.length + offset, multipliers)
      const trial = sets && (await this.solve(this.assemble(current, local, { radius, inequalities: sets.near })))
      if (trial && clears(sets.far, local, trial.x)) return trial
    }
    return await this.solve(this.assemble(current, local, { radius }))
  }

  assemble(current: Point, local: LocalModels, changes: Variation = {}): ScaledSubproblem {
    const { allowsIndefinite } = this
    const scaler = this.tools.scalers.step
    const multipliers = changes.isFirstOrder ? undefined : this.multipliers
    const {
      radius = this.radius,
      stepScale = this.stepScale,
      isLinearized = this.followsTangents,
      scalarization = this.scalarization,
      inequalities = scalarization.inequalities,
    } = changes
    const options = {
      scaler,
      radius,
      stepScale,
      isLinearized,
      multipliers,
      allowsIndefinite,
      inequalities,
      damping: this.damping,
    }
    return assemble(this.tools.definition, scalarization, current, local, options)
  }

  solve(scaled: ScaledSubproblem): Awaitable<TrialStep | undefined> {
    const { latest } = this
    const { subproblem } = scaled
    const warmStart = latest && realigned(latest.multipliers, latest.rows, subproblem.constraints)
    return after(this.tools.solver.solve(subproblem, warmStart), (solution) => solution && unscale(scaled, solution))
  }

  /** Tries a step on the true functions. The radius follows the outcome, and the scales follow a step that is taken. */
  async test(trial: TrialStep): Promise<AcceptedStep | Rejection> {
    const { growth, leastRadius, good, dampingFall } = PARAMETERS
    const verdict = await testStep(this.tools, trial)
    const { isCorrected } = this
    if (verdict.kind !== 'accepted') {
      if (verdict.kind === 'too-optimistic' || trial.local.point !== trial.current) return verdict
      this.radius = trial.length / (isCorrected ? PARAMETERS.dampedShrinking : growth)
      // As much curvature again as the step has met along its way would halve it.
      const length = scaledLength(pool.difference(trial.x, trial.local.point.x), trial.local.scale)
      const halving = (-2 * trial.decrease) / trial.unit / length ** 2
      if (isCorrected && halving > 0) this.damping = Math.max(2 * this.damping, halving)
      return verdict
    }
    if (changeOfTerms(trial, verdict.point) < good * trial.decrease) this.damping /= dampingFall
    this.stepScale = 1
    this.radius = Math.max(this.radius, growth * trial.length, leastRadius)
    this.remember(trial)
    this.tools.scaling.follow(verdict.point.x, trial.local, this.multipliers)
    return { point: verdict.point, origin: trial.local.point.x, decrease: trial.decrease }
  }

  /** A step to a point that no subproblem proposed, if that is feasible to round-off and lowers the largest term by `leastGain`. */
  stepTo(point: Point, trial: ScaledSubproblem, leastGain: number): AcceptedStep | undefined {
    const decrease = changeOfTerms(trial, point)
    if (!isFinitePoint(point) || !(decrease <= -leastGain)) return undefined
    if (!new Projection(this.tools, this.scalarization).isExact(point, trial.local, trial.current)) return undefined
    this.tools.scaling.follow(point.x)
    return { point, origin: trial.current.x, decrease }
  }

  private remember(trial: TrialStep): void {
    const { multipliers, step } = trial.solution
    if (this.latest?.multipliers === multipliers) return
    this.multipliers = multipliersOf(trial)
    const length = trial.coordinates.stepScale * Math.sqrt(dot(step, step))
    this.latest = { multipliers, rows: trial.subproblem.constraints, length }
  }
}
