import { clamp, maxNorm } from '../arrays.js'
import { copy, type Integers, type int, integers, type Reals, reals } from '../platform.js'
import type { ActiveSet } from './active-set.js'
import type { InertiaCorrection } from './inertia-correction.js'
import { Outcome } from './outcome.js'
import type { Program } from './program.js'

const MOST_ITERATIONS = 150
/** Iterations without a new best error. */
const PATIENCE = 10
const CAUTIOUS_PATIENCE = 30
/** Multipliers or costs this far past their natural size are on their way to infinity. */
const ENDLESS = 1e12
/** A proof of infeasibility covers points this many times as far out as the present one. */
const PROOF_RADIUS = 1e7

/**
 * A primal-dual interior-point method with Mehrotra's predictor and corrector. Each inequality is a pair of a slack and
 * a multiplier; the rows' pairs come first in the arrays, then the lower bounds', then the upper bounds'.
 */
export class InteriorPoint {
  readonly z: Reals
  /** The largest relative error in the KKT conditions. */
  error: number = Infinity
  isCautious: boolean = false

  private readonly duals: Reals
  private readonly slacks: Reals
  private readonly pairs: Integers
  private pairCount: int = 0
  private readonly step: Reals
  private readonly slackStep: Reals
  private readonly dualStep: Reals
  /** The change that the step should make in each slack · multiplier. */
  private readonly targets: Reals
  private readonly gradient: Reals
  private readonly primalDiagonal: Reals
  private readonly dualDiagonal: Reals
  private readonly curvatures: Reals
  private primalError: number = Infinity
  /** Σ |multiplier| · norm */
  private weight: number = 0
  private gap: number = 0
  private cost: number = 0

  private iterations: int = 0
  private idle: int = 0
  private bestError: number = Infinity
  private bestPrimalError: number = Infinity
  private bestGap: number = Infinity

  constructor(
    private readonly program: Program,
    private readonly inertia: InertiaCorrection,
  ) {
    const { stride, size, rowCount } = program
    const count = rowCount + 2 * size
    this.z = reals(stride)
    this.step = reals(stride)
    this.gradient = reals(stride)
    this.primalDiagonal = reals(stride)
    this.dualDiagonal = reals(rowCount)
    this.curvatures = reals(rowCount)
    this.pairs = integers(count)
    this.slacks = reals(count)
    this.duals = reals(count)
    this.slackStep = reals(count)
    this.dualStep = reals(count)
    this.targets = reals(count)
  }

  /** Begins near d = 0, with every slack · multiplier the same. A cautious run takes short steps and no corrector. */
  start(isCautious: boolean): void {
    const { program, z, slacks, duals, pairs } = this
    const { size, rowCount, objectiveCount, firstLimit, firstEquality, lower, upper, values, norms, unit } = program
    this.isCautious = isCautious
    this.iterations = 0
    this.forgetProgress()
    z.fill(0)
    for (let j = 0; j < size - 1; j++) {
      const margin = Math.min(0.05 * (upper[j] - lower[j]), 0.5)
      z[j] = clamp(0, lower[j] + margin, upper[j] - margin)
    }
    program.evaluate(z)
    let top = values[0]
    for (let i = 1; i < objectiveCount; i++) top = Math.max(top, values[i])
    // With many variables the rows' values are far larger than their slopes, and the first slacks must be too.
    const headroom = Math.max(unit, Math.abs(top))
    if (firstLimit === 0) z[size - 1] = (top + headroom) / unit
    slacks.fill(Infinity)
    for (let i = firstLimit; i < firstEquality; i++) {
      if (i < objectiveCount) slacks[i] = top + headroom - values[i]
      else slacks[i] = Math.max(Math.abs(values[i]), 2 * Math.sqrt(Math.max(1, program.rowLength(i))) * norms[i])
    }
    for (let j = 0; j < size; j++) {
      if (lower[j] === upper[j]) continue
      slacks[rowCount + j] = z[j] - lower[j]
      slacks[rowCount + size + j] = upper[j] - z[j]
    }
    let count = 0
    for (let p = 0; p < slacks.length; p++) {
      duals[p] = ((isCautious ? 1.0 : 0.1) * unit) / slacks[p]
      if (slacks[p] < Infinity) pairs[count++] = p
    }
    this.pairCount = count
    for (let i = 0; i < objectiveCount; i++) duals[i] = Math.max(duals[i], firstLimit === 1 ? 1 : 0.3 / objectiveCount)
  }

