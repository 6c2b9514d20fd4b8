import type { Workspace } from '@majorant/kernels'
import type { ActiveSet } from './active-set.js'
import type { Program } from './program.js'
import type { NewtonSystem } from './systems/newton-system.js'

export type Ending = 'reached' | 'stalled' | 'infeasible' | 'unbounded'

const MOST_ITERATIONS = 150
/** Iterations without a new best error. */
const PATIENCE = { bold: 10, cautious: 30 }
/** Multipliers or variables this far past their natural size are on their way to infinity. */
const ENDLESS = 1e12

/**
 * A primal-dual interior-point method with Mehrotra's predictor and corrector. Each inequality is a pair of a slack and
 * a multiplier; the rows' pairs come first in the arrays, then the lower bounds', then the upper bounds'.
 */
export class InteriorPoint {
  readonly z: Float64Array
  readonly duals: Float64Array
  /** The largest relative error in the KKT conditions. */
  error = Infinity

  private readonly slacks: Float64Array
  private readonly pairs: Int32Array
  private pairCount = 0
  private readonly step: Float64Array
  private readonly slackStep: Float64Array
  private readonly dualStep: Float64Array
  /** The change that the step should make in each slack · multiplier. */
  private readonly targets: Float64Array
  private readonly gradient: Float64Array
  private readonly stiffness: Float64Array
  private readonly softness: Float64Array
  private readonly bends: Float64Array
  private isCautious = false
  private primalError = Infinity
  private force = 0
  private gap = 0

  constructor(
    private readonly program: Program,
    private readonly system: NewtonSystem,
    workspace: Workspace,
  ) {
    const { stride, size, rowCount } = program
    const count = rowCount + 2 * size
    this.z = workspace.scratch(stride)
    this.step = workspace.scratch(stride)
    this.gradient = workspace.scratch(stride)
    this.stiffness = workspace.scratch(stride)
    this.softness = workspace.scratch(rowCount)
    this.bends = workspace.scratch(rowCount)
    this.pairs = workspace.integers(count)
    this.slacks = workspace.scratch(count)
    this.duals = workspace.scratch(count)
    this.slackStep = workspace.scratch(count)
    this.dualStep = workspace.scratch(count)
    this.targets = workspace.scratch(count)
  }

  /** Begins near d = 0, with every slack · multiplier the same. A cautious run takes short steps and no corrector. */
  start(isCautious: boolean): void {
    const { program, z, slacks, duals, pairs } = this
    const { size, rowCount, objectiveCount, lower, upper, values, norms, unit } = program
    this.isCautious = isCautious
    z.fill(0)
    for (let j = 0; j < size - 1; j++) {
      const margin = Math.min(0.05 * (upper[j] - lower[j]), 0.5)
      z[j] = Math.min(Math.max(0, lower[j] + margin), upper[j] - margin)
    }
    program.evaluate(z)
    let top = -Infinity
    for (let i = 0; i < objectiveCount; i++) top = Math.max(top, values[i])
    // With many variables the rows' values are far larger than their slopes, and the first slacks must be too.
    const headroom = Math.max(unit, Math.abs(top))
    z[size - 1] = (top + headroom) / unit
    slacks.fill(Infinity)
    for (let i = 0; i < rowCount; i++) {
      if (i < objectiveCount) slacks[i] = top + headroom - values[i]
      else if (!program.isEquality[i]) slacks[i] = Math.max(Math.abs(values[i]), 2 * Math.sqrt(size) * norms[i])
    }
    for (let j = 0; j < size; j++) {
      if (lower[j] === upper[j]) continue
      slacks[rowCount + j] = z[j] - lower[j]
      slacks[rowCount + size + j] = upper[j] - z[j]
    }
    let count = 0
    for (let p = 0; p < slacks.length; p++) {
      duals[p] = ((isCautious ? 1 : 0.1) * unit) / slacks[p]
      if (slacks[p] < Infinity) pairs[count++] = p
    }
    this.pairCount = count
    for (let i = 0; i < objectiveCount; i++) duals[i] = Math.max(duals[i], 0.3 / objectiveCount)
  }

