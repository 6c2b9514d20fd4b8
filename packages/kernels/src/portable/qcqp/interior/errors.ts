import { maxNorm, type Reals, reals } from '../../platform.js'
import type { Program } from '../program.js'
import type { Point } from './point.js'

/** A proof of infeasibility covers points this many times as far out as the present one. */
const PROOF_RADIUS = 1e7

/** How far the latest point is from the KKT conditions. The errors are relative. */
export class Errors {
  /** The Lagrangian's gradient, bounds included. */
  readonly gradient: Reals
  worst: number = Infinity
  primal: number = Infinity
  /** Σ slack · multiplier */
  gap: number = 0
  /** Σ |multiplier| · norm, in units. */
  weight: number = 0
  cost: number = 0
  /** Σ multiplier · error over the constraints: how much lower the cost is for their not being met. */
  unearned: number = 0
  private readonly rowScratch: Reals
  private readonly scratch: Reals

  constructor(private readonly program: Program) {
    this.gradient = reals(program.stride)
    this.rowScratch = reals(program.rowCount)
    this.scratch = reals(program.stride)
  }

  measure(point: Point): void {
    const { program } = this
    const { z, slacks, duals } = point
    const { size, rowCount, firstLimit, firstEquality, objectiveCount, values, norms, unit } = program
    program.evaluate(z)
    const length = Math.max(1, 1e-3 * maxNorm(z, 0, size - 1))
    let primal = 0.0
    let weight = unit
    let unearned = 0.0
    for (let i = firstLimit; i < rowCount; i++) {
      // A row that has curved away from its slack, but is still met, takes its true slack.
      if (i < firstEquality && -values[i] > 0.5 * slacks[i] && -values[i] < 2 * slacks[i]) slacks[i] = -values[i]
      const scale = norms[i] * length
      const error = i < firstEquality ? values[i] + slacks[i] : values[i]
      if (!(Math.abs(error) <= primal * scale)) primal = Math.max(primal, Math.abs(error) / scale)
      if (i >= objectiveCount) unearned += duals[i] * error
      weight += Math.abs(duals[i]) * norms[i]
    }
    let gap = 0.0
    for (let p = 0, count = slacks.length; p < count; p++) if (slacks[p] < Infinity) gap += slacks[p] * duals[p]
    this.primal = primal
    this.weight = weight / unit
    this.gap = gap
    this.unearned = unearned
    this.cost = program.cost(z)
    const dual = this.measureGradient(point) / Math.max(unit, 1e-3 * weight)
    this.worst = Math.max(Math.max(primal, dual), gap / (unit * Math.max(1, Math.abs(this.cost))))
  }

  /** Sets `gradient`, and returns its largest entry. */
  measureGradient(point: Point): number {
    const { program, gradient } = this
    const { duals } = point
    const { size, rowCount, lower, upper } = program
    program.lagrangianGradient(gradient, duals, point.z)
    for (let j = 0; j < size; j++)
      gradient[j] = lower[j] < upper[j] ? gradient[j] + duals[rowCount + size + j] - duals[rowCount + j] : 0
    return maxNorm(gradient, 0, size)
  }

  /** Farkas's lemma: the constraints times their multipliers are convex, and even their tangent is positive on the box. */
  provesInfeasible(point: Point): boolean {
    if (!(this.weight > 1e3 && this.primal > 1e-9)) return false
    const { program, rowScratch, scratch } = this
    const { z, duals } = point
    const { size, rowCount, objectiveCount, values, lower, upper, unit } = program
    let lowest = 0.0
    for (let i = objectiveCount; i < rowCount; i++) {
      rowScratch[i] = duals[i]
      lowest += duals[i] * values[i]
    }
    if (lowest <= 0) return false
    program.addSlopes(scratch.fill(0), rowScratch)
    const length = Math.max(1, maxNorm(z, 0, size - 1))
    for (let j = 0; j < size - 1; j++)
      lowest -=
        Math.abs(scratch[j]) * Math.min(scratch[j] > 0 ? z[j] - lower[j] : upper[j] - z[j], PROOF_RADIUS * length)
    return lowest > 1e-11 * length * this.weight * unit
  }
}