  /** One step, unless the error is within the tolerance. After that it may go on toward a smaller one. */
  iterate(tolerance: number): Outcome {
    const { unit } = this.program
    this.measure()
    if (this.error <= tolerance) return Outcome.Solved
    if (this.weight > 1e3 * unit && this.primalError > 1e-9 && this.provesInfeasible()) return Outcome.Infeasible
    if (this.cost < -ENDLESS) return Outcome.Unbounded
    const isClosing = this.gap < 0.95 * this.bestGap && this.gap > tolerance * unit
    const isImproving = this.error < 0.9 * this.bestError || this.primalError < 0.5 * this.bestPrimalError || isClosing
    this.idle = isImproving ? 0 : this.idle + 1
    this.bestGap = Math.min(this.bestGap, this.gap)
    this.bestError = Math.min(this.bestError, this.error)
    this.bestPrimalError = Math.min(this.bestPrimalError, this.primalError)
    this.iterations++
    const isStuck = this.idle > (this.isCautious ? CAUTIOUS_PATIENCE : PATIENCE) || this.iterations > MOST_ITERATIONS
    if (isStuck || !(this.error < Infinity) || this.weight > ENDLESS * ENDLESS * unit) return Outcome.Stalled
    this.factor()
    this.takeStep()
    return Outcome.Running
  }

  /** Hands over the point, with each inequality active if its multiplier outweighs its slack. */
  guess(set: ActiveSet): void {
    const { slacks, duals } = this
    const { size, stride, rowCount, norms, unit } = this.program
    copy(set.z, 0, this.z, 0, stride)
    for (let i = 0; i < rowCount; i++) {
      set.multipliers[i] = duals[i]
      set.isActive[i] = duals[i] * norms[i] * norms[i] > slacks[i] * unit ? 1 : 0
    }
    for (let j = 0, below = rowCount, above = rowCount + size; j < size; j++, below++, above++) {
      const nearer = slacks[below] < slacks[above] ? below : above
      set.sides[j] = duals[nearer] > slacks[nearer] * unit ? (nearer === above ? 1 : -1) : 0
      set.boundMultipliers[j] = duals[above] - duals[below]
    }
  }

  private forgetProgress(): void {
    this.idle = 0
    this.bestError = Infinity
    this.bestPrimalError = Infinity
    this.bestGap = Infinity
  }

  private measure(): void {
    const { program, z, slacks, duals, pairs } = this
    const { size, rowCount, firstLimit, firstEquality, objectiveCount, values, norms, unit } = program
    program.evaluate(z)
    const length = Math.max(1, 1e-3 * maxNorm(z, 0, size - 1))
    let primal = 0.0
    let weight = unit
    let gap = 0.0
    for (let i = firstLimit; i < rowCount; i++) {
      // A row that has curved away from its slack, but is still met, takes its true slack.
      if (i < firstEquality && -values[i] > 0.5 * slacks[i] && -values[i] < 2 * slacks[i]) slacks[i] = -values[i]
      const reach = i < objectiveCount ? Math.max(length, 1e-1 * Math.abs(z[size - 1])) : length
      primal = Math.max(primal, Math.abs(i < firstEquality ? values[i] + slacks[i] : values[i]) / (norms[i] * reach))
      weight += Math.abs(duals[i]) * norms[i]
    }
    for (let k = 0; k < this.pairCount; k++) gap += slacks[pairs[k]] * duals[pairs[k]]
    this.primalError = primal
    this.weight = weight
    this.gap = gap
    this.cost = program.cost(z)
    const dual = this.measureGradient() / Math.max(unit, 1e-3 * weight)
    this.error = Math.max(Math.max(primal, dual), gap / (unit * Math.max(1, Math.abs(this.cost))))
  }

  /** Sets the Lagrangian's gradient, bounds included, and returns its largest entry. */
  private measureGradient(): number {
    const { program, duals, gradient } = this
    const { size, rowCount, lower, upper } = program
    program.lagrangianGradient(gradient, duals, this.z)
    for (let j = 0; j < size; j++)
      gradient[j] = lower[j] < upper[j] ? gradient[j] + duals[rowCount + size + j] - duals[rowCount + j] : 0
    return maxNorm(gradient, 0, size)
  }

  /** Farkas's lemma: the constraints times their multipliers are convex, and even their tangent is positive on the box. */
  private provesInfeasible(): boolean {
    const { program, z, duals } = this
    const { size, rowCount, objectiveCount, values, lower, upper } = program
    const weights = this.dualDiagonal
    const slope = this.step
    let lowest = 0.0
    for (let i = 0; i < rowCount; i++) {
      weights[i] = i < objectiveCount ? 0 : duals[i]
      lowest += weights[i] * values[i]
    }
    program.addSlopes(slope.fill(0), weights)
    const length = Math.max(1, maxNorm(z, 0, size - 1))
    for (let j = 0; j < size - 1; j++)
      lowest -= Math.abs(slope[j]) * Math.min(slope[j] > 0 ? z[j] - lower[j] : upper[j] - z[j], PROOF_RADIUS * length)
    return lowest > 1e-11 * length * this.weight
  }

