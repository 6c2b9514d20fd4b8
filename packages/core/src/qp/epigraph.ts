import type { Subproblem, SubproblemMultipliers } from '../api/backend.js'
import type { Qp, QpPoint } from '../api/qp-engine.js'
import { addScaled, maxNorm, storedValues } from '../linalg/coefficients.js'
import { addCurvature, addCurvatureTimes, type Quadratic, quadraticValue } from '../linalg/quadratic.js'

/** A subproblem's rows in one list, each divided by the size of its slope. The objectives share theirs. */
export class Epigraph {
  private readonly rows: Quadratic[]
  private readonly norms: Float64Array
  private readonly objectiveCount: number
  private readonly firstEquality: number

  constructor(readonly subproblem: Subproblem) {
    const { objectives, constraints, equalities, size } = subproblem
    this.rows = [...objectives, ...constraints, ...equalities]
    this.objectiveCount = objectives.length
    this.firstEquality = objectives.length + constraints.length
    this.norms = Float64Array.from(this.rows, (row) => slopeOf(row, size))
    this.norms.fill(maxNorm(this.norms.subarray(0, objectives.length)), 0, objectives.length)
    this.norms = this.norms.map((norm) => norm || 1)
  }

  /** The largest objective at d, and by how much each row is past its limit, that being the objectives' limit. */
  levels(d: Float64Array): { top: number; excess: Float64Array } {
    const excess = Float64Array.from(this.rows, (row, i) => quadraticValue(row, d) / this.norms[i])
    const top = excess.subarray(0, this.objectiveCount).reduce((a, b) => Math.max(a, b))
    for (let i = 0; i < this.objectiveCount; i++) excess[i] -= top
    return { top, excess }
  }

  /** The exact penalty function: the largest objective plus the weighted violations. */
  merit(d: Float64Array, penalties: Float64Array): number {
    const { top, excess } = this.levels(d)
    return excess.reduce((sum, past, i) => sum + penalties[i] * this.violation(past, i), top)
  }

  isFeasible(d: Float64Array): boolean {
    return this.levels(d).excess.every((past, i) => this.violation(past, i) <= 1e-10)
  }

  /** The QP in (p, τ), the changes of d and of the largest objective: rows linearised, curvature in the Hessian. */
  linearise(d: Float64Array, multipliers: Float64Array, regulariser: number): Qp {
    const { size: n, lower, upper } = this.subproblem
    const stride = n + 1
    const hessian = new Float64Array(stride * stride)
    const rows = new Float64Array(this.rows.length * stride)
    for (const [i, { gradient, curvature }] of this.rows.entries()) {
      const slope = rows.subarray(i * stride, (i + 1) * stride)
      addScaled(slope, 1 / this.norms[i], gradient)
      if (curvature) addCurvatureTimes(slope, 1 / this.norms[i], curvature, d)
      if (curvature && multipliers[i] > 0) addCurvature(hessian, multipliers[i] / this.norms[i], curvature, n, stride)
      if (i < this.objectiveCount) slope[n] = -1
    }
    for (let j = 0; j <= n; j++) hessian[j * stride + j] += regulariser
    const rowUpper = this.levels(d).excess.map((past) => -past)
    const shifted = (bounds: Float64Array, last: number): Float64Array =>
      Float64Array.from({ length: stride }, (_, j) => (j < n ? bounds[j] - d[j] : last))
    return {
      hessian,
      cost: new Float64Array(stride).fill(1, n),
      rows,
      rowLower: rowUpper.slice().fill(-Infinity, 0, this.firstEquality),
      rowUpper,
      lower: shifted(lower, -Infinity),
      upper: shifted(upper, Infinity),
    }
  }

  /** A subproblem's multipliers as those of the QP, at p = 0. Without any, every row gets a little say. */
  asQpPoint(given?: SubproblemMultipliers): QpPoint {
    const stride = this.subproblem.size + 1
    const [unit] = this.norms
    const boundMultipliers = new Float64Array(stride)
    if (given) addScaled(boundMultipliers, 1 / unit, given.bounds)
    const rowMultipliers = given
      ? Float64Array.from(
          [...given.objectives, ...given.constraints, ...given.equalities],
          (entry, i) => (entry * this.norms[i]) / unit,
        )
      : this.norms.map((_, i) =>
          i < this.objectiveCount ? 1 / this.objectiveCount : i < this.firstEquality ? 0.1 / this.firstEquality : 0,
        )
    return { x: new Float64Array(stride), rowMultipliers, boundMultipliers }
  }

  asMultipliers({ rowMultipliers, boundMultipliers }: QpPoint): SubproblemMultipliers {
    const [unit] = this.norms
    const own = rowMultipliers.map(
      (entry, i) => ((i < this.firstEquality ? Math.max(entry, 0) : entry) * unit) / this.norms[i],
    )
    return {
      objectives: own.slice(0, this.objectiveCount),
      constraints: own.slice(this.objectiveCount, this.firstEquality),
      equalities: own.slice(this.firstEquality),
      bounds: boundMultipliers.slice(0, this.subproblem.size).map((entry) => entry * unit),
    }
  }

  private violation(past: number, i: number): number {
    return i >= this.firstEquality ? Math.abs(past) : Math.max(past, 0)
  }
}

/** A row's largest slope. Where that is next to nothing, its curvature sets the slope that it will have. */
function slopeOf({ gradient, curvature }: Quadratic, size: number): number {
  const slope = maxNorm(storedValues(gradient))
  if (!curvature) return slope
  const bend = new Float64Array(size)
  addCurvatureTimes(
    bend,
    1,
    curvature,
    bend.map((_, j) => Math.sin(j + 1)),
  )
  return slope > 0 ? Math.max(slope, 1e-4 * maxNorm(bend)) : maxNorm(bend)
}
