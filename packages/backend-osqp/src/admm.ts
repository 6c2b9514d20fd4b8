import type { LinearSystem } from './linear-system.js'
import type { Iterate, ScaledQp } from './scaling.js'

const SIGMA = 1e-6
const RELAXATION = 1.6
const RHO = { first: 0.1, least: 1e-6, most: 1e6, equalityFactor: 1e3 }
/** Refactoring pays only for a change of ρ by this factor. */
const RHO_TOLERANCE = 5

/** The iterates of Algorithm 1 of the paper, in the scaled problem. */
export class Admm implements Iterate {
  readonly x: Float64Array
  readonly z: Float64Array
  readonly y: Float64Array
  /** The latest changes, which become certificates if there is no solution. */
  readonly xChange: Float64Array
  readonly yChange: Float64Array
  private readonly unknowns: Float64Array
  private readonly rhos: Float64Array
  private rho = RHO.first

  /** `factor` must be called before the first step. */
  constructor(
    private readonly qp: ScaledQp,
    private readonly system: LinearSystem,
    { x, y, z }: Iterate,
  ) {
    this.x = x
    this.y = y
    this.z = z
    this.xChange = x.slice()
    this.yChange = y.slice()
    this.unknowns = y.slice()
    this.rhos = y.slice()
  }

  /** The rows that are bounds are eliminated beforehand, which only adds to the diagonal. */
  factor(): void {
    const { rhos, rho } = this
    const { A, l, u, q, rowCount } = this.qp
    for (let i = 0; i < l.length; i++) {
      const isFree = l[i] === -Infinity && u[i] === Infinity
      rhos[i] = isFree ? RHO.least : u[i] - l[i] < 1e-4 ? RHO.equalityFactor * rho : rho
    }
    const n = q.length
    const bounds = A.starts[rowCount]
    this.system.factor(
      rhos.map((_, k) => (k < n ? SIGMA + rhos[rowCount + k] * A.values[bounds + k] ** 2 : 1 / rhos[k - n])),
    )
  }

  step(): void {
    const { x, z, y, xChange, yChange, unknowns, rhos } = this
    const { A, q, l, u, rowCount } = this.qp
    const n = q.length
    const bounds = A.starts[rowCount]
    for (let j = 0, i = rowCount; j < n; j++, i++)
      unknowns[j] = SIGMA * x[j] - q[j] + A.values[bounds + j] * (rhos[i] * z[i] - y[i])
    for (let i = 0; i < rowCount; i++) unknowns[n + i] = z[i] - y[i] / rhos[i]
    this.system.solve(unknowns)
    for (let j = 0; j < n; j++) {
      xChange[j] = RELAXATION * (unknowns[j] - x[j])
      x[j] += xChange[j]
    }
    for (let i = 0; i < z.length; i++) {
      const level =
        i < rowCount
          ? z[i] + (unknowns[n + i] - y[i]) / rhos[i]
          : A.values[bounds + i - rowCount] * unknowns[i - rowCount]
      const relaxed = RELAXATION * level + (1 - RELAXATION) * z[i]
      z[i] = Math.min(Math.max(relaxed + y[i] / rhos[i], l[i]), u[i])
      yChange[i] = z[i] === l[i] || z[i] === u[i] ? rhos[i] * (relaxed - z[i]) : -y[i]
      y[i] += yChange[i]
    }
  }

  /** Moves ρ to balance the residuals (section 5.2). `imbalance` is the relative primal one over the relative dual one. */
  adapt(imbalance: number): void {
    const wanted = Math.min(Math.max(this.rho * Math.sqrt(imbalance), RHO.least), RHO.most)
    if (!(Math.max(wanted / this.rho, this.rho / wanted) > RHO_TOLERANCE)) return
    this.rho = wanted
    this.factor()
  }
}
