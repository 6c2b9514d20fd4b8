import type { QpPoint } from '@majorant/core'
import { LinearSystem } from './linear-system.js'
import type { ScaledQp } from './scaling.js'

const SIGMA = 1e-6
const RELAXATION = 1.6
const RHO = { first: 0.1, least: 1e-6, most: 1e6, equalityFactor: 1e3 }
/** Refactoring pays only for a change of ρ by this factor. */
const RHO_TOLERANCE = 5

/** The iterates of Algorithm 1 of the paper, in the scaled problem. */
export class Admm {
  readonly x: Float64Array
  readonly z: Float64Array
  readonly y: Float64Array
  /** The latest changes, which become certificates if there is no solution. */
  readonly xChange: Float64Array
  readonly yChange: Float64Array
  private readonly rowScratch: Float64Array
  private readonly rhos: Float64Array
  private rho = RHO.first
  private system: LinearSystem

  constructor(
    private readonly qp: ScaledQp,
    near?: QpPoint,
  ) {
    const { A, D, E, c } = qp
    const multipliers = near ? [...near.rowMultipliers, ...near.boundMultipliers] : []
    this.x = D.map((scale, j) => (near ? near.x[j] / scale : 0))
    this.y = E.map((scale, i) => (near ? (c * multipliers[i]) / scale : 0))
    this.z = A.times(E.slice(), this.x)
    this.xChange = D.slice()
    this.yChange = E.slice()
    this.rowScratch = E.slice()
    this.rhos = E.slice()
    this.system = this.factor()
  }

  step(): void {
    const { x, z, y, xChange, yChange, rowScratch, rhos } = this
    const { A, q, l, u } = this.qp
    for (let i = 0; i < z.length; i++) rowScratch[i] = rhos[i] * z[i] - y[i]
    const target = A.transposeTimes(xChange, rowScratch)
    for (let j = 0; j < x.length; j++) target[j] += SIGMA * x[j] - q[j]
    this.system.solve(target)
    const levels = A.times(rowScratch, target)
    for (let j = 0; j < x.length; j++) {
      xChange[j] = RELAXATION * (target[j] - x[j])
      x[j] += xChange[j]
    }
    for (let i = 0; i < z.length; i++) {
      const relaxed = RELAXATION * levels[i] + (1 - RELAXATION) * z[i]
      z[i] = Math.min(Math.max(relaxed + y[i] / rhos[i], l[i]), u[i])
      yChange[i] = rhos[i] * (relaxed - z[i])
      y[i] += yChange[i]
    }
  }

  /** Moves ρ to balance the residuals (section 5.2). `imbalance` is the relative primal one over the relative dual one. */
  adapt(imbalance: number): void {
    const wanted = Math.min(Math.max(this.rho * Math.sqrt(imbalance), RHO.least), RHO.most)
    if (!(Math.max(wanted / this.rho, this.rho / wanted) > RHO_TOLERANCE)) return
    this.rho = wanted
    this.system = this.factor()
  }

  /** The iterate in the original problem, which has `rowCount` rows before its bounds. */
  unscaled(rowCount: number): QpPoint {
    const { D, E, c } = this.qp
    const multipliers = this.y.map((entry, i) => (entry * E[i]) / c)
    return {
      x: this.x.map((entry, j) => entry * D[j]),
      rowMultipliers: multipliers.slice(0, rowCount),
      boundMultipliers: multipliers.slice(rowCount),
    }
  }

  private factor(): LinearSystem {
    const { l, u } = this.qp
    for (let i = 0; i < l.length; i++) {
      const isFree = l[i] === -Infinity && u[i] === Infinity
      this.rhos[i] = isFree ? RHO.least : u[i] - l[i] < 1e-4 ? RHO.equalityFactor * this.rho : this.rho
    }
    return new LinearSystem(this.qp, SIGMA, this.rhos)
  }
}