  private takeStep(): void {
    const { program, z, step, slacks, duals, slackStep, dualStep, targets, pairs, pairCount, curvatures } = this
    const mean = pairCount > 0 ? this.gap / pairCount : 0.0
    const tolerance = clamp(1e-3 * this.error, 1e-13, 1e-6)
    curvatures.fill(0)
    for (let k = 0; k < pairCount; k++)
      targets[pairs[k]] = (this.isCautious ? 0.25 * mean : 0) - slacks[pairs[k]] * duals[pairs[k]]
    this.findStep(this.isCautious ? tolerance : Infinity)
    let length = Math.min(1, this.reach())
    if (!program.isQp) program.curvatureAlong(curvatures, step)
    if (this.isCautious) length = this.withinCurvature(Math.min(1, 0.9 * this.reach()))
    else {
      // The corrector aims at the centre that the predictor could reach, and makes up for the rows' curvature.
      let reached = 0.0
      for (let k = 0; k < pairCount; k++) {
        const p = pairs[k]
        reached += (slacks[p] + length * slackStep[p]) * (duals[p] + length * dualStep[p])
      }
      const share = clamp(reached / this.gap, 0.01, 1)
      const centre = mean * share * share * share
      const trust = length < 0.1 ? length * length : length
      for (let k = 0; k < pairCount; k++) targets[pairs[k]] += centre - trust * slackStep[pairs[k]] * dualStep[pairs[k]]
      for (let i = 0; i < curvatures.length; i++) curvatures[i] *= length * length
      this.findStep(tolerance)
      length = Math.min(1, 0.99 * this.reach())
    }
    for (let j = 0; j < program.size; j++) z[j] += length * step[j]
    for (let i = program.firstEquality; i < program.rowCount; i++) duals[i] += length * dualStep[i]
    for (let k = 0; k < pairCount; k++) {
      slacks[pairs[k]] += length * slackStep[pairs[k]]
      duals[pairs[k]] += length * dualStep[pairs[k]]
    }
  }

  private factor(): void {
    const { slacks, duals, primalDiagonal, dualDiagonal, inertia } = this
    const { size, rowCount, firstLimit, firstEquality, lower, upper, norms, unit } = this.program
    for (let j = 0, below = rowCount, above = rowCount + size; j < size; j++, below++, above++) {
      primalDiagonal[j] =
        lower[j] === upper[j] ? Infinity : duals[below] / slacks[below] + duals[above] / slacks[above] + 1e-13 * unit
    }
    const give = inertia.system.regularisesItself
      ? 0.0
      : clamp(1e-6 * this.error, 1e-11, 1e-8) * Math.min(1, (1e3 * unit) / this.weight)
    for (let i = 0; i < rowCount; i++)
      dualDiagonal[i] = i < firstEquality ? slacks[i] / duals[i] : (give * norms[i] * norms[i]) / unit
    if (firstLimit === 1) dualDiagonal[0] = Infinity
    if (inertia.factor(duals, primalDiagonal, dualDiagonal, true)) return
    // A larger shift makes it another problem.
    this.measureGradient()
    this.forgetProgress()
  }

  private findStep(tolerance: number): void {
    const { step, slacks, duals, slackStep, dualStep, targets, gradient, curvatures } = this
    const { size, rowCount, firstLimit, firstEquality, values } = this.program
    for (let j = 0, below = rowCount, above = rowCount + size; j < size; j++, below++, above++) {
      step[j] = targets[below] / slacks[below] - targets[above] / slacks[above] - gradient[j]
    }
    dualStep[0] = 0
    for (let i = firstLimit; i < firstEquality; i++)
      dualStep[i] = -values[i] - slacks[i] - curvatures[i] - targets[i] / duals[i]
    for (let i = firstEquality; i < rowCount; i++) dualStep[i] = -values[i]
    this.inertia.system.solve(step, dualStep, tolerance)
    for (let i = firstLimit; i < firstEquality; i++) slackStep[i] = (targets[i] - slacks[i] * dualStep[i]) / duals[i]
    for (let j = 0, below = rowCount, above = rowCount + size; j < size; j++, below++, above++) {
      slackStep[below] = step[j]
      slackStep[above] = -step[j]
      dualStep[below] = (targets[below] - duals[below] * step[j]) / slacks[below]
      dualStep[above] = (targets[above] + duals[above] * step[j]) / slacks[above]
    }
  }

  /** The share of the step at which the first slack or multiplier reaches zero. */
  private reach(): number {
    const { slacks, duals, slackStep, dualStep, pairs, pairCount } = this
    let fastest = 0.0
    for (let k = 0; k < pairCount; k++) {
      const p = pairs[k]
      if (-slackStep[p] > fastest * slacks[p]) fastest = -slackStep[p] / slacks[p]
      if (-dualStep[p] > fastest * duals[p]) fastest = -dualStep[p] / duals[p]
    }
    return 1 / fastest
  }

  /** Shortens a step until no row's curvature outweighs its slack and its present error. */
  private withinCurvature(length: number): number {
    const { values, firstLimit, firstEquality } = this.program
    let within = length
    for (let i = firstLimit; i < firstEquality; i++) {
      const room = Math.max(this.slacks[i], values[i] + this.slacks[i]) + this.gap / this.pairCount / this.duals[i]
      if (this.curvatures[i] > 0) within = Math.min(within, Math.sqrt((2 * room) / this.curvatures[i]))
    }
    return within
  }
}