  /** Iterates until the error is within the tolerance. It may be called again with a smaller one. */
  run(tolerance: number): Ending {
    let [best, bestPrimal, bestGap, idle] = [Infinity, Infinity, Infinity, 0]
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      this.measure()
      if (this.error <= tolerance) return 'reached'
      if (this.force > ENDLESS * this.program.unit && this.primalError > 1e-7) return 'infeasible'
      if (this.z[this.program.size - 1] < -ENDLESS) return 'unbounded'
      const isClosing = this.gap < 0.95 * bestGap && this.gap > tolerance * this.program.unit
      idle = this.error < 0.9 * best || this.primalError < 0.5 * bestPrimal || isClosing ? 0 : idle + 1
      bestGap = Math.min(bestGap, this.gap)
      best = Math.min(best, this.error)
      bestPrimal = Math.min(bestPrimal, this.primalError)
      if (Number.isNaN(this.error) || idle > (this.isCautious ? PATIENCE.cautious : PATIENCE.bold)) break
      this.iterate()
    }
    return this.isCautious && this.force > 1e6 * this.program.unit && this.primalError > 1e-7 ? 'infeasible' : 'stalled'
  }

  /** Hands over the point, with each inequality active if its multiplier outweighs its slack. */
  guess(set: ActiveSet): void {
    const { slacks, duals } = this
    const { size, rowCount, norms, unit } = this.program
    set.z.set(this.z)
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

  private measure(): void {
    const { program, z, slacks, duals, gradient } = this
    const { size, rowCount, values, norms, unit, lower, upper, isEquality } = program
    program.evaluate(z)
    let [primal, dual, force, gap, length] = [0, 0, unit, 0, 1]
    for (let j = 0; j < size; j++) length = Math.max(length, 1e-3 * Math.abs(z[j]))
    for (let i = 0; i < rowCount; i++) {
      // A row that has curved away from its slack, but is still met, takes its true slack.
      if (!isEquality[i] && -values[i] > 0.5 * slacks[i] && -values[i] < 2 * slacks[i]) slacks[i] = -values[i]
      primal = Math.max(primal, Math.abs(isEquality[i] ? values[i] : values[i] + slacks[i]) / (norms[i] * length))
      force += Math.abs(duals[i]) * norms[i]
    }
    program.lagrangianGradient(gradient, duals)
    for (let j = 0; j < size; j++) {
      gradient[j] += duals[rowCount + size + j] - duals[rowCount + j]
      if (lower[j] < upper[j]) dual = Math.max(dual, Math.abs(gradient[j]))
    }
    for (let k = 0; k < this.pairCount; k++) gap += slacks[this.pairs[k]] * duals[this.pairs[k]]
    this.primalError = primal
    this.force = force
    this.gap = gap
    this.error = Math.max(
      primal,
      dual / Math.max(unit, 1e-3 * force),
      gap / (unit * Math.max(1, Math.abs(z[size - 1]))),
    )
  }

  private iterate(): void {
    const { program, z, step, slacks, duals, slackStep, dualStep, targets, pairs, pairCount, bends } = this
    const mean = this.gap / pairCount
    this.factor()
    bends.fill(0)
    targets.fill(0)
    for (let k = 0; k < pairCount; k++)
      targets[pairs[k]] = (this.isCautious ? 0.25 * mean : 0) - slacks[pairs[k]] * duals[pairs[k]]
    this.findStep()
    let length = Math.min(1, this.reach())
    program.bend(bends, step)
    if (this.isCautious) length = this.withinCurvature(Math.min(1, 0.9 * this.reach()))
    else {
      // The corrector aims at the centre that the predictor could reach, and makes up for the rows' curvature.
      let reached = 0
      for (let k = 0; k < pairCount; k++) {
        const p = pairs[k]
        reached += (slacks[p] + length * slackStep[p]) * (duals[p] + length * dualStep[p])
      }
      const centre = mean * Math.min(1, Math.max(reached / this.gap, 0.01)) ** 3
      const trust = length < 0.1 ? length * length : length
      for (let k = 0; k < pairCount; k++) targets[pairs[k]] += centre - trust * slackStep[pairs[k]] * dualStep[pairs[k]]
      for (let i = 0; i < bends.length; i++) bends[i] *= length * length
      this.findStep()
      length = Math.min(1, 0.99 * this.reach())
    }
    for (let j = 0; j < program.size; j++) z[j] += length * step[j]
    for (let i = 0; i < program.rowCount; i++) if (program.isEquality[i]) duals[i] += length * dualStep[i]
    for (let k = 0; k < pairCount; k++) {
      slacks[pairs[k]] += length * slackStep[pairs[k]]
      duals[pairs[k]] += length * dualStep[pairs[k]]
    }
  }

  private factor(): void {
    const { slacks, duals, stiffness, softness } = this
    const { size, rowCount, lower, upper, norms, unit, isEquality } = this.program
    for (let j = 0, below = rowCount, above = rowCount + size; j < size; j++, below++, above++) {
      stiffness[j] =
        lower[j] === upper[j] ? Infinity : duals[below] / slacks[below] + duals[above] / slacks[above] + 1e-13 * unit
    }
    const give = Math.max(1e-6 * Math.min(this.error, 1e-2), 1e-11) * Math.min(1, (1e3 * unit) / this.force)
    for (let i = 0; i < rowCount; i++)
      softness[i] = isEquality[i] ? (give * norms[i] * norms[i]) / unit : slacks[i] / duals[i]
    this.system.factor(duals, stiffness, softness)
  }

  private findStep(): void {
    const { step, slacks, duals, slackStep, dualStep, targets, gradient, bends } = this
    const { size, rowCount, values, isEquality } = this.program
    step.fill(0)
    for (let j = 0, below = rowCount, above = rowCount + size; j < size; j++, below++, above++) {
      step[j] = targets[below] / slacks[below] - targets[above] / slacks[above] - gradient[j]
    }
    for (let i = 0; i < rowCount; i++)
      dualStep[i] = isEquality[i] ? -values[i] : -values[i] - slacks[i] - bends[i] - targets[i] / duals[i]
    this.system.solve(step, dualStep)
    for (let i = 0; i < rowCount; i++) slackStep[i] = (targets[i] - slacks[i] * dualStep[i]) / duals[i]
    for (let j = 0, below = rowCount, above = rowCount + size; j < size; j++, below++, above++) {
      slackStep[below] = step[j]
      slackStep[above] = -step[j]
      dualStep[below] = (targets[below] - duals[below] * step[j]) / slacks[below]
      dualStep[above] = (targets[above] + duals[above] * step[j]) / slacks[above]
    }
  }

  /** The share of the step at which the first slack or multiplier reaches zero. */
  private reach(): number {
    const { slacks, duals, slackStep, dualStep, pairs } = this
    let fastest = 0
    for (let k = 0; k < this.pairCount; k++) {
      const p = pairs[k]
      if (-slackStep[p] > fastest * slacks[p]) fastest = -slackStep[p] / slacks[p]
      if (-dualStep[p] > fastest * duals[p]) fastest = -dualStep[p] / duals[p]
    }
    return 1 / fastest
  }

  /** Shortens a step until no row's curvature outweighs its slack and its present error. */
  private withinCurvature(length: number): number {
    const { values, rowCount } = this.program
    let within = length
    for (let i = 0; i < rowCount; i++) {
      const room = Math.max(this.slacks[i], values[i] + this.slacks[i]) + this.gap / this.pairCount / this.duals[i]
      if (this.bends[i] > 0) within = Math.min(within, Math.sqrt((2 * room) / this.bends[i]))
    }
    return within
  }
}
