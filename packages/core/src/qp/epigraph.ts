import type { Subproblem, SubproblemMultipliers } from '../api/backend.js'
import type { Qp, QpPoint, SparseQp } from '../api/qp-engine.js'
import { addScaled, maxNorm, storedValues } from '../linalg/coefficients.js'
import { addCurvatureTimes, type Quadratic, quadraticValue } from '../linalg/quadratic.js'
import { DenseHessian } from './dense-hessian.js'
import { limitError } from './residual.js'
import { SparseLinearisation } from './sparse-linearisation.js'

/** The largest objective at a point, and by how much each row is past its limit, that being the objectives' limit. */
interface Levels {
  readonly top: number
  readonly excess: Float64Array
}

/** A subproblem's rows in one list, each divided by the size of its slope. The objectives share theirs. */
export class Epigraph {
  private readonly rows: Quadratic[]
  private readonly norms: Float64Array
  private readonly objectiveCount: number
  private readonly firstEquality: number
  /** A point is asked about for its merit, and again for its QP. */
  private latest: { d: Float64Array; levels: Levels } | undefined

  /** How far past 0 each curved constraint may go. */
  room = 0

  constructor(readonly subproblem: Subproblem) {
    const { objectives, constraints, equalities } = subproblem
    this.rows = [...objectives, ...constraints, ...equalities]
    this.objectiveCount = objectives.length
    this.firstEquality = objectives.length + constraints.length
    this.norms = Float64Array.from(this.rows, (row) => slopeOf(row))
    this.norms.fill(maxNorm(this.norms.subarray(0, objectives.length)), 0, objectives.length)
    this.norms = this.norms.map((norm) => norm || 1)
  }

  private levels(d: Float64Array): Levels {
    if (this.latest?.d === d) return this.latest.levels
    const { rows, norms, objectiveCount } = this
    const excess = new Float64Array(rows.length)
    let top = -Infinity
    for (let i = 0; i < rows.length; i++) excess[i] = quadraticValue(rows[i], d) / norms[i]
    for (let i = objectiveCount; i < rows.length; i++) if (rows[i].curvature) excess[i] -= this.room
    for (let i = 0; i < objectiveCount; i++) top = Math.max(top, excess[i])
    for (let i = 0; i < objectiveCount; i++) excess[i] -= top
    this.latest = { d, levels: { top, excess } }
    return this.latest.levels
  }

  /**
   * The exact penalty function t + Σ penalty · violation, at its best t. With t at the largest objective, a sharply
   * curved one would cut every step short, however small its multiplier.
   */
  merit(d: Float64Array, penalties: Float64Array): number {
    const { top, excess } = this.levels(d)
    const priced: number[] = []
    for (let i = 0; i < this.objectiveCount; i++) if (penalties[i] > 0) priced.push(i)
    priced.sort((a, b) => excess[b] - excess[a])
    // Lowering t pays until the penalties of the objectives above it add up to 1.
    let [sum, unshared] = [top, 1]
    for (const i of priced) {
      const share = Math.min(penalties[i], unshared)
      sum += share * excess[i]
      unshared -= share
    }
    for (let i = this.objectiveCount; i < excess.length; i++) sum += penalties[i] * this.violation(excess[i], i)
    return sum
  }

  isFeasible(d: Float64Array): boolean {
    return this.largestViolation(d) <= 1e-10
  }

  largestViolation(d: Float64Array): number {
    const { excess } = this.levels(d)
    let largest = 0
    for (let i = 0; i < excess.length; i++) largest = Math.max(largest, this.violation(excess[i], i))
    return largest
  }

  /** Moves the curved constraints out, so that they have an interior. */
  relax(room: number): void {
    this.room = room
    this.latest = undefined
  }

  /** The largest error in the subproblem's KKT conditions. It is `qpResidual` at p = 0, with no need of the QP. */
  residual(d: Float64Array, { rowMultipliers, boundMultipliers }: QpPoint): number {
    const { rows, norms, subproblem } = this
    const { excess } = this.levels(d)
    const gradient = boundMultipliers.slice(0, d.length)
    let [worst, unshared] = [0, 1]
    for (let i = 0; i < rows.length; i++) {
      const multiplier = rowMultipliers[i]
      worst = Math.max(worst, limitError(excess[i], 1, i < this.firstEquality ? -Infinity : 0, 0, multiplier))
      if (multiplier === 0) continue
      const { gradient: slope, curvature } = rows[i]
      addScaled(gradient, multiplier / norms[i], slope)
      if (curvature) addCurvatureTimes(gradient, multiplier / norms[i], curvature, d)
      if (i < this.objectiveCount) unshared -= multiplier
    }
    for (let j = 0; j < d.length; j++)
      worst = Math.max(worst, limitError(d[j], 1, subproblem.lower[j], subproblem.upper[j], boundMultipliers[j]))
    worst = Math.max(worst, Math.abs(unshared), maxNorm(gradient))
    return Number.isNaN(worst) ? Infinity : worst
  }

  /** The QP in (p, τ), the changes of d and of the largest objective: rows linearised, curvature in the Hessian. */
  linearise(d: Float64Array, multipliers: Float64Array, regulariser: number): Qp {
    const n = this.subproblem.size
    const stride = n + 1
    const hessian = new DenseHessian(n, stride)
    const rows = new Float64Array(this.rows.length * stride)
    const slope = new Float64Array(stride)
    for (let i = 0; i < this.rows.length; i++) {
      const { gradient, curvature } = this.rows[i]
      addScaled(slope.fill(0), 1 / this.norms[i], gradient)
      if (curvature) addCurvatureTimes(slope, 1 / this.norms[i], curvature, d)
      if (curvature && multipliers[i] > 0) hessian.add(multipliers[i] / this.norms[i], curvature)
      if (i < this.objectiveCount) slope[n] = -1
      rows.set(slope, i * stride)
    }
    const { cost, rowLower, rowUpper, lower, upper } = this.vectors(d, 0)
    return { hessian: hessian.build(regulariser), cost, rows, rowLower, rowUpper, lower, upper }
  }

  /** The same QP, sparsely. It may have further variables and rows after those, which are 0 at p = 0. */
  lineariseSparsely(d: Float64Array, multipliers: Float64Array, regulariser: number): SparseQp {
    const matrices = new SparseLinearisation(this.subproblem.size, this.rows.length)
    for (const [i, row] of this.rows.entries())
      matrices.addRow(i, row, d, 1 / this.norms[i], multipliers[i] / this.norms[i])
    const { hessian, rows, lifted } = matrices.build(this.objectiveCount, regulariser)
    return { hessian, rows, ...this.vectors(d, lifted) }
  }

  private vectors(d: Float64Array, lifted: number): Omit<Qp, 'hessian' | 'rows'> {
    const n = d.length
    const { excess } = this.levels(d)
    const rowUpper = new Float64Array(excess.length + lifted)
    for (let i = 0; i < excess.length; i++) rowUpper[i] = -excess[i]
    const lower = new Float64Array(n + 1 + lifted).fill(-Infinity)
    const upper = new Float64Array(n + 1 + lifted).fill(Infinity)
    for (let j = 0; j < n; j++) {
      lower[j] = this.subproblem.lower[j] - d[j]
      upper[j] = this.subproblem.upper[j] - d[j]
    }
    const rowLower = rowUpper.slice().fill(-Infinity, 0, this.firstEquality)
    return { cost: new Float64Array(n + 1 + lifted).fill(1, n, n + 1), rowLower, rowUpper, lower, upper }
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
function slopeOf({ gradient, curvature }: Quadratic): number {
  const slope = maxNorm(storedValues(gradient))
  if (!curvature) return slope
  const { diagonal = 0, factors = [], dense, sparse } = curvature
  let largest = typeof diagonal === 'number' ? diagonal : maxNorm(storedValues(diagonal))
  for (const factor of factors) largest = Math.max(largest, maxNorm(storedValues(factor)) ** 2)
  for (const entries of [dense, sparse?.values]) if (entries) largest = Math.max(largest, maxNorm(entries))
  return slope > 0 ? Math.max(slope, 1e-4 * largest) : largest
}
